package rsfr.cli;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;

/** Runs a command that only SIGTERM or Ctrl-C ends. */
final class Daemon {
  interface Starter {
    /** Starts the service, and returns what stops it. */
    Runnable start() throws IOException;
  }

  private Daemon() {}

  /** A service that is still starting has accepted no work, so a signal then ends it at once. */
  static int runUntilStopped(Starter starter) throws IOException, InterruptedException {
    var close = new CompletableFuture<Runnable>();
    var hook = new Thread(() -> stop(close.getNow(() -> {})), "rsfr-stop");
    Runtime.getRuntime().addShutdownHook(hook);
    try {
      close.complete(starter.start());
    } catch (IOException | RuntimeException | Error e) {
      Runtime.getRuntime().removeShutdownHook(hook); // It would turn the failure into status 0.
      throw e;
    }
    Thread.currentThread().join();
    return 0;
  }

  /** A stop that was asked for is a success, but the JVM would exit with the signal's number. */
  private static void stop(Runnable close) {
    close.run();
    Runtime.getRuntime().halt(0);
  }
}
