package rsfr.server.internal.publish;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rsfr.server.internal.publish.HeldFrames.Entry;
import rsfr.v1.Gap;

class HeldFramesTest {
  private static final int[] SIZES = {1, 40, 4095, 4096, 4097, 9000, 32 << 10, (32 << 10) + 1};

  /** Two logs share the pages, so that one that wrote to a page it gave back would be caught. */
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void holdsWhatASortedMapHoldsAndReusesItsPages(long seed) {
    var random = new Random(seed);
    var pages = new Pages();
    Pair[] logs = {new Pair(pages), new Pair(pages)};
    for (int step = 0; step < 3000; step++) {
      Pair log = logs[random.nextInt(2)];
      log.add(random);
      if (log.map.size() > 30 || random.nextInt(50) == 0) {
        log.trim(random.nextInt(8) == 0 ? Long.MAX_VALUE : random.nextInt(100_000));
      }
      log.check(log.nextCpi - 1 - random.nextInt(60));
    }
    assertThat(pages.bytes()).isLessThanOrEqualTo(2 * 32 * HeldFrames.MAX_PAGED_BYTES);
  }

  private static final class Pair {
    final HeldFrames held;
    final TreeMap<Long, Entry> map = new TreeMap<>();
    long nextCpi = 1L << 40;

    Pair(Pages pages) {
      held = new HeldFrames(pages);
    }

    void add(Random random) {
      byte[] frame = new byte[SIZES[random.nextInt(SIZES.length)]];
      random.nextBytes(frame);
      var entry =
          random.nextInt(4) == 0
              ? new Entry(nextCpi, 1 + random.nextInt(5), Gap.Cause.CAUSE_OVERLOAD, frame)
              : new Entry(nextCpi, 1, null, frame);
      held.add(entry);
      map.put(nextCpi, entry);
      nextCpi += entry.count();
    }

    void trim(long wantedBytes) {
      long freed = 0;
      while (freed < wantedBytes && !map.isEmpty()) {
        freed += map.pollFirstEntry().getValue().bytes();
      }
      assertThat(held.trim(wantedBytes)).isEqualTo(freed);
      assertThat(held.isEmpty()).isEqualTo(map.isEmpty());
    }

    void check(long cpi) {
      Map.Entry<Long, Entry> floor = map.floorEntry(cpi);
      Entry found = held.find(cpi);
      if (floor == null) {
        assertThat(found).isNull();
        return;
      }
      Entry expected = floor.getValue();
      assertThat(found)
          .extracting(Entry::firstCpi, Entry::count, Entry::cause)
          .containsExactly(expected.firstCpi(), expected.count(), expected.cause());
      assertThat(found.frame()).isEqualTo(expected.frame());
    }
  }
}
