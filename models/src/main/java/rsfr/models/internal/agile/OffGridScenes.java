package rsfr.models.internal.agile;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import rsfr.dsp.Cpi;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.internal.kernel.Aperture;
import rsfr.dsp.internal.kernel.Grid;
import rsfr.dsp.internal.kernel.Whitening;
import rsfr.dsp.internal.network.AgileWeights;
import rsfr.dsp.sim.Body;
import rsfr.dsp.sim.PointTarget;
import rsfr.dsp.sim.Simulator;
import rsfr.models.internal.agile.DenseView.Reflector;

/**
 * Points and bodies anywhere between the cells, on the exact echo model. Every batch has a new hop
 * code, and some have clutter or jamming.
 *
 * <p>No cell is the right answer for a scatterer off the grid. So the network is scored on pulses
 * that it has not seen: how well its reconstruction predicts the noise-free echo under another hop
 * code. On the grid, that error is the NMSE of the reconstruction itself.
 */
public record OffGridScenes(RadarWaveform waveform, int oversampling) implements AgileScenes {
  /** Crowds of points in white noise are the hardest work, so they keep the largest share. */
  private static final double COLOURED_BATCH_SHARE = 0.2;

  private static final double BODY_GATE_SHARE = 0.15;
  private static final double GAPPED_BATCH_SHARE = 0.25;
  private static final double MAX_MISSING_SHARE = 0.25;

  private static final double PULSES_PER_POINT = 3.5;
  private static final double PULSES_PER_POINT_BESIDE_BODY = 12;
  private static final double MIN_POINT_SNR_DB = 17;
  private static final double MAX_POINT_SNR_DB = 37;
  private static final double MIN_BODY_SNR_DB = 22;
  private static final double MAX_BODY_SNR_DB = 45;

  /** As a share of the range ambiguity. */
  private static final double MIN_BODY_LENGTH = 0.3;

  private static final int PARTS_PER_RESOLUTION_CELL = 2;

  /** A dense dictionary of this many entries takes 256 MB. */
  private static final long MAX_DICTIONARY_ENTRIES = 1 << 25;

  public OffGridScenes {
    if (oversampling < 1 || oversampling > AgileWeights.MAX_OVERSAMPLING) {
      throw new IllegalArgumentException(
          "oversampling must be from 1 to %d, but is %d"
              .formatted(AgileWeights.MAX_OVERSAMPLING, oversampling));
    }
    double side = (double) oversampling * waveform.pulsesPerCpi();
    if (side * side * waveform.carrierCount() > MAX_DICTIONARY_ENTRIES) {
      throw new IllegalArgumentException(
          "this shape is too large to train on; an agile network from a smaller one serves it too");
    }
  }

  @Override
  public String description() {
    return "points and bodies in clutter and jamming, on %d carriers x %d pulses, oversampling %d"
        .formatted(waveform.carrierCount(), waveform.pulsesPerCpi(), oversampling);
  }

  @Override
  public Batch draw(SplittableRandom random, int size) {
    Grid grid = Grid.covering(waveform.carrierCount(), waveform.pulsesPerCpi(), oversampling);
    var codes = new Simulator(waveform, random.nextLong());
    Aperture aperture = DenseView.apertureOf(waveform, withGaps(codes.nextCode(), random), false);
    Whitening whitening =
        random.nextDouble() < COLOURED_BATCH_SHARE
            ? RandomWhitening.draw(aperture, waveform.pulsesPerCpi(), random)
            : new Whitening(aperture);
    var seen = new DenseView(waveform, grid, whitening);
    var unseen =
        new DenseView(
            waveform, grid, new Whitening(DenseView.apertureOf(waveform, codes.nextCode(), false)));

    Table samples = new Table(size, seen.pulses());
    Table wanted = new Table(size, unseen.pulses());
    for (int gate = 0; gate < size; gate++) {
      List<Reflector> reflectors = drawGate(whitening, random);
      seen.addEcho(reflectors, samples, gate);
      unseen.addEcho(reflectors, wanted, gate);
      for (int n = 0; n < seen.pulses(); n++) {
        double sigma = Math.sqrt(0.5);
        samples.add(gate, n, sigma * random.nextGaussian(), sigma * random.nextGaussian());
      }
    }
    double[] scales = seen.columnScales();
    return new Batch(
        grid,
        waveform.carrierCount(),
        whitening.effectiveDimensions(),
        seen.dictionary(scales),
        samples,
        unseen.dictionary(scales),
        wanted);
  }

