package rsfr.dsp;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import org.junit.jupiter.api.Test;
import rsfr.dsp.sim.Loads;
import rsfr.dsp.sim.Simulator;

/** What the JIT makes of vector code depends on its flags and its past, so this has its own JVM. */
class AllocationTest {
  private static final int GATES = 200;
  private static final long ONE_OBJECT_A_GATE_BYTES = 16L * GATES;

  @Test
  void withTheLaunchersFlagsItAllocatesForDetectionsAloneAndNotForGates() throws Exception {
    String output = ChildJvm.run(SteadyState.class, "@../cli/src/main/dist/conf/jvm.options");

    String bytes = output.strip().substring(output.strip().lastIndexOf('\n') + 1);
    assertThat(Long.parseLong(bytes)).as("bytes for one CPI").isLessThan(ONE_OBJECT_A_GATE_BYTES);
  }

  /**
   * Until the JIT has compiled them, vectors are objects; so this waits for that, and no longer.
   */
  static final class SteadyState {
    public static void main(String[] args) {
      var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
      var waveform = RadarWaveform.reference(GATES);
      var targets = Loads.reference(waveform, 1).points().subList(0, 3);
      Cpi cpi = new Simulator(waveform, 2).next(targets);
      var detector = new Detector(waveform, DetectorSettings.DEFAULTS);
      long deadlineNs = System.nanoTime() + 150_000_000_000L;
      long bytes;
      do {
        long before = threads.getCurrentThreadAllocatedBytes();
        detector.detect(cpi);
        bytes = threads.getCurrentThreadAllocatedBytes() - before;
      } while (bytes >= ONE_OBJECT_A_GATE_BYTES && System.nanoTime() < deadlineNs);
      System.out.println(bytes);
    }

    private SteadyState() {}
  }
}
