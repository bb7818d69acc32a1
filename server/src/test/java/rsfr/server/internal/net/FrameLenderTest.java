package rsfr.server.internal.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import rsfr.feed.internal.LimitException;
import rsfr.server.internal.feed.MemoryPool;
import rsfr.server.internal.net.FrameLender.Loan;

class FrameLenderTest {
  private final MemoryPool feeds = new MemoryPool(100);
  private final FrameLender lender = new FrameLender(new MemoryPool(10), feeds);

  @Test
  void aBorrowerThatComesStraightBackGoesBehindOneThatWaits() {
    Loan held = lend("busy", 60);
    assertThat(lend("waiting", 60)).isNull();

    lender.repay(held);

    assertThat(lend("busy", 60)).isNull();
    assertThat(lend("waiting", 60)).isNotNull();
  }

  @Test
  void aWaiterBothersNobodyInAPoolThatIsTooSmallForIt() {
    Loan large = lend("large", 60);
    assertThat(lend("waiting", 60)).isNull();

    Loan small = lend("small", 5);

    assertThat(lender.isWantedBack(small)).isFalse();
    assertThat(lender.isWantedBack(large)).isTrue();
    lender.withdraw("waiting");
    assertThat(lender.isWantedBack(large)).isFalse();
  }

  @Test
  void aWaiterIsRefusedOnceFeedsHaveTakenWhatItWaitedFor() {
    Loan held = lend("first", 50);
    assertThat(lend("waiting", 60)).isNull();

    feeds.reserve(41, "a feed");

    assertThatThrownBy(() -> lend("waiting", 60)).isInstanceOf(LimitException.class);
    assertThat(lender.isWantedBack(held)).isFalse();
  }

  private Loan lend(String borrower, long bytes) {
    return lender.tryLend(borrower, bytes, "a frame");
  }
}
