package rsfr.files.internal.sigmf;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import rsfr.v1.PulseBatch;
import rsfr.v1.ServerMessage;

class ReadAheadTest {
  private final AtomicLong read = new AtomicLong();

  @Test
  void readsAheadWithinItsLimitAndFailsOnlyAfterTheLastMessage() throws Exception {
    // Room for three messages, with a fourth in the reader's hand.
    try (ReadAhead ahead = new ReadAhead(this::next, 1000)) {
      while (read.get() < 4) {
        Thread.sleep(1);
      }
      for (long pulse = 0; pulse < 20; pulse++) {
        assertThat(read.get()).isLessThanOrEqualTo(pulse + 4);
        assertThat(ahead.next(Duration.ofMinutes(1)).getBatch().getFirstPulse()).isEqualTo(pulse);
      }

      assertThatIOException()
          .isThrownBy(
              () -> {
                while (ahead.next(Duration.ofMillis(1)) == null) {}
              })
          .withMessage("lost");
    }
  }

  private ServerMessage next() throws IOException {
    if (read.get() == 20) {
      throw new IOException("lost");
    }
    var batch = PulseBatch.newBuilder().setFirstPulse(read.getAndIncrement());
    return ServerMessage.newBuilder().setBatch(batch).build();
  }
}
