package rsfr.dsp.sim;

import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;

/**
 * A simulated rigid target, such as an aircraft: many scatterers at one velocity.
 *
 * @param rangeM range, at the middle of the CPI, of the point that the parts' offsets count from
 * @param velocityMps radial velocity, positive when receding
 * @param snrDb the sum of its parts' signal-to-noise ratios, each as a {@link PointTarget} has it
 */
public record Body(double rangeM, double velocityMps, double snrDb, List<Part> parts) {
  /**
   * One scatterer of a body.
   *
   * @param offsetM how much farther away it is than the body's range
   * @param weight its amplitude relative to the other parts
   * @param phaseRad the phase that it adds to its echo
   */
  public record Part(double offsetM, double weight, double phaseRad) {
    public Part {
      if (!(weight > 0 && Double.isFinite(offsetM + weight + phaseRad))) {
        throw new IllegalArgumentException(
            "a part must be finite, with a weight above 0, but has offset %s, weight %s and phase %s"
                .formatted(offsetM, weight, phaseRad));
      }
    }
  }

  public Body {
    parts = List.copyOf(parts);
    if (parts.isEmpty()) {
      throw new IllegalArgumentException("a body must have at least one part");
    }
  }

  /**
   * Returns a body whose parts have Rayleigh amplitudes and any phase. Two lie at its ends, half
   * its length either side of {@code rangeM}, and the others anywhere between.
   */
  public static Body random(
      double rangeM,
      double velocityMps,
      double snrDb,
      double lengthM,
      int partCount,
      RandomGenerator random) {
    List<Part> parts = new ArrayList<>();
    for (int i = 0; i < partCount; i++) {
      double place = partCount == 1 ? 0 : i < 2 ? i - 0.5 : random.nextDouble(-0.5, 0.5);
      double weight = Math.hypot(random.nextGaussian(), random.nextGaussian());
      parts.add(new Part(place * lengthM, weight, random.nextDouble(2 * Math.PI)));
    }
    return new Body(rangeM, velocityMps, snrDb, parts);
  }

  /** Returns this body at another range and velocity. */
  public Body at(double newRangeM, double newVelocityMps) {
    return new Body(newRangeM, newVelocityMps, snrDb, parts);
  }

  /** Returns where each part is and how strong, in the order of the parts. */
  public List<PointTarget> scatterers() {
    double power = parts.stream().mapToDouble(part -> part.weight() * part.weight()).sum();
    return parts.stream()
        .map(
            part ->
                new PointTarget(
                    rangeM + part.offsetM(),
                    velocityMps,
                    snrDb + 10 * Math.log10(part.weight() * part.weight() / power)))
        .toList();
  }
}
