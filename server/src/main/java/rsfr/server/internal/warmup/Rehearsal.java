package rsfr.server.internal.warmup;

import java.io.Closeable;
import java.io.IOException;
import java.util.function.BooleanSupplier;

/** One way through the code that is to be compiled. It must leave no trace in the real service. */
public interface Rehearsal extends Closeable {
  /** Takes a scene's CPIs through the code, or as many as there is time for. */
  void play(WarmUpScene scene, BooleanSupplier timeIsUp) throws IOException;

  @Override
  default void close() {}
}
