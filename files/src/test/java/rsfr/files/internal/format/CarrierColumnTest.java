package rsfr.files.internal.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.catchException;
import static org.assertj.core.api.Assertions.withinPercentage;
import static rsfr.files.internal.format.WaveformField.BASE_FREQUENCY_HZ;
import static rsfr.files.internal.format.WaveformField.FREQUENCY_STEP_HZ;

import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CarrierColumnTest {
  private final Map<WaveformField, Double> waveform = new EnumMap<>(WaveformField.class);

  private final List<String> notes = new ArrayList<>();

  @Test
  void infersAnyGridFromSomeOfItsCarriersInEitherPrecision() throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    for (int trial = 0; trial < 300; trial++) {
      double baseHz = random.nextDouble(1e9, 80e9);
      double stepHz = random.nextDouble(1e6, 200e6);
      int last = random.nextInt(2, 200);
      int[] used =
          IntStream.rangeClosed(0, last)
              .filter(c -> c <= 1 || c == last || random.nextBoolean())
              .toArray();
      boolean single = trial % 2 == 0;
      double[] hertz =
          IntStream.of(used)
              .mapToDouble(c -> baseHz + c * stepHz)
              .map(f -> single ? (float) f : f)
              .toArray();
      waveform.clear();

      CarrierColumn.Indexer indexer = complete(hertz);

      assertThat(waveform.get(WaveformField.FREQUENCY_STEP_HZ))
          .isCloseTo(stepHz, withinPercentage(single ? 0.5 : 1e-9));
      for (int i = 0; i < used.length; i++) {
        assertThat(indexer.index(hertz[i])).isEqualTo(used[i]);
      }
    }
  }

  @Test
  void findsAStepThatNoTwoCarriersShow() throws IOException {
    complete(9e9, 9.02e9, 9.05e9);

    assertThat(waveform)
        .containsEntry(WaveformField.FREQUENCY_STEP_HZ, 10e6)
        .containsEntry(WaveformField.CARRIER_COUNT, 6.0);
  }

  @Test
  void aStatedBaseMayLieBelowEveryCarrierUsed() throws IOException {
    waveform.put(WaveformField.BASE_FREQUENCY_HZ, 9e9);

    assertThat(complete(9.02e9, 9.03e9).index(9.02e9)).isEqualTo(2);
  }

  @Test
  void indicesWithoutAZeroLeaveTheCountToTheUser() throws IOException {
    complete(1, 2, 3);

    assertThat(waveform).isEmpty();
  }

  @Test
  void refusesAnIndexPastTheCount() {
    waveform.put(WaveformField.CARRIER_COUNT, 4.0);

    assertThatIOException().isThrownBy(() -> complete(0, 4)).withMessageContaining("holds 4");
  }

  @Test
  void roundedFrequenciesNeverGiveAWrongGridInSilence() throws IOException {
    SplittableRandom random = new SplittableRandom(2);
    for (int trial = 0; trial < 300; trial++) {
      double stepHz = 1e6 * random.nextDouble(1.2, 30);
      double[] hertz =
          IntStream.range(0, 16)
              .mapToDouble(c -> 24e9 + 1e6 * Math.rint(c * stepHz / 1e6))
              .toArray();
      waveform.clear();
      notes.clear();

      Exception refusal = catchException(() -> complete(hertz));

      if (refusal != null) {
        assertThat(refusal).hasMessageContaining("digits");
      } else if (notes.isEmpty()) {
        assertThat(waveform.get(WaveformField.CARRIER_COUNT)).isEqualTo(16);
      }
      waveform.clear();
      waveform.putAll(Map.of(BASE_FREQUENCY_HZ, 24e9, FREQUENCY_STEP_HZ, stepHz));
      assertThat(complete(hertz).index(hertz[11])).isEqualTo(11);
    }
  }

  @Test
  void aFewRoundCarriersGetAWarning() throws IOException {
    complete(24e9, 24.1e9, 24.2e9);

    assertThat(notes).singleElement().asString().contains("rounded");
  }

  @Test
  void offsetsMayLieOnBothSidesOfTheGivenFrequency() throws IOException {
    waveform.put(BASE_FREQUENCY_HZ, 9e9);

    assertThat(complete(-10e6, 0, 20e6).index(20e6)).isEqualTo(3);
    assertThat(waveform).containsEntry(BASE_FREQUENCY_HZ, 8.99e9);
  }

  private CarrierColumn.Indexer complete(double... values) throws IOException {
    CarrierColumn column = new CarrierColumn("carrier");
    for (double value : values) {
      column.add(value);
    }
    column.complete(waveform, null, 0, notes::add);
    return waveform.isEmpty()
        ? null
        : column.indexer(WaveformField.toWaveform(waveform), notes::add);
  }
}
