package rsfr.bench;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import rsfr.dsp.Cpi;
import rsfr.dsp.Detector;

/** What a detector found in each of some CPIs, and how long one took it on one thread. */
record TimedSpots(List<List<Spot>> byCpi, double msPerCpi) {
  /**
   * Runs over the CPIs again and again until the time is up. The earlier half of the passes warms
   * the JVM up, and the median of the later half counts.
   */
  static TimedSpots of(Detector detector, List<Cpi> cpis, Duration atLeast) {
    List<Long> passesNs = new ArrayList<>();
    List<List<Spot>> found;
    long endNs = System.nanoTime() + atLeast.toNanos();
    do {
      long startNs = System.nanoTime();
      found = cpis.stream().map(cpi -> Spot.of(detector.detect(cpi).detections())).toList();
      passesNs.add(System.nanoTime() - startNs);
    } while (System.nanoTime() - endNs < 0);
    List<Long> warmNs = passesNs.stream().skip(passesNs.size() / 2).sorted().toList();
    return new TimedSpots(found, warmNs.get(warmNs.size() / 2) / 1e6 / cpis.size());
  }
}
