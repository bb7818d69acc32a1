package rsfr.dsp.track;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import org.apache.commons.math3.distribution.MultivariateNormalDistribution;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.junit.jupiter.api.Test;

/** Holds the unrolled filter to the textbook's matrices. */
class KalmanStateTest {
  private static final RealMatrix H = matrix(new double[][] {{1, 0, 0}, {0, 1, 0}});

  @Test
  void predictsAndCorrectsAsTheMatricesDo() {
    var random = new SplittableRandom(1);
    var state = new KalmanState();
    for (int step = 0; step < 30; step++) {
      double t = random.nextDouble(0.01, 2);
      double gained = random.nextDouble(0.1, 5);
      RealVector x = transition(t).operate(mean(state));
      RealMatrix p = transition(t).multiply(covariance(state)).multiply(transition(t).transpose());
      p = p.add(jerkNoise(t, gained));
      state.predict(t, gained);
      assertEqual(state, x, p);
      p = covariance(state);

      double[] z = {state.r + random.nextGaussian(), state.v + random.nextGaussian()};
      RealMatrix noise = MatrixUtils.createRealDiagonalMatrix(new double[] {0.3, 0.7});
      RealMatrix s = H.multiply(p).multiply(H.transpose()).add(noise);
      s = s.add(s.transpose()).scalarMultiply(0.5);
      double density =
          new MultivariateNormalDistribution(H.operate(x).toArray(), s.getData()).density(z);
      assertThat(state.density(z[0], 0.3, z[1], 0.7)).isCloseTo(density, within(1e-9));

      RealMatrix gain = p.multiply(H.transpose()).multiply(MatrixUtils.inverse(s));
      double logLikelihood = state.measureVelocity(z[1], 0.7) + state.measureRange(z[0], 0.3);
      assertThat(Math.exp(logLikelihood) / (2 * Math.PI)).isCloseTo(density, within(1e-9));
      assertEqual(
          state,
          x.add(gain.operate(MatrixUtils.createRealVector(z).subtract(H.operate(x)))),
          p.subtract(gain.multiply(H).multiply(p)));
    }
  }

  @Test
  void aMixtureHasTheMomentsOfItsParts() {
    var first = new KalmanState();
    var second = new KalmanState();
    first.predict(1, 2);
    second.predict(2, 3);
    second.measureRange(5, 1);
    var mixture = new KalmanState();
    mixture.mix(first, second, 0.3);

    RealVector x = mean(first).mapMultiply(0.7).add(mean(second).mapMultiply(0.3));
    RealMatrix moment = moment(first).scalarMultiply(0.7).add(moment(second).scalarMultiply(0.3));
    assertEqual(mixture, x, moment.subtract(x.outerProduct(x)));
  }

  private static RealMatrix transition(double t) {
    return matrix(new double[][] {{1, t, t * t / 2}, {0, 1, t}, {0, 0, 1}});
  }

  /** Sums the effects of small kicks to the acceleration, evenly spread over the time. */
  private static RealMatrix jerkNoise(double t, double gained) {
    int kicks = 1000;
    RealMatrix sum = MatrixUtils.createRealMatrix(3, 3);
    for (int i = 0; i < kicks; i++) {
      RealVector effect = transition(t * (i + 0.5) / kicks).getColumnVector(2);
      sum = sum.add(effect.outerProduct(effect).scalarMultiply(gained / kicks));
    }
    return sum;
  }

  private static void assertEqual(KalmanState state, RealVector x, RealMatrix p) {
    assertThat(mean(state).getDistance(x)).isLessThan(1e-4);
    assertThat(covariance(state).subtract(p).getNorm()).isLessThan(1e-4);
  }

  private static RealMatrix moment(KalmanState s) {
    return covariance(s).add(mean(s).outerProduct(mean(s)));
  }

  private static RealVector mean(KalmanState s) {
    return MatrixUtils.createRealVector(new double[] {s.r, s.v, s.a});
  }

  private static RealMatrix covariance(KalmanState s) {
    return matrix(new double[][] {{s.rr, s.rv, s.ra}, {s.rv, s.vv, s.va}, {s.ra, s.va, s.aa}});
  }

  private static RealMatrix matrix(double[][] rows) {
    return MatrixUtils.createRealMatrix(rows);
  }
}
