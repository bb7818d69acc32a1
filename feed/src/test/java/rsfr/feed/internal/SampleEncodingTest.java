package rsfr.feed.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SampleEncodingTest {
  @Test
  void decodesIntegersAndCountsTheSamplesWithIOrQAtFullScale() {
    short[] edges = {-32768, -32767, -16384, -1, 0, 1, 16384, 32766, 32767};
    var random = new Random(1);
    for (int samples = 1; samples < 200; samples++) {
      var bytes = ByteBuffer.allocate(4 * samples + 8).order(ByteOrder.LITTLE_ENDIAN);
      bytes.putInt(0x7FFF7FFF);
      float[] wanted = new float[2 * samples];
      int clipped = 0;
      for (int i = 0; i < wanted.length; i += 2) {
        short first = edges[random.nextInt(edges.length)];
        short second = edges[random.nextInt(edges.length)];
        bytes.putShort(first).putShort(second);
        wanted[i] = first;
        wanted[i + 1] = second;
        clipped += Math.max(first, second) == 32767 || Math.min(first, second) == -32768 ? 1 : 0;
      }
      bytes.putInt(0x7FFF7FFF);
      float[] iq = new float[wanted.length];

      assertThat(SampleEncoding.CI16_LE.decode(bytes.array(), 4, iq)).isEqualTo(clipped);
      assertThat(iq).isEqualTo(wanted);
    }
  }
}
