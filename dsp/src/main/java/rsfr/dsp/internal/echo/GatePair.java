package rsfr.dsp.internal.echo;

import java.util.List;

/**
 * A gate's samples beside the conjugates whose image may lie in them.
 *
 * @param freedom the number of pulses, less the dimensions that have been taken away
 */
record GatePair(PulseSeries direct, PulseSeries image, int freedom) {
  private static final int MAX_ECHOES = 6;

  /** Added to the logarithm of the cells searched. Noise passes for an echo once in e to this. */
  private static final double ECHO_MARGIN = 4;

  /** A line costs many dimensions, so it must at least halve what the point leaves in each. */
  private static final double LINE_GAIN = 2;

  private static final double IMAGE_DEVIATIONS = 3;

  GatePair without(Projector known) {
    return new GatePair(
        known.residual(direct), known.residual(image), freedom - known.dimensions());
  }

  Phasor cross() {
    return image.dot(direct);
  }

  double energy() {
    return direct.energy() + image.energy();
  }

  ImageRatio ratio() {
    double energy = energy();
    Phasor ratio = ImageRatio.solve(cross(), energy);
    double corrected = direct.minus(ratio, image).energy();
    double itsImage = image.minus(ratio.conjugate(), direct).energy();
    double slope = energy * (1 - ratio.power()) / (1 + ratio.power());
    // In noise the image is the conjugate of the corrected samples, so each error counts twice.
    double twice = 1 + Math.min(corrected, itsImage) / Math.max(corrected, itsImage);
    return freedom < 2
        ? ImageRatio.UNKNOWN
        : ImageRatio.of(ratio, twice * (corrected / slope) * (itsImage / slope) / freedom);
  }

  /**
   * Takes the gate's echoes away, strongest first, and leaves their images. An echo that stayed
   * would pass partly for its own image, by about one part in the root of the number of pulses.
   */
  GatePair withoutEchoes(EchoSearch search, HopSchedule schedule) {
    Projector echoes = Projector.NONE;
    PulseSeries unexplained = direct;
    GatePair rest = this;
    for (int i = 0; i < MAX_ECHOES && rest.freedom > schedule.length() / 3; i++) {
      EchoSearch.Echo echo = search.strongest(unexplained);
      double energy = unexplained.energy();
      Projector wider = echoes.with(search.pointBasis(echo));
      double pointLeaves = without(wider).powerLeft();
      boolean lineFits =
          schedule.revisitsCarriers()
              && rest.freedom - schedule.carrierCount() > schedule.length() / 4
              && echo.lineEnergy() - echo.pointEnergy() > (energy - echo.pointEnergy()) / 2;
      Projector line = lineFits ? echoes.with(search.lineBasis(echo, unexplained)) : wider;
      double threshold = (Math.log(search.cells()) + ECHO_MARGIN) * energy / rest.freedom;
      if (lineFits && LINE_GAIN * without(line).powerLeft() < pointLeaves) {
        echoes = line;
      } else if (echo.pointEnergy() > Math.min(threshold, 0.8 * energy)) {
        echoes = wider;
      } else {
        break;
      }
      rest = without(echoes);
      unexplained = rest.unexplained();
    }
    return rest;
  }

  List<PulseSeries> both() {
    return List.of(direct, image);
  }

  /** Returns the samples less their image, so that the image is never taken for an echo. */
  private PulseSeries unexplained() {
    ImageRatio ratio = ratio();
    return ratio.significance() > IMAGE_DEVIATIONS ? direct.minus(ratio.value(), image) : direct;
  }

  private double powerLeft() {
    return unexplained().energy() / Math.max(1, freedom);
  }
}
