package rsfr.cli.scene;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(30)
class PacerTest {
  private static final long SECOND_NS = 1_000_000_000;

  private long nowNs;

  /** Its sleeps end early, as real ones may. */
  private final Pacer twice = new Pacer(2, () -> nowNs, sleepNs -> nowNs += (sleepNs + 1) / 2);

  @Test
  void returnsWhenTheSignalIsDue() throws InterruptedException {
    twice.awaitSignalTime(6);

    assertThat(nowNs).isEqualTo(3 * SECOND_NS);
  }

  @Test
  void catchesUpAfterAShortStallAndWritesOffALongOne() throws InterruptedException {
    nowNs = 14 * SECOND_NS / 10;
    twice.awaitSignalTime(2);
    twice.awaitSignalTime(4);
    assertThat(nowNs).isEqualTo(2 * SECOND_NS);

    nowNs = 60 * SECOND_NS;
    twice.awaitSignalTime(6);
    twice.awaitSignalTime(8);
    assertThat(nowNs).isEqualTo(61 * SECOND_NS);
  }

  @Test
  void anInterruptEndsTheWait() {
    Thread.currentThread().interrupt();

    assertThatThrownBy(() -> new Pacer(1).awaitSignalTime(3600))
        .isInstanceOf(InterruptedException.class);
  }
}
