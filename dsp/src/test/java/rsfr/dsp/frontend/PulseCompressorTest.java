package rsfr.dsp.frontend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static rsfr.dsp.frontend.Receivers.barker;
import static rsfr.dsp.frontend.Receivers.chirp;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import rsfr.dsp.frontend.Receivers.Pulse;

class PulseCompressorTest {
  @Test
  void equalsTheWindowedCorrelationAtAwkwardSizes() {
    SplittableRandom random = new SplittableRandom(1);
    for (int trial = 0; trial < 200; trial++) {
      int length = random.nextInt(1, 40);
      int samples = length + random.nextInt(100);
      Window window = Window.values()[trial % Window.values().length];
      float[] reference = noise(random, length);
      float[] raw = noise(random, samples);
      var compression = new PulseCompression(reference, window, random.nextInt(1, 5), samples);

      Complex[] gates = compress(compression, raw);

      for (int gate = 0; gate < gates.length; gate++) {
        Complex sum = Complex.ZERO;
        double gain = 0;
        for (int n = 0; n < length; n++) {
          Complex tap = Receivers.get(reference, n).conjugate().multiply(window.weight(n, length));
          sum = sum.add(tap.multiply(Receivers.get(raw, gate * compression.samplesPerGate() + n)));
          gain += tap.multiply(Receivers.get(reference, n)).getReal();
        }
        assertThat(gates[gate].subtract(sum.divide(gain)).abs()).isLessThan(1e-9);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"NONE, -13.3", "HANN, -31.5", "HAMMING, -42.7", "BLACKMAN, -58.1", "TAYLOR, -35.2"})
  void windowsHaveTheirTextbookSidelobes(Window window, double peakSidelobeDb) {
    double[] response = new double[2000];
    for (int i = 0; i < response.length; i++) {
      for (int n = 0; n < 256; n++) {
        response[i] += window.weight(n, 256) * Math.cos(2 * Math.PI * i / 100 * (n - 127.5) / 256);
      }
    }
    int firstNull = 0;
    while (response[firstNull] > 0) {
      firstNull++;
    }
    double sidelobe = Arrays.stream(response).skip(firstNull).map(Math::abs).max().orElseThrow();

    assertThat(20 * Math.log10(sidelobe / response[0])).isCloseTo(peakSidelobeDb, within(0.3));
  }

  @Test
  void zerosAroundTheReferenceDoNotMoveTheWindow() {
    float[] reference = chirp(32, 0.8).sampled();
    float[] raw = noise(new SplittableRandom(2), 64);

    Complex[] plain = compress(new PulseCompression(reference, Window.HANN, 1, 64), raw);
    Complex[] padded =
        compress(new PulseCompression(Arrays.copyOf(reference, 128), Window.HANN, 1, 64), raw);

    assertThat(padded[0].subtract(plain[0]).abs()).isLessThan(1e-12);
  }

  static Stream<Arguments> pulses() {
    Stream<Arguments> chirps =
        Stream.of(Window.values())
            .flatMap(
                window ->
                    Stream.of(
                        Arguments.of(chirp(64, 1), window, 1),
                        Arguments.of(chirp(31, 0.8), window, 1),
                        Arguments.of(chirp(200, 0.5), window, 1),
                        Arguments.of(chirp(200, 0.5), window, 2),
                        Arguments.of(chirp(400, 1), window, 1),
                        Arguments.of(chirp(256, 0.25), window, 4)));
    return Stream.concat(
        chirps,
        Stream.of(
            Arguments.of(barker(1), Window.NONE, 1), Arguments.of(barker(4), Window.NONE, 4)));
  }

  @ParameterizedTest
  @MethodSource("pulses")
  void statedLeakageCoversAnEchoAtAnyDelay(Pulse pulse, Window window, int samplesPerGate) {
    int samples = 4 * pulse.length();
    var compression = new PulseCompression(pulse.sampled(), window, samplesPerGate, samples);
    double[] leakage = new PulseCompressor(compression).gateLeakage(compression.maxGateCount());

    for (double delay = 0; delay < samplesPerGate; delay += samplesPerGate / 23.0) {
      float[] raw = new float[2 * samples];
      for (int n = 0; n < samples; n++) {
        Receivers.put(raw, n, pulse.at(n - 1.5 * pulse.length() - delay));
      }
      double[] gates = Stream.of(compress(compression, raw)).mapToDouble(Complex::abs).toArray();
      int peak = 0;
      for (int gate = 0; gate < gates.length; gate++) {
        peak = gates[gate] > gates[peak] ? gate : peak;
      }
      for (int gate = 0; gate < gates.length; gate++) {
        int away = Math.abs(gate - peak);
        assertThat(gates[gate] / gates[peak])
            .as("%d gates away at a delay of %.2f", away, delay)
            .isLessThanOrEqualTo((away < leakage.length ? leakage[away] : 0) + 1e-9);
      }
    }
  }

  @Test
  void statedLeakageLeavesRoomForWeakTargetsBesideATaperedChirp() {
    var compression = new PulseCompression(chirp(200, 0.5).sampled(), Window.HAMMING, 2, 800);

    double[] leakage = new PulseCompressor(compression).gateLeakage(300);

    assertThat(Arrays.stream(leakage).skip(3).max().orElseThrow()).isLessThan(0.05);
  }

  private static Complex[] compress(PulseCompression compression, float[] raw) {
    PulseCompressor filter = new PulseCompressor(compression);
    double[] work = new double[filter.workLength()];
    Arrays.setAll(work, i -> i < raw.length ? raw[i] : Double.NaN);
    Complex[] gates = new Complex[compression.maxGateCount()];
    filter.compress(work, gates.length);
    Arrays.setAll(gates, gate -> new Complex(work[2 * gate], work[2 * gate + 1]));
    return gates;
  }

  private static float[] noise(SplittableRandom random, int samples) {
    float[] iq = new float[2 * samples];
    for (int n = 0; n < samples; n++) {
      Receivers.put(iq, n, Receivers.gaussian(random));
    }
    return iq;
  }
}
