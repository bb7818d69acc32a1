package rsfr.dsp.track;

/** Combines independent measurements of one quantity, each weighted by one over its variance. */
final class WeightedMean {
  private double weight;
  private double mean;

  void add(double value, double variance) {
    weight += 1 / variance;
    mean += (value - mean) / variance / weight;
  }

  boolean isEmpty() {
    return weight == 0;
  }

  double mean() {
    return mean;
  }

  double variance() {
    return 1 / weight;
  }
}
