package rsfr.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import rsfr.dsp.RadarWaveform;
import rsfr.feed.internal.FeedSpec;
import rsfr.v1.OpenFeed;
import rsfr.v1.TrackerOptions;

class DetectionOptionsTest {
  private static final OpenFeed PLAIN =
      OpenFeed.newBuilder()
          .setFeed("a")
          .setWaveform(FeedSpec.toWire(RadarWaveform.reference(4)))
          .build();

  private static final class Options {
    @Mixin DetectionOptions detection = new DetectionOptions();
    @Mixin InputOptions input = new InputOptions();
  }

  @Test
  void flagsReachTheRequestAndTheDetector() throws IOException {
    FeedSpec spec =
        spec(
            PLAIN,
            "--remove-moving-clutter --work-limit-cpis 2 --reference-gate 0 --remove-iq-imbalance"
                + " --tracks --max-acceleration-mps2 30");

    assertThat(spec.settings().removesMovingClutter()).isTrue();
    assertThat(spec.settings().workLimitCpis()).isEqualTo(2);
    assertThat(spec.settings().faintRate()).isPositive();
    assertThat(spec.request().getTracker().getMaxAccelerationMps2()).isEqualTo(30);
    assertThat(spec.request().getFrontEnd().getRemoveIqImbalance()).isTrue();
    assertThat(spec.waveform().firstGateRangeM()).isZero();
    assertThat(spec(PLAIN, "--static-scene").settings().staticScene()).isTrue();
  }

  @Test
  void aRecordingsTrackerStaysUnlessItIsTurnedOff() throws IOException {
    var tracker = TrackerOptions.newBuilder().setMaxAccelerationMps2(7).build();
    OpenFeed tracked = PLAIN.toBuilder().setTracker(tracker).build();

    assertThat(spec(tracked, "--tracks").request().getTracker()).isEqualTo(tracker);
    assertThat(spec(tracked, "--no-tracks").request().hasTracker()).isFalse();
    assertThat(spec(tracked, "--no-tracks").settings().faintRate()).isZero();
  }

  @Test
  void badValuesAreRefusedByName() {
    assertRefused("--max-acceleration-mps2 30", "needs --tracks");
    assertRefused("--tracks --max-acceleration-mps2 NaN", "max_acceleration_mps2 must be from 0");
    assertRefused("--reference-gate -1", "--reference-gate must not be negative");
    assertRefused("--reference-gate 4", "below gate_count 4");
  }

  private static void assertRefused(String flags, String words) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> spec(PLAIN, flags))
        .withMessageContaining(words);
  }

  private static FeedSpec spec(OpenFeed stated, String flags) throws IOException {
    Options options = CommandLine.populateCommand(new Options(), flags.split(" "));
    OpenFeed.Builder request = options.detection.over(stated);
    request.setFrontEnd(
        options.input.frontEnd.changes(null, note -> {}).apply(stated.getFrontEnd()));
    return new FeedSpec(request.build());
  }
}
