package rsfr.dsp;

import java.util.List;

/** All that the detector found in one CPI. Immutable. Later releases may add to it. */
public final class Findings {
  private final CpiResult result;
  private final List<Detection> unresolved;
  private final List<Detection> faint;

  private Findings(CpiResult result, List<Detection> unresolved, List<Detection> faint) {
    this.result = result;
    this.unresolved = List.copyOf(unresolved);
    this.faint = List.copyOf(faint);
  }

  /** Returns findings that hold this result and nothing else. */
  public static Findings of(CpiResult result) {
    return new Findings(result, List.of(), List.of());
  }

  public Findings withUnresolved(List<Detection> peaks) {
    return new Findings(result, peaks, faint);
  }

  public Findings withFaint(List<Detection> candidates) {
    return new Findings(result, unresolved, candidates);
  }

  /** Returns the scatterers that passed the test, and the counts of pulses and gates. */
  public CpiResult result() {
    return result;
  }

  /**
   * Returns the strongest peak of each gate that clearly holds an echo but gave no scatterer,
   * strongest first.
   */
  public List<Detection> unresolved() {
    return unresolved;
  }

  /**
   * Returns the peaks that fell short of the false-alarm rate but passed {@link
   * DetectorSettings#withFaintRate}, strongest first. Most are noise: they are for a tracker.
   */
  public List<Detection> faint() {
    return faint;
  }
}
