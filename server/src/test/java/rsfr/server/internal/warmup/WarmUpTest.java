package rsfr.server.internal.warmup;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;
import rsfr.dsp.Model;
import rsfr.server.internal.compute.LocalComputer;
import rsfr.server.internal.compute.Workers;
import rsfr.server.internal.feed.Engine;

class WarmUpTest {
  @Test
  void aFailureEndsTheWarmUpAndNothingElse() {
    List<String> calls = new ArrayList<>();
    var failing =
        new Rehearsal() {
          @Override
          public void play(WarmUpScene scene, BooleanSupplier timeIsUp) throws IOException {
            calls.add("play");
            throw new IOException("as the test asked");
          }

          @Override
          public void close() {
            calls.add("close");
          }
        };

    WarmUp.run(() -> failing, Duration.ofHours(1));

    assertThat(calls).containsExactly("play", "close");
  }

  /** The real warm-up only logs a failure, so this is what notices a scene that is refused. */
  @Test
  void theServerTakesEveryScene() throws IOException {
    var loops = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
    Model model = Model.pretrained();
    try (var workers = new Workers(2);
        var rehearsal =
            new SocketRehearsal(new Engine(workers, new LocalComputer(2), () -> model), loops)) {
      for (WarmUpScene scene : WarmUpScene.all()) {
        var cpis = new AtomicInteger();
        rehearsal.play(scene, () -> cpis.incrementAndGet() > 1);
        assertThat(cpis).hasValue(2);
      }
    } finally {
      loops.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
    }
  }
}
