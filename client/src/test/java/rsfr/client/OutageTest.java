package rsfr.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class OutageTest {
  @Test
  void timeInWhichNobodyDialledDoesNotUseUpTheRetries() throws Exception {
    var dials = new AtomicInteger();
    Outage.Dialer refused =
        () -> {
          throw new IOException("dial " + dials.incrementAndGet());
        };
    Endpoint server = Endpoint.of("127.0.0.1", 1).withRetryFor(Duration.ofMillis(1100));
    var outage = new Outage(server, refused, new CountDownLatch(1), new IOException("lost"));
    Thread.sleep(1200);

    assertThat(outage.reconnect(0)).isNull();
    assertThat(dials).hasValue(1);
    assertThatThrownBy(() -> outage.reconnect(Long.MAX_VALUE)).hasMessageStartingWith("dial ");
  }
}