  private static int[] withGaps(int[] code, SplittableRandom random) {
    double missingShare =
        random.nextDouble() < GAPPED_BATCH_SHARE ? random.nextDouble(MAX_MISSING_SHARE) : 0;
    for (int pulse = 1; pulse < code.length; pulse++) {
      code[pulse] = random.nextDouble() < missingShare ? Cpi.MISSING : code[pulse];
    }
    return code;
  }

  /** The SNRs that are drawn hold behind the whitening, at a typical velocity. */
  private List<Reflector> drawGate(Whitening whitening, SplittableRandom random) {
    double lossDb = 10 * Math.log10(waveform.pulsesPerCpi() / whitening.typicalNorm());
    int bodies = random.nextDouble() < BODY_GATE_SHARE ? 1 + random.nextInt(2) : 0;
    int points = pointCount(bodies > 0, whitening.effectiveDimensions(), random);
    List<Reflector> reflectors = new ArrayList<>();
    for (int i = 0; i < bodies; i++) {
      addBody(lossDb + random.nextDouble(MIN_BODY_SNR_DB, MAX_BODY_SNR_DB), random, reflectors);
    }
    addPoints(points, lossDb, random, reflectors);
    return reflectors;
  }

  /** Without a body it is the larger of two draws, which favours crowds. */
  private static int pointCount(boolean besideBody, double pulses, SplittableRandom random) {
    if (besideBody) {
      int most = (int) Math.ceil(pulses / PULSES_PER_POINT_BESIDE_BODY);
      return random.nextBoolean() ? 0 : 1 + random.nextInt(most);
    }
    int most = (int) Math.ceil(pulses / PULSES_PER_POINT);
    return 1 + Math.max(random.nextInt(most), random.nextInt(most));
  }

  private void addBody(double snrDb, SplittableRandom random, List<Reflector> reflectors) {
    double length = random.nextDouble(MIN_BODY_LENGTH, 1);
    int parts = (int) Math.ceil(PARTS_PER_RESOLUTION_CELL * length * waveform.carrierCount());
    double lengthM = length * waveform.rangeAmbiguityM();
    Body body = Body.random(rangeM(random), velocityMps(random), snrDb, lengthM, parts, random);
    List<PointTarget> scatterers = body.scatterers();
    for (int i = 0; i < parts; i++) {
      reflectors.add(new Reflector(scatterers.get(i), body.parts().get(i).phaseRad()));
    }
  }

  private void addPoints(
      int count, double lossDb, SplittableRandom random, List<Reflector> reflectors) {
    // A few points at one velocity lie between a point and a body.
    int sharing = random.nextInt(4) == 0 ? waveform.carrierCount() / 3 : 0;
    double sharedMps = velocityMps(random);
    for (int i = 0; i < count; i++) {
      var point =
          new PointTarget(
              rangeM(random),
              i < sharing ? sharedMps : velocityMps(random),
              lossDb + random.nextDouble(MIN_POINT_SNR_DB, MAX_POINT_SNR_DB));
      reflectors.add(new Reflector(point, random.nextDouble(2 * Math.PI)));
    }
  }

  private double rangeM(SplittableRandom random) {
    return random.nextDouble(waveform.rangeAmbiguityM());
  }

  private double velocityMps(SplittableRandom random) {
    double cells = (random.nextDouble() - 0.5) * (waveform.pulsesPerCpi() - 1);
    return cells * waveform.velocityResolutionMps();
  }
}
