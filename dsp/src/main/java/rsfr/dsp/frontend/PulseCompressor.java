package rsfr.dsp.frontend;

import java.util.Arrays;
import org.jtransforms.fft.DoubleFFT_1D;

/**
 * Pulse compression by FFT: {@code y[k] = Σ x[k + n]·w[n]·conj(r[n]) / Σ w[n]·|r[n]|²} for the
 * reference {@code r} and window {@code w}, so that an echo {@code a·r} comes out as {@code a}.
 *
 * <p>Immutable. Double precision keeps sums of the largest floats finite.
 */
final class PulseCompressor {
  private static final int DELAYS_PER_SAMPLE = 8;

  /** Room for Doppler within the pulse and for a transmitter that departs from its reference. */
  private static final double LEAKAGE_MARGIN = 1.5;

  private final PulseCompression compression;
  private final double[] reference;
  private final double[] taps;
  private final DoubleFFT_1D fft;
  private final double[] tapSpectrum;

  PulseCompressor(PulseCompression compression) {
    float[] iq = compression.reference();
    this.compression = compression;
    this.reference = new double[iq.length];
    Arrays.setAll(reference, i -> iq[i]);
    this.taps = taps(reference, compression.window());
    // Gates lie where the whole reference fits, so the circular correlation never wraps into one.
    int size = fftSize(compression.samplesPerPulse());
    this.fft = new DoubleFFT_1D(size);
    this.tapSpectrum = Arrays.copyOf(taps, 2 * size);
    fft.complexForward(tapSpectrum);
  }

  /** Returns the length of the array that {@link #compress} works in. */
  int workLength() {
    return tapSpectrum.length;
  }

  /** Replaces the raw samples at the start of {@code iq} with so many gates. */
  void compress(double[] iq, int gateCount) {
    Arrays.fill(iq, 2 * compression.samplesPerPulse(), iq.length, 0);
    fft.complexForward(iq);
    multiplyByConjugate(iq, tapSpectrum);
    fft.complexInverse(iq, true);
    for (int gate = 1; gate < gateCount; gate++) {
      int lag = gate * compression.samplesPerGate();
      iq[2 * gate] = iq[2 * lag];
      iq[2 * gate + 1] = iq[2 * lag + 1];
    }
  }

  /**
   * Returns, for each distance in gates, the most that an echo leaves there relative to its
   * strongest gate, wherever between two gates it lies.
   */
  double[] gateLeakage(int gateCount) {
    double[] envelope = envelope();
    int step = DELAYS_PER_SAMPLE * compression.samplesPerGate();
    double weakestPeak = 1;
    for (int lag = 0; lag <= Math.min(step / 2, envelope.length - 1); lag++) {
      weakestPeak = Math.min(weakestPeak, envelope[lag]);
    }
    // Interpolation cannot tell whether a pulse's sharp edges fall just inside or outside a sample.
    double edges = 0;
    for (int i = 0; i < taps.length; i += 2) {
      double tap = Math.hypot(taps[i], taps[i + 1]);
      edges = Math.max(edges, 2 * tap * Math.hypot(reference[i], reference[i + 1]));
    }
    double[] leakage = new double[Math.min(gateCount, envelope.length / step + 2)];
    for (int gates = 0; gates < leakage.length; gates++) {
      double most = 0;
      int last = Math.min(envelope.length - 1, gates * step + step / 2);
      for (int lag = Math.max(0, gates * step - step / 2); lag <= last; lag++) {
        most = Math.max(most, envelope[lag]);
      }
      leakage[gates] = Math.min(1, (LEAKAGE_MARGIN * most + edges) / weakestPeak);
    }
    return leakage;
  }

  /** Returns the compressed pulse's magnitude at fine steps of lag, the larger of its two sides. */
  private double[] envelope() {
    int lags = compression.referenceSamples() + 1;
    int size = fftSize(2 * lags);
    DoubleFFT_1D transform = new DoubleFFT_1D(size);
    double[] spectrum = Arrays.copyOf(reference, 2 * size);
    double[] filter = Arrays.copyOf(taps, 2 * size);
    transform.complexForward(spectrum);
    transform.complexForward(filter);
    multiplyByConjugate(spectrum, filter);

    // Zeros in the middle of the spectrum interpolate between the lags.
    int fineSize = DELAYS_PER_SAMPLE * size;
    double[] fine = new double[2 * fineSize];
    System.arraycopy(spectrum, 0, fine, 0, size);
    System.arraycopy(spectrum, size, fine, fine.length - size, size);
    new DoubleFFT_1D(fineSize).complexInverse(fine, false);

    double[] envelope = new double[DELAYS_PER_SAMPLE * lags];
    for (int lag = 0; lag < envelope.length; lag++) {
      int mirror = (fineSize - lag) % fineSize;
      double late = Math.hypot(fine[2 * lag], fine[2 * lag + 1]);
      double early = Math.hypot(fine[2 * mirror], fine[2 * mirror + 1]);
      envelope[lag] = Math.max(late, early) / size;
    }
    return envelope;
  }

  /** Tapers the reference between its first and last sample that is not zero. */
  private static double[] taps(double[] reference, Window window) {
    int first = 0;
    int last = reference.length - 1;
    while (reference[first] == 0) {
      first++;
    }
    while (reference[last] == 0) {
      last--;
    }
    double[] taps = new double[reference.length];
    double gain = 0;
    for (int i = first; i <= last; i++) {
      taps[i] = reference[i] * window.weight(i / 2 - first / 2, last / 2 - first / 2 + 1);
      gain += taps[i] * reference[i];
    }
    for (int i = first; i <= last; i++) {
      taps[i] /= gain;
    }
    return taps;
  }

  private static void multiplyByConjugate(double[] values, double[] by) {
    for (int i = 0; i < by.length; i += 2) {
      double re = values[i];
      double im = values[i + 1];
      values[i] = re * by[i] + im * by[i + 1];
      values[i + 1] = im * by[i] - re * by[i + 1];
    }
  }

  private static int fftSize(int atLeast) {
    return Integer.highestOneBit(2 * atLeast - 1);
  }
}
