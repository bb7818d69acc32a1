package rsfr.feed.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.google.protobuf.TextFormat;
import java.io.IOException;
import java.util.Collections;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rsfr.dsp.RadarWaveform;
import rsfr.v1.FrontEnd;
import rsfr.v1.OpenFeed;

class FrontEndsTest {
  private final OpenFeed.Builder request =
      OpenFeed.newBuilder().setFeed("a").setWaveform(FeedSpec.toWire(RadarWaveform.reference(10)));

  @Test
  void anEmptyFrontEndCostsNothing() {
    assertThat(new FeedSpec(request.setFrontEnd(FrontEnd.newBuilder()).build()).frontEnd())
        .isNull();
  }

  @Test
  void batchesHoldRawSamplesAndTheDetectorKnowsTheirSidelobes() throws IOException {
    FeedSpec spec = open("compression { reference: [1,0, 1,0, 1,0, -1,0] samples_per_gate: 2 }");

    assertThat(spec.pulseBytes()).isEqualTo((9 * 2 + 4) * 8);
    assertThat(spec.waveform().gateCount()).isEqualTo(10);
    assertThat(spec.settings().gateLeakage(2)).isPositive();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          range_offset_m: nan                                           | range_offset_m must be
          dc_offset_q: inf                                              | dc_offset_q must be
          calibration { gain: 1 }                                       | carrier_count is 16
          calibration { }                                               | gain must be
          compression { }                                               | reference must hold
          compression { reference: [1] }                                | pairs of I and Q
          compression { reference: [1, nan] }                           | reference must be finite
          compression { reference: [1, 0] window: 9 }                   | window must be
          compression { reference: [1, 0] samples_per_pulse: 9 }        | only 9 gates
          compression { reference: [1, 0] samples_per_pulse: 70000 }    | at most 65536
          compression { reference: [1, 0] samples_per_gate: 4000000000 }| at most 65536
          """)
  void aBadFrontEndIsRefusedByName(String frontEnd, String cause) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> open(frontEnd))
        .withMessageContaining(cause);
  }

  @Test
  void aReferencePastTheLimitIsRefusedBeforeItIsTransformed() {
    request
        .getFrontEndBuilder()
        .getCompressionBuilder()
        .addAllReference(Collections.nCopies(40_000, 1f));

    assertThatIllegalArgumentException()
        .isThrownBy(() -> new FeedSpec(request.build()))
        .isInstanceOf(LimitException.class)
        .withMessageContaining("at most 16384");
  }

  private FeedSpec open(String frontEnd) throws IOException {
    return new FeedSpec(request.setFrontEnd(TextFormat.parse(frontEnd, FrontEnd.class)).build());
  }
}
