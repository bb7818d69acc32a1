package rsfr.dsp.internal.echo;

/** A complex number. */
public record Phasor(double re, double im) {
  public static final Phasor ZERO = new Phasor(0, 0);
  public static final Phasor ONE = new Phasor(1, 0);

  public static Phasor polar(double magnitude, double phaseRad) {
    return new Phasor(magnitude * Math.cos(phaseRad), magnitude * Math.sin(phaseRad));
  }

  /** Returns one sample of a pulse that holds I before Q. */
  public static Phasor at(float[] iq, int sample) {
    return new Phasor(iq[2 * sample], iq[2 * sample + 1]);
  }

  public Phasor plus(Phasor other) {
    return new Phasor(re + other.re, im + other.im);
  }

  public Phasor minus(Phasor other) {
    return new Phasor(re - other.re, im - other.im);
  }

  public Phasor times(Phasor other) {
    return new Phasor(re * other.re - im * other.im, re * other.im + im * other.re);
  }

  public Phasor times(double factor) {
    return new Phasor(re * factor, im * factor);
  }

  public Phasor conjugate() {
    return new Phasor(re, -im);
  }

  public double power() {
    return re * re + im * im;
  }

  public double magnitude() {
    return Math.sqrt(power());
  }

  /** Returns this with a magnitude of 1, or zero for zero. */
  public Phasor unit() {
    return power() == 0 ? ZERO : times(1 / magnitude());
  }
}
