package rsfr.server.internal.nats;

import java.util.stream.IntStream;
import rsfr.dsp.internal.detect.DetectionChain;

/** Consecutive blocks of one CPI. */
record Part(int firstBlock, int blockCount) {
  IntStream blocks() {
    return IntStream.range(firstBlock, firstBlock + blockCount);
  }

  int firstGateRead(DetectionChain chain) {
    return chain.firstGateRead(firstBlock);
  }

  /** Returns how many gates the blocks read: their own, and a few on each side. */
  int gatesRead(DetectionChain chain) {
    return chain.endGateRead(firstBlock + blockCount - 1) - firstGateRead(chain);
  }
}
