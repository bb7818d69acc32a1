package rsfr.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.file.Path;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rsfr.models.Pair;
import rsfr.models.internal.paper.OwnPairs;

class PairsFileTest {
  private static final Path FIXTURES = Path.of("src/test/resources/pairs");

  @ParameterizedTest
  @ValueSource(strings = {"plain.npz", "fortran.npz", "plain.mat"})
  void everyLayoutGivesTheSamePairs(String name) throws IOException {
    OwnPairs pairs = PairsFile.read(FIXTURES.resolve(name));

    assertThat(pairs.shape()).containsExactly(2, 3);
    for (Pair pair : pairs.draw(new SplittableRandom(1), 50)) {
      int p = (int) pair.y().re()[0];
      float[] re = new float[6];
      float[] im = new float[6];
      re[p % 6] = p + 1f;
      im[p % 6] = 2;
      assertThat(pair.y().re()).containsExactly(p, p, p, p);
      assertThat(pair.y().im()).containsExactly(0, 1, 2, 3);
      assertThat(pair.x().re()).isEqualTo(re);
      assertThat(pair.x().im()).isEqualTo(im);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "pairs-in-columns.npz, y must be pairs x samples",
    "no-x.npz, has no array x",
    "not-finite.npz, pair 3 holds a number that is not finite",
    "make_fixtures.py, must be in a .npz or a .mat file"
  })
  void aBadFileIsNamedWithTheCause(String name, String cause) {
    assertThatIOException()
        .isThrownBy(() -> PairsFile.read(FIXTURES.resolve(name)))
        .withMessageContainingAll(name, cause);
  }
}
