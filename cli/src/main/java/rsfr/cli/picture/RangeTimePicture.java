package rsfr.cli.picture;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import rsfr.cli.picture.Sheet.Lettering;
import rsfr.cli.picture.Sheet.Point;
import rsfr.v1.DetectionReport;
import rsfr.v1.Track;

/**
 * Each track's range against time, dashed where it coasts. As a run grows, its points are thinned
 * and its briefest tracks are left out, so memory stays bounded.
 */
public final class RangeTimePicture extends Picture {
  private static final int MAX_TRAILS = 8192;
  private static final int MAX_POINTS_PER_TRAIL = 256;

  /** With more tracks than this, their ids would hide them. */
  private static final int MAX_LABELS = 40;

  /** Okabe and Ito's colours, which colour-blind readers can tell apart. */
  private static final List<Integer> COLOURS =
      List.of(0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x000000);

  private record Name(String feed, long run, long id) {
    Name(DetectionReport report, Track track) {
      this(report.getFeed(), report.getRun(), track.getId());
    }
  }

  private record Fix(double timeS, double rangeM, boolean coasting) {}

  /** A track's fixes: every so many, and the latest. */
  private static final class Trail {
    final List<Fix> fixes = new ArrayList<>();
    final double bornS;
    long count;
    long stride = 1;

    Trail(double bornS) {
      this.bornS = bornS;
    }

    void add(Fix fix) {
      if (count > 0 && (count - 1) % stride != 0) {
        fixes.remove(fixes.size() - 1);
      }
      fixes.add(fix);
      count++;
      if (fixes.size() > MAX_POINTS_PER_TRAIL && (count - 1) % stride == 0) {
        List<Fix> dense = List.copyOf(fixes);
        fixes.clear();
        for (int i = 0; i < dense.size(); i += 2) {
          fixes.add(dense.get(i));
        }
        stride *= 2;
      }
    }
  }

  private final String title;
  private final Map<Name, Trail> trails = new LinkedHashMap<>();
  private final Map<String, Double> lagSByFeed = new HashMap<>();
  private long startUnixNs;
  private double endS;
  private long cpis;
  private long leftOut;

  public RangeTimePicture(String title) {
    this.title = title;
  }

  @Override
  public void add(DetectionReport report) {
    startUnixNs = cpis++ == 0 ? report.getTimeUnixNs() : startUnixNs;
    double timeS = signalTimeS(report);
    endS = Math.max(endS, timeS);
    for (Track track : report.getTracksList()) {
      trails
          .computeIfAbsent(new Name(report, track), name -> new Trail(timeS - track.getAgeS()))
          .add(new Fix(timeS, track.getRangeM(), track.getCoasting()));
    }
    if (trails.size() > MAX_TRAILS) {
      leaveOutBriefest(timeS);
    }
  }

  @Override
  public String summary() {
    long tracks = trails.size() + leftOut;
    return tracks + (tracks == 1 ? " track in " : " tracks in ") + cpis + " CPIs";
  }

  @Override
  void draw(Sheet sheet) {
    DoubleSummaryStatistics ranges = statistics(Fix::rangeM);
    double nearM = trails.isEmpty() ? 0 : ranges.getMin();
    double farM = trails.isEmpty() ? 0 : ranges.getMax();
    double marginM = Math.max(1, (farM - nearM) / 20);
    double startS = Math.min(0, statistics(Fix::timeS).getMin());
    Axes axes = Axes.of(startS, endS > startS ? endS : 1, nearM - marginM, farM + marginM);
    String omitted = leftOut == 0 ? "" : ", without the briefest " + leftOut;
    axes.draw(
        sheet, title, summary() + omitted + "; dashed while coasting", "Time (s)", "Range (m)");
    int index = 0;
    for (Map.Entry<Name, Trail> trail : trails.entrySet()) {
      int colour = COLOURS.get(index++ % COLOURS.size());
      Point end = drawTrail(sheet, axes, trail.getValue().fixes, colour);
      if (trails.size() <= MAX_LABELS) {
        String id = Long.toString(trail.getKey().id());
        sheet.text(new Point(end.x() + 6, end.y() + 4), Lettering.LEFT, colour, id);
      }
    }
  }

  /**
   * Goes by a known track's age, where there is one. A report's time may be that of its arrival,
   * and every stall of the feed would then bend the trails.
   */
  private double signalTimeS(DetectionReport report) {
    double reportedS = (double) (report.getTimeUnixNs() - startUnixNs) / 1e9;
    for (Track track : report.getTracksList()) {
      Trail known = trails.get(new Name(report, track));
      if (known != null) {
        lagSByFeed.put(report.getFeed(), reportedS - (known.bornS + track.getAgeS()));
        break;
      }
    }
    return reportedS - lagSByFeed.getOrDefault(report.getFeed(), 0.0);
  }

  /** Returns where the trail ends. */
  private static Point drawTrail(Sheet sheet, Axes axes, List<Fix> fixes, int colour) {
    List<Point> points = fixes.stream().map(fix -> axes.at(fix.timeS(), fix.rangeM())).toList();
    int from = 0;
    for (int i = 1; i < fixes.size(); i++) {
      boolean coasting = fixes.get(from).coasting();
      if (i == fixes.size() - 1 || fixes.get(i).coasting() != coasting) {
        sheet.line(points.subList(from, i + 1), colour, 2, coasting);
        from = i;
      }
    }
    Point end = points.get(points.size() - 1);
    sheet.dot(end, 2, colour);
    return end;
  }

  private DoubleSummaryStatistics statistics(ToDoubleFunction<Fix> value) {
    return trails.values().stream()
        .flatMap(trail -> trail.fixes.stream())
        .mapToDouble(value)
        .summaryStatistics();
  }

  /** Halves the trails. Those that go on at this time are the last to be left out. */
  private void leaveOutBriefest(double timeS) {
    List<Name> briefest =
        trails.entrySet().stream()
            .sorted(
                Map.Entry.comparingByValue(
                    Comparator.<Trail, Boolean>comparing(
                            trail -> trail.fixes.get(trail.fixes.size() - 1).timeS() == timeS)
                        .thenComparingLong(trail -> trail.count)))
            .limit(MAX_TRAILS / 2)
            .map(Map.Entry::getKey)
            .toList();
    briefest.forEach(trails::remove);
    leftOut += briefest.size();
  }
}
