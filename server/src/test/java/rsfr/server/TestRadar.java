package rsfr.server;

import java.util.List;
import rsfr.dsp.Cpi;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.sim.PointTarget;
import rsfr.dsp.sim.Simulator;
import rsfr.feed.internal.FeedSpec;
import rsfr.feed.internal.SampleEncoding;
import rsfr.proto.internal.Batches;
import rsfr.v1.OpenFeed;
import rsfr.v1.PulseBatch;

/** A radar so small that it costs next to nothing. Its target's speed tells its CPIs apart. */
final class TestRadar {
  static final int PULSES = 32;
  static final RadarWaveform WAVEFORM = RadarWaveform.reference(2).withShape(4, PULSES);

  private TestRadar() {}

  static OpenFeed.Builder request(String feed) {
    return OpenFeed.newBuilder().setFeed(feed).setWaveform(FeedSpec.toWire(WAVEFORM));
  }

  static double velocityMps(long cpi) {
    return cpi % 50 * 4 - 100.0;
  }

  static Cpi samples(long cpi) {
    return new Simulator(WAVEFORM, cpi).next(List.of(new PointTarget(166, velocityMps(cpi), 50)));
  }

  static PulseBatch cpi(long cpi) {
    return SampleEncoding.CF32_LE.encode(samples(cpi), 1).setFirstPulse(cpi * PULSES).build();
  }

  /** Returns pulses from {@code first} to before {@code end}, of one CPI or several. */
  static PulseBatch pulses(long first, long end) {
    PulseBatch.Builder all = PulseBatch.newBuilder().setFirstPulse(first / PULSES * PULSES);
    for (long cpi = first / PULSES; cpi * PULSES < end; cpi++) {
      PulseBatch next = cpi(cpi);
      all.addAllCarriers(next.getCarriersList());
      all.setSamples(all.getSamples().concat(next.getSamples()));
    }
    int from = (int) (first % PULSES);
    return Batches.slice(all.build(), from, (int) (from + end - first), WAVEFORM.pulseIntervalS());
  }
}
