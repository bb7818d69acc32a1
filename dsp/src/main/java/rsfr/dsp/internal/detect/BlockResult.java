package rsfr.dsp.internal.detect;

import java.util.List;
import rsfr.dsp.Detection;
import rsfr.dsp.internal.search.GateDetection;

/** What one block of gates held, before merging across gates, and the time that each stage took. */
public record BlockResult(
    List<GateDetection> detections,
    List<Detection> unresolved,
    List<Detection> faint,
    int gatesUnfinished,
    long screenNs,
    long networkNs,
    long refineNs) {

  public BlockResult {
    detections = List.copyOf(detections);
    unresolved = List.copyOf(unresolved);
    faint = List.copyOf(faint);
  }

  /** Makes a result with no unresolved or faint peaks. */
  public BlockResult(
      List<GateDetection> detections,
      int gatesUnfinished,
      long screenNs,
      long networkNs,
      long refineNs) {
    this(detections, List.of(), List.of(), gatesUnfinished, screenNs, networkNs, refineNs);
  }
}
