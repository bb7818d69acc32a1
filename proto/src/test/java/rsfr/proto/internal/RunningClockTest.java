package rsfr.proto.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class RunningClockTest {
  @Test
  void followsRealTimeButCountsAStallAsOneStep() {
    var realNs = new AtomicLong(Long.MAX_VALUE - 50);
    var clock = new RunningClock(Duration.ofNanos(100), realNs::get);

    LongStream readings =
        LongStream.of(30, 100, 1_000_000, 5)
            .map(
                passedNs -> {
                  realNs.addAndGet(passedNs);
                  return clock.nowNs();
                });

    assertThat(readings).containsExactly(30L, 130L, 230L, 235L);
  }
}
