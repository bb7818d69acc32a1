package rsfr.files.internal;

import static rsfr.files.internal.io.BadFileException.plain;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import rsfr.dsp.Cpi;
import rsfr.dsp.RadarWaveform;
import rsfr.feed.internal.CpiDecoder;
import rsfr.feed.internal.FeedSpec;
import rsfr.feed.internal.RawCpi;

/** The mean echo of an empty scene, for each carrier and gate. Immutable. */
public final class Background {
  public static final Background NONE = new Background(List.of());

  /** Two carriers are the same if they are within this share of a step. */
  private static final double SAME_CARRIER = 0.01;

  /** By the scene's carriers; empty for one that the background lacks. */
  private final List<float[]> means;

  private Background(List<float[]> means) {
    this.means = means;
  }

  /**
   * Averages a recording of the empty scene, after the front end's corrections.
   *
   * @param scene the recording that it will be subtracted from
   * @throws IOException if it has other gates, or lacks one of the scene's carriers
   */
  public static Background measure(Recording empty, Recording scene, Consumer<String> notes)
      throws IOException {
    RadarWaveform own = empty.spec().waveform();
    RadarWaveform wanted = scene.spec().waveform();
    int lastGate = wanted.gateCount() - 1;
    double allowedM = 0.01 * wanted.gateSpacingM();
    if (own.gateCount() != wanted.gateCount()
        || Math.abs(own.gateRangeM(0) - wanted.gateRangeM(0)) > allowedM
        || Math.abs(own.gateRangeM(lastGate) - wanted.gateRangeM(lastGate)) > allowedM) {
      throw new IOException(empty.path() + ": has other gates than " + scene.path());
    }
    Map<Integer, float[]> byOwnCarrier = means(empty, notes);
    List<float[]> means = new ArrayList<>();
    for (int carrier = 0; carrier < wanted.carrierCount(); carrier++) {
      double hertz = wanted.carrierHz(carrier);
      double steps = (hertz - own.baseFrequencyHz()) / own.frequencyStepHz();
      boolean shared = Math.abs(steps - Math.rint(steps)) <= SAME_CARRIER;
      float[] mean = shared ? byOwnCarrier.get((int) Math.rint(steps)) : null;
      if (mean == null && scene.uses(carrier)) {
        throw new IOException(
            "%s: has no pulse at %s Hz, which %s uses"
                .formatted(empty.path(), plain(hertz), scene.path()));
      }
      means.add(mean == null ? new float[0] : mean);
    }
    return new Background(means);
  }

  /** Changes a CPI of the scene in place. */
  void subtractFrom(Cpi cpi) {
    for (int pulse = 0; !means.isEmpty() && pulse < cpi.waveform().pulsesPerCpi(); pulse++) {
      if (cpi.carrier(pulse) != Cpi.MISSING) {
        float[] mean = means.get(cpi.carrier(pulse));
        float[] samples = cpi.samples(pulse);
        for (int i = 0; i < mean.length; i++) {
          samples[i] -= mean[i];
        }
      }
    }
  }

  private static Map<Integer, float[]> means(Recording empty, Consumer<String> notes)
      throws IOException {
    FeedSpec spec = empty.spec();
    Map<Integer, double[]> sums = new HashMap<>();
    long[] counts = new long[spec.waveform().carrierCount()];
    CpiDecoder decoder = new CpiDecoder(spec);
    RawCpi raw = new RawCpi(spec);
    try (CpiReader reader = new CpiReader(empty, notes)) {
      while (reader.next(raw)) {
        Cpi cpi = decoder.decode(raw, rejection -> notes.accept(rejection.message()));
        for (int pulse = 0; pulse < spec.waveform().pulsesPerCpi(); pulse++) {
          if (cpi.carrier(pulse) != Cpi.MISSING) {
            float[] samples = cpi.samples(pulse);
            double[] sum =
                sums.computeIfAbsent(cpi.carrier(pulse), c -> new double[samples.length]);
            Arrays.setAll(sum, i -> sum[i] + samples[i]);
            counts[cpi.carrier(pulse)]++;
          }
        }
      }
    }
    Map<Integer, float[]> means = new HashMap<>();
    sums.forEach(
        (carrier, sum) -> {
          float[] mean = new float[sum.length];
          for (int i = 0; i < sum.length; i++) {
            mean[i] = (float) (sum[i] / (double) counts[carrier]);
          }
          means.put(carrier, mean);
        });
    return means;
  }
}
