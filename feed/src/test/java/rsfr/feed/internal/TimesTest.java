package rsfr.feed.internal;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import rsfr.dsp.Cpi;
import rsfr.dsp.RadarWaveform;
import rsfr.proto.internal.Batches;
import rsfr.v1.FeedProgress;
import rsfr.v1.FrontEnd;
import rsfr.v1.OpenFeed;
import rsfr.v1.PulseBatch;

/** Pulses are 1 ms apart, and five make a CPI. */
class TimesTest {
  private static final long MS = 1_000_000;
  private static final long START_NS = 1_000_000_000_000_000_000L;
  private static final FeedSpec SPEC =
      new FeedSpec(
          OpenFeed.newBuilder()
              .setFeed("a")
              .setWaveform(FeedSpec.toWire(new RadarWaveform(9e9, 1e7, 2, 5, 1e-3, 1, 150, 15)))
              .setFrontEnd(FrontEnd.newBuilder().setSwapIq(true))
              .build());

  private long nowNs = START_NS;
  private final List<Long> timesNs = new ArrayList<>();
  private final List<Boolean> timedByFeed = new ArrayList<>();
  private final List<Double> offsetsS = new ArrayList<>();
  private final Decoding output = new Decoding(SPEC, this::note);
  private Assembler assembler = connect();

  @Test
  void aBuffersArrivalIsTheTimeOfItsLastPulse() {
    assembler.accept(batch(0, 10).build());
    nowNs += 500 * MS;
    assembler.accept(batch(10, 5).build());

    assertThat(timesNs).containsExactly(START_NS - 7 * MS, START_NS - 2 * MS, START_NS + 498 * MS);
    assertThat(timedByFeed).containsOnly(false);
  }

  @Test
  void aBufferInPiecesIsTimedAsAWhole() {
    List<PulseBatch> pieces = Batches.split(batch(0, 40_000).build(), 1e-3);
    for (PulseBatch piece : pieces) {
      assembler.accept(piece);
      nowNs += 100_000 * MS;
    }

    assertThat(pieces).hasSize(3);
    for (int cpi = 0; cpi < 8000; cpi++) {
      assertThat(timesNs.get(cpi)).isEqualTo(START_NS - (39_997 - 5L * cpi) * MS);
    }
  }

  @Test
  void timesRiseByNearlyACpiOrMoreHoweverPulsesComeAndAcrossReconnections() {
    var random = new Random(1);
    long pulse = 0;
    for (int i = 0; i < 3000; i++) {
      nowNs += random.nextInt(10) == 0 ? random.nextInt(-50, 100) * MS : 0;
      int count = 1 + random.nextInt(12);
      assembler.accept(batch(pulse, count).build());
      pulse += count + (random.nextInt(20) == 0 ? random.nextInt(30) : 0);
      if (random.nextInt(50) == 0) {
        assembler.flush();
        long nextCpi = (assembler.nextPulse() + 4) / 5;
        pulse = Math.max(pulse, 5 * nextCpi);
        assembler = connect();
        assembler.continueAt(
            FeedProgress.newBuilder()
                .setNextCpi(nextCpi)
                .setNextPulse(5 * nextCpi)
                .setReportTimeUnixNs(timesNs.get(timesNs.size() - 1))
                .build());
      }
    }

    for (int i = 1; i < timesNs.size(); i++) {
      assertThat(timesNs.get(i) - timesNs.get(i - 1)).isGreaterThan(4_900_000);
    }
  }

  @Test
  void timesThatABacklogPushedAheadComeBack() {
    for (int cpi = 0; cpi < 1100; cpi++) {
      nowNs = START_NS + 5 * MS * Math.max(cpi, 10);
      assembler.accept(batch(5L * cpi, 5).build());
    }

    assertThat(timesNs.get(10)).isGreaterThan(START_NS + 90 * MS);
    assertThat(timesNs.get(1099)).isEqualTo(nowNs - 2 * MS);
  }

  @Test
  void aJumpOfTheCounterDoesNotSendTimesFarAhead() {
    assembler.accept(batch(0, 5).build());
    assembler.accept(batch(5L << 58, 5).build());

    assertThat(timesNs.get(1) - timesNs.get(0)).isBetween(5 * MS, 6000 * MS);
  }

  @Test
  void theFeedsOwnTimesStand() {
    assembler.accept(batch(0, 5).setTimeUnixNs(9 * MS).build());
    assembler.accept(batch(5, 5).setTimeUnixNs(MS).setTimedByArrival(true).build());

    assertThat(timesNs).containsExactly(11 * MS, 3 * MS);
    assertThat(timedByFeed).containsExactly(true, false);
  }

  @Test
  void offsetsReachTheCorrectedCpiAndDoNotOutliveIt() {
    assembler.accept(batch(0, 3).build());
    assembler.accept(batch(3, 3).addAllTimeOffsetsS(List.of(0.25f, -0.5f, 0.125f)).build());
    assembler.accept(batch(6, 4).build());

    assertThat(offsetsS).containsExactly(0.0, 0.0, 0.0, 0.25, -0.5, 0.125, 0.0, 0.0, 0.0, 0.0);
  }

  @Test
  void badOffsetsCostOnlyTheirOwnPulsesUnlessTheirCountIsWrong() {
    assembler.accept(batch(0, 5).addAllTimeOffsetsS(List.of(0f, 12f, 0f, Float.NaN, 0f)).build());
    assembler.accept(batch(5, 5).addTimeOffsetsS(0).build());

    assertThat(offsetsS).hasSize(3);
    assertThat(output.rejections)
        .map(Rejection::message)
        .containsExactly(
            "2 of pulses 1 to 3 were left out: time_offsets_s must be in seconds, and within 1000"
                + " CPIs of zero, but one is 12.0",
            "pulses 5 to 9 were left out: time_offsets_s must be empty or hold one value for each"
                + " of 5 carriers, but holds 1");
  }

  private Assembler connect() {
    return new Assembler(SPEC, output, () -> Instant.EPOCH.plusNanos(nowNs));
  }

  private void note(RawCpi raw, CpiDecoder decoder) {
    timesNs.add(raw.timeUnixNs());
    timedByFeed.add(raw.timedByFeed());
    for (int pulse = 0; pulse < 5; pulse++) {
      if (decoder.corrected().carrier(pulse) != Cpi.MISSING) {
        offsetsS.add(decoder.corrected().timeOffsetS(pulse));
      }
    }
  }

  private static PulseBatch.Builder batch(long firstPulse, int count) {
    return PulseBatch.newBuilder()
        .setFirstPulse(firstPulse)
        .addAllCarriers(Collections.nCopies(count, 0))
        .setSamples(ByteString.copyFrom(new byte[8 * count]));
  }
}
