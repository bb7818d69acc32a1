package rsfr.dsp.track;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import rsfr.dsp.Detection;
import rsfr.dsp.Findings;

/** The peaks of one CPI, ready to be found by range. A reusable buffer. */
final class Look {
  /** Of each kind of peak, only so many of the strongest are tracked. */
  static final int MAX_PEAKS = 16_384;

  /** However uncertain a track is, it weighs only so many peaks either side of its range. */
  private static final int MAX_NEIGHBOURS = 256;

  private final TrackScales scales;
  private final List<Sighting> strongestFirst = new ArrayList<>();
  private final List<Sighting> byRange = new ArrayList<>();

  Look(TrackScales scales) {
    this.scales = scales;
  }

  void load(Findings findings) {
    strongestFirst.clear();
    add(findings.result().detections(), false);
    add(findings.unresolved(), true);
    add(findings.faint(), true);
    byRange.clear();
    byRange.addAll(strongestFirst);
    byRange.sort(Comparator.comparingDouble(sighting -> sighting.rangeM));
  }

  List<Sighting> strongestFirst() {
    return strongestFirst;
  }

  List<Sighting> byRange() {
    return byRange;
  }

  /** Returns the index in {@link #byRange} of the first peak at or beyond a range. */
  int indexOf(double rangeM) {
    return Sorted.firstAtLeast(byRange, sighting -> sighting.rangeM, rangeM);
  }

  /** Lets a track weigh each peak within a distance of a range. */
  void offer(TrackFile track, double rangeM, double withinM) {
    int middle = indexOf(rangeM);
    int end = Math.min(byRange.size(), middle + MAX_NEIGHBOURS);
    for (int i = middle; i < end && byRange.get(i).rangeM <= rangeM + withinM; i++) {
      track.weigh(byRange.get(i));
    }
    int first = Math.max(0, middle - MAX_NEIGHBOURS);
    for (int i = middle - 1; i >= first && byRange.get(i).rangeM >= rangeM - withinM; i--) {
      track.weigh(byRange.get(i));
    }
  }

  /** Returns the id of the track that holds each of the detections that were loaded, or zero. */
  long[] trackIds(List<Detection> detections) {
    long[] ids = new long[detections.size()];
    int next = 0;
    for (int i = 0; i < Math.min(ids.length, MAX_PEAKS); i++) {
      TrackFile owner =
          Sighting.isUsable(detections.get(i)) ? strongestFirst.get(next++).owner : null;
      ids[i] = owner == null ? 0 : owner.id();
    }
    return ids;
  }

  private void add(List<Detection> peaks, boolean faint) {
    for (int i = 0; i < Math.min(peaks.size(), MAX_PEAKS); i++) {
      if (Sighting.isUsable(peaks.get(i))) {
        strongestFirst.add(new Sighting(peaks.get(i), faint, scales));
      }
    }
  }
}
