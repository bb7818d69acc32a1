package rsfr.files.internal.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rsfr.files.internal.Recording;
import rsfr.files.internal.Replay;
import rsfr.files.internal.Tiny;
import rsfr.v1.PulseBatch;

/** What counters and times show, through a table with one gate. */
class PlacedPulsesTest {
  private static final double INTERVAL_S = 50e-6;

  @TempDir Path directory;
  private final Tiny tiny = new Tiny().withTiming();

  @ParameterizedTest
  @CsvSource({
    "pulse_counter, 0 1 4 5 6, 0 1 4 5 6",
    "Seq, 1 2 5 6 7, 0 1 4 5 6",
    "hw, 0 1 4 5 6, 0 1 4 5 6",
    "frame, 0 1 4 5 6, 0 1 4 5 6",
    "pulse, 0 1 2 3 0 1 3 0, 0 1 2 3 4 5 7 8",
    "pulse, 0 1 0 1 0 1, 0 1 2 3 4 5",
    "pulse, 1 2 3 4 1 2, 0 1 2 3 4 5",
    "pulse, 253 254 255 0 2, 253 254 255 256 258",
    "cpi, 1 1 1 2 2 4, 0 1 2 4 5 12",
    "time_s, 0 5e-5 2e-4 2.5e-4 3e-4, 0 1 4 5 6",
    "t, 100 150 300 350 400, 0 1 4 5 6",
    "clock, 0 5e-5 1.5e-4 2e-4 2.5e-4, 0 1 3 4 5",
    "timestamp, 2024-05-17T09:30:00 2024-05-17T09:30:00.00005 2024-05-17T09:30:00.00015, 0 1 3"
  })
  void lossesShowUnderAnyName(String name, String values, String numbers) throws IOException {
    assertThat(tiny.read(write(name, values.split(" ", -1))))
        .extracting(row -> String.valueOf(row.number()))
        .containsExactly(numbers.split(" ", -1));
  }

  @Test
  void everyPulseKeepsItsTrueTimeWhateverThePattern() throws IOException {
    tiny.flags.put(WaveformField.PULSES_PER_CPI, 16.0);
    tiny.flags.remove(WaveformField.PULSE_INTERVAL_S);
    SplittableRandom random = new SplittableRandom(1);
    for (int trial = 0; trial < 40; trial++) {
      double staggerS = random.nextInt(2) * random.nextDouble(20e-6);
      double retuneS = random.nextInt(2) * random.nextDouble(200e-6);
      double idleS = random.nextInt(2) * random.nextDouble(5e-3);
      double lossRate = random.nextInt(2) * 0.1;
      double[] timesS =
          IntStream.range(0, 80)
              .filter(n -> random.nextDouble() >= lossRate)
              .mapToDouble(
                  n ->
                      1
                          + n * INTERVAL_S
                          + n % 3 * staggerS
                          + Math.floorDiv(n, 4) * retuneS
                          + Math.floorDiv(n, 16) * idleS)
              .toArray();

      Recording recording = tiny.open(write(timesS.length, n -> timesS[n]));

      double intervalS = recording.spec().waveform().pulseIntervalS();
      DoubleStream.Builder readS = DoubleStream.builder();
      for (PulseBatch batch : tiny.batches(recording)) {
        for (int n = 0; n < batch.getCarriersCount(); n++) {
          double offsetS = batch.getTimeOffsetsSCount() == 0 ? 0 : batch.getTimeOffsetsS(n);
          readS.add((double) batch.getTimeUnixNs() / 1e9 + n * intervalS + offsetS);
        }
      }
      assertThat(readS.build().toArray())
          .as("trial %d", trial)
          .containsExactly(timesS, within(1e-8));
    }
  }

  @ParameterizedTest
  @CsvSource({"0, 0", "12e-6, 0", "30e-6, 0", "0, 1e-3", "12e-6, 1.234e-3"})
  void staggerAndIdleTimeAreNoLosses(double staggerS, double idleS) throws IOException {
    tiny.flags.put(WaveformField.PULSES_PER_CPI, 9.0);
    tiny.flags.remove(WaveformField.PULSE_INTERVAL_S);

    Recording recording =
        tiny.open(
            write(36, n -> n * INTERVAL_S + n % 9 % 2 * staggerS + Math.floorDiv(n, 9) * idleS));

    assertThat(recording.spec().waveform().pulseIntervalS()).isCloseTo(INTERVAL_S, within(1e-12));
    assertThat(tiny.batches(recording))
        .extracting(PulseBatch::getFirstPulse)
        .containsExactly(0L, 9L, 18L, 27L);
  }

  @Test
  void aClocksRoundingIsNoStagger() throws IOException {
    tiny.flags.put(WaveformField.PULSE_INTERVAL_S, 1 / 30e3);

    Recording recording = tiny.open(write(12, n -> 1.7e9 + Math.rint(n / 30e3 * 1e6) / 1e6));

    assertThat(tiny.batches(recording)).allMatch(batch -> batch.getTimeOffsetsSCount() == 0);
  }

  @Test
  void aLoopedReplayKeepsTheIdleTimeBehindIt() throws IOException {
    Recording recording = tiny.open(write(12, n -> n * INTERVAL_S + Math.floorDiv(n, 4)));
    List<Long> timesNs = new ArrayList<>();
    try (Replay replay = new Replay(recording, true)) {
      while (timesNs.size() < 9) {
        timesNs.add(replay.next().getTimeUnixNs());
      }
    }

    assertThat(timesNs).isSorted().doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @CsvSource({"0 0 1 1, does not rise", "0 1e-3 2e-3 4e-3, check --pulse-interval-s"})
  void timesThatCannotBeUsedGetANote(String values, String note) throws IOException {
    assertThat(tiny.read(write("time_s", values.split(" ", -1))))
        .extracting(Tiny.Row::number)
        .containsExactly(0L, 1L, 2L, 3L);
    assertThat(tiny.notes).anyMatch(text -> text.contains(note));
  }

  @Test
  void aFlagSetsTheTimesAside() throws IOException {
    tiny.times = "none";

    assertThat(tiny.read(write("time_s", "0", "5e-5", "2e-4")))
        .extracting(Tiny.Row::number)
        .containsExactly(0L, 1L, 2L);
  }

  private Path write(int pulses, IntToDoubleFunction timeS) throws IOException {
    return write(
        "time_s",
        IntStream.range(0, pulses)
            .mapToObj(n -> "" + timeS.applyAsDouble(n))
            .toArray(String[]::new));
  }

  private Path write(String name, String... values) throws IOException {
    StringBuilder text = new StringBuilder(name + ",frequency,gate,I,Q\n");
    for (int n = 0; n < values.length; n++) {
      text.append(values[n]).append(',').append(Tiny.hertz(n % 8)).append(",0,1,2\n");
    }
    return Files.writeString(directory.resolve("a.csv"), text);
  }
}
