package rsfr.dsp.track;

import java.util.List;

/** What the tracker knows after one CPI. Immutable. Later releases may add to it. */
public final class TrackUpdate {
  private final List<TrackEstimate> tracks;
  private final long[] trackOfDetection;

  TrackUpdate(List<TrackEstimate> tracks, long[] trackOfDetection) {
    this.tracks = List.copyOf(tracks);
    this.trackOfDetection = trackOfDetection;
  }

  /** Returns every confirmed track at the CPI's time, in the order of their ids. */
  public List<TrackEstimate> tracks() {
    return tracks;
  }

  /** Returns the id of the track that holds the CPI's detection of this index, or zero. */
  public long trackOf(int detection) {
    return trackOfDetection[detection];
  }
}
