package rsfr.server.internal.warmup;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Rehearses simulated scenes until the JVM has compiled their way, for a server and for a worker
 * alike. It only makes the first reports quicker, so its failure stops nothing.
 */
public final class WarmUp {
  private static final Logger log = LoggerFactory.getLogger(WarmUp.class);

  /** Enough for the compilers to have been asked for everything. */
  private static final int MIN_PLAYS_OF_EACH_SCENE = 6;

  /** Sets up a rehearsal, which is not done if there is no time for one. */
  public interface Setup {
    Rehearsal open() throws IOException;
  }

  private WarmUp() {}

  /** Returns when the compilers have settled, or soon after the time is up. */
  public static void run(Setup setup, Duration atMost) {
    if (atMost.isZero()) {
      return;
    }
    long startNs = System.nanoTime();
    BooleanSupplier timeIsUp = () -> System.nanoTime() - startNs >= atMost.toNanos();
    try (Rehearsal rehearsal = setup.open()) {
      List<WarmUpScene> scenes = WarmUpScene.all();
      var compilers = new CompilerWatch();
      for (int round = 0; !timeIsUp.getAsBoolean(); round++) {
        rehearsal.play(scenes.get(round % scenes.size()), timeIsUp);
        if (compilers.hasSettled() && round >= MIN_PLAYS_OF_EACH_SCENE * scenes.size()) {
          return;
        }
      }
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      log.warn("the warm-up ended early, so the first reports may be slow: {}", e.toString());
    }
  }
}
