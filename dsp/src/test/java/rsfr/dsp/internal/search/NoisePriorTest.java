package rsfr.dsp.internal.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.apache.commons.math3.distribution.FDistribution;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NoisePriorTest {
  @Test
  void withNoNeighboursItIsTheFTest() {
    double tail = 1 - new FDistribution(2, 2 * 63).cumulativeProbability(12 / (50.0 / 63));

    assertThat(new NoisePrior().surprise(12, 50, 63)).isCloseTo(-Math.log(tail), within(1e-6));
  }

  @Test
  void withNeighboursThatAgreeItIsTheTestForKnownNoise() {
    var prior = new NoisePrior();
    prior.setNeighbours(1e7, 1e-12);
    prior.setLogLevel(Math.log(4));

    assertThat(prior.surprise(4 * 24, 4 * 60, 63)).isCloseTo(24, within(1e-3));
    assertThat(prior.power(4 * 60, 63)).isCloseTo(4, within(1e-3));
  }

  @ParameterizedTest
  @CsvSource({"60, 24, 2000", "95, 24, 2000", "600, 200, 2000", "6, 3, 2000", "80, 30, 20"})
  void inBetweenItMatchesIntegrationOverTheNoisePower(double residual, double peak, double dof) {
    var prior = new NoisePrior();
    prior.setNeighbours(dof, 0.05);
    prior.setLogLevel(0);

    double expected = Math.log(density(residual, dof) / density(residual + peak, dof));
    assertThat(prior.surprise(peak, residual, 63)).isCloseTo(expected, within(1e-4));
  }

  private static double density(double residual, double dof) {
    var precisions = new GammaDistribution(dof, 1 / dof);
    double sum = 0;
    for (int step = -8000; step < 8000; step++) {
      double precision = Math.exp(step * 1e-3);
      double weight =
          0.95 * Math.exp(precisions.logDensity(precision)) * precision + 0.05 / Math.log(10);
      sum += weight * Math.exp(63 * Math.log(precision) - residual * precision);
    }
    return sum;
  }
}
