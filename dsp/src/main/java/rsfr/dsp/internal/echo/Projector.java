package rsfr.dsp.internal.echo;

import java.util.ArrayList;
import java.util.List;

/** Takes away whatever some series can explain, by least squares. Immutable. */
final class Projector {
  static final Projector NONE = new Projector(List.of());

  /** A series with less of its energy outside the others adds only rounding. */
  private static final double LEAST_NEW_SHARE = 1e-12;

  private record Axis(PulseSeries direction, double energy) {}

  /** At right angles to each other. */
  private final List<Axis> axes;

  private Projector(List<Axis> axes) {
    this.axes = axes;
  }

  /** Returns a projector that takes these away too. */
  Projector with(List<PulseSeries> more) {
    var wider = new Projector(new ArrayList<>(axes));
    for (PulseSeries series : more) {
      PulseSeries direction = wider.residual(series);
      double energy = direction.energy();
      if (energy > LEAST_NEW_SHARE * series.energy()) {
        wider.axes.add(new Axis(direction, energy));
      }
    }
    return wider;
  }

  int dimensions() {
    return axes.size();
  }

  PulseSeries residual(PulseSeries series) {
    PulseSeries rest = series.copy();
    for (Axis axis : axes) {
      rest.subtract(axis.direction().dot(rest).times(1 / axis.energy()), axis.direction());
    }
    return rest;
  }
}
