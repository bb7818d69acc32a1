package rsfr.server.internal.compute;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rsfr.proto.internal.Text;

/** Reloads the model when its file changes. It polls, which also sees a symlink being swapped. */
public final class ModelWatcher implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(ModelWatcher.class);
  private static final long PERIOD_MS = 500;

  private final ScheduledExecutorService thread =
      Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory("rsfr-model", true));

  /** Starts watching, if the model came from a file. It calls back on a thread of its own. */
  @SuppressWarnings("FutureReturnValueIgnored") // The task handles its own failures.
  public ModelWatcher(ModelSource models, Runnable onReloaded, Consumer<String> onFailure) {
    if (models.hasFile()) {
      thread.scheduleWithFixedDelay(
          () -> poll(models, onReloaded, onFailure), PERIOD_MS, PERIOD_MS, MILLISECONDS);
    }
  }

  @Override
  public void close() {
    thread.shutdown();
  }

  private static void poll(ModelSource models, Runnable onReloaded, Consumer<String> onFailure) {
    try {
      if (models.reloadIfChanged()) {
        onReloaded.run();
        log.info("model {} is now in service", Text.printable(models.get().name()));
      }
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      onFailure.accept(e.getMessage() + "; keeping model " + models.get().name());
    }
  }
}
