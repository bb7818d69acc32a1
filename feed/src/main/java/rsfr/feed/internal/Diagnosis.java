package rsfr.feed.internal;

import java.util.List;

/** Says what is wrong with a feed, each thing once. Any thread may call. */
public final class Diagnosis {
  private final String feed;
  private volatile boolean clippingSaid;

  public Diagnosis(FeedSpec spec) {
    this.feed = spec.name();
  }

  /** Returns whether {@link #examine} would look at the CPI that was last decoded. */
  public boolean isDue(CpiDecoder decoded) {
    return decoded.samplesClipped() > 0 && !clippingSaid;
  }

  /** Looks at the CPI that was last decoded, if it is due, and returns what is news. */
  public synchronized List<Advice> examine(CpiDecoder decoded) {
    if (!isDue(decoded)) {
      return List.of();
    }
    clippingSaid = true;
    return List.of(
        new Advice(Advice.Fault.CLIPPING, feed + " clips; try a lower gain in the receiver"));
  }
}
