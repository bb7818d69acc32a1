package rsfr.server.internal.dashboard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import rsfr.server.internal.dashboard.Frame.Health;

class FeedHistoryTest {
  private final FakeFeed feed = new FakeFeed("north");
  private final FeedHistory history = new FeedHistory(feed, 0);
  private long nowS;

  @Test
  void givesTheExactQuantilesOfEachSecond() {
    feed.report(1, 9);
    feed.report(100, 0.5);
    feed.report(99, 2);
    passSecond();
    feed.report(1, 1);
    passSecond();

    assertThat(history.detail().history())
        .containsExactly(
            new Frame.LatencySecond(1, 0.5f, 2f, 9f), new Frame.LatencySecond(2, 1f, 1f, 1f));
  }

  @Test
  void loadCountsComputingAndNotWaiting() {
    feed.report(300, 1);
    Frame.FeedCard summary = passSecond();

    assertThat(summary.cpisPerS()).isEqualTo(300);
    assertThat(summary.load()).isEqualTo(0.15);
    assertThat(history.detail().stagesMs()).contains(entry("network", 1.0), entry("assembly", 3.0));
  }

  @Test
  void healthFollowsTheLastFewSeconds() {
    assertThat(passSecond().health()).isEqualTo(Health.STARTING);
    feed.report(100, 1);
    assertThat(passSecond().health()).isEqualTo(Health.KEEPING_UP);
    feed.report(5, 4);
    assertThat(passSecond().health()).isEqualTo(Health.LATE);
    feed.skipped = 7;
    assertThat(passSecond().health()).isEqualTo(Health.BEHIND);

    for (int second = 0; second < FeedHistory.WINDOW_S; second++) {
      feed.report(100, 1);
      passSecond();
    }
    assertThat(history.summary(2).health()).isEqualTo(Health.KEEPING_UP);
    assertThat(history.summary(2).gaps()).containsExactly(entry("overload", 7L));
  }

  @Test
  void aQuietFeedIsSilentUnlessTheServerIsHoldingItBack() {
    feed.idle = Duration.ofSeconds(3);
    assertThat(passSecond().health()).isEqualTo(Health.SILENT);
    assertThat(history.detail().history())
        .containsExactly(new Frame.LatencySecond(1, null, null, null));

    feed.queueDepth = 8;
    assertThat(passSecond().health()).isEqualTo(Health.BEHIND);
  }

  @Test
  void clippingIsAShareOfTheLatestSamples() {
    feed.report(10, 1);
    feed.samplesClipped = 640;
    passSecond();
    assertThat(history.detail().clippedShare()).isEqualTo(0.01);

    for (int second = 0; second < FeedHistory.WINDOW_S; second++) {
      feed.report(10, 1);
      passSecond();
    }
    assertThat(history.detail().clippedShare()).isZero();
  }

  @Test
  void keepsThreeMinutes() {
    for (int second = 0; second < 1000; second++) {
      feed.report(1, 1);
      passSecond();
    }

    assertThat(history.detail().history()).hasSize(180);
  }

  private Frame.FeedCard passSecond() {
    nowS++;
    history.sample(nowS * 1_000_000_000, nowS);
    return history.summary(2);
  }
}
