package rsfr.server.internal.warmup;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.Arrays;

/**
 * Tells when the JVM's compilers have little left to do. Their work is the processor time that no
 * Java thread used: the JVM's own count moves only when a compilation ends, which can take seconds.
 */
final class CompilerWatch {
  private static final Duration WINDOW = Duration.ofMillis(700);
  private static final double SETTLED_SHARE = 0.1;

  private final ThreadMXBean threads = ManagementFactory.getThreadMXBean();
  private long windowNs = System.nanoTime();
  private long processNs = processNs();
  private long javaNs = javaNs();

  /** Where the times cannot be read, the answer is always no. */
  boolean hasSettled() {
    if (System.nanoTime() - windowNs < WINDOW.toNanos()) {
      return false;
    }
    long processBeforeNs = processNs;
    long javaBeforeNs = javaNs;
    windowNs = System.nanoTime();
    processNs = processNs();
    javaNs = javaNs();
    long allNs = processNs - processBeforeNs;
    return allNs > 0 && allNs - (javaNs - javaBeforeNs) < SETTLED_SHARE * allNs;
  }

  private static long processNs() {
    return ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO).toNanos();
  }

  private long javaNs() {
    return threads.isThreadCpuTimeSupported()
        ? Arrays.stream(threads.getAllThreadIds()).map(threads::getThreadCpuTime).sum()
        : 0;
  }
}
