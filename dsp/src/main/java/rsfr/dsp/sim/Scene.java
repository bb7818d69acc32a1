package rsfr.dsp.sim;

import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** What a simulated radar meets in one CPI. Immutable: start from {@link #EMPTY}. */
public final class Scene {
  /** Nothing but noise. */
  public static final Scene EMPTY = new Scene(new Contents());

  /** No sample overflows at this level. */
  private static final double MAX_LEVEL_DB = 300;

  /** Never changed once a scene holds it. */
  private static final class Contents {
    List<PointTarget> points = List.of();
    List<Body> bodies = List.of();
    List<Clutter> clutter = List.of();
    int jammedCarriers;
    double jammingDb;
    double phaseNoiseRad;
    boolean spreadsEchoes;
  }

  private final Contents contents;

  private Scene(Contents contents) {
    this.contents = contents;
  }

  /** Sets the lone scatterers, whose phases are drawn afresh in each CPI. */
  public Scene withPoints(List<PointTarget> points) {
    return with(copy -> copy.points = List.copyOf(points));
  }

  public Scene withBodies(List<Body> bodies) {
    return with(copy -> copy.bodies = List.copyOf(bodies));
  }

  /** Adds one kind of clutter to those that the scene has. */
  public Scene plusClutter(Clutter kind) {
    return with(
        copy -> copy.clutter = Stream.concat(copy.clutter.stream(), Stream.of(kind)).toList());
  }

  /**
   * Sets a jammer that puts noise into every gate, on carriers that it picks afresh in each CPI.
   *
   * @param levelDb how far its noise stands above the receiver's
   */
  public Scene withJamming(int carriers, double levelDb) {
    requireNotNegative("the number of jammed carriers", carriers);
    requireLevel("the jamming's level", levelDb);
    return with(
        copy -> {
          copy.jammedCarriers = carriers;
          copy.jammingDb = levelDb;
        });
  }

  /** Sets the standard deviation of the oscillator's phase, which all gates of a pulse share. */
  public Scene withPhaseNoiseRad(double stdRad) {
    return with(copy -> copy.phaseNoiseRad = requireNotNegative("the phase noise", stdRad));
  }

  /**
   * Sets whether a scatterer shows in the two gates around it, as it does behind a pulse one gate
   * wide, and not only in the nearest. Its amplitude {@code d} gates away is {@code sin(πd)/(πd)}.
   */
  public Scene withEchoesSpread(boolean spread) {
    return with(copy -> copy.spreadsEchoes = spread);
  }

  public List<PointTarget> points() {
    return contents.points;
  }

  public List<Body> bodies() {
    return contents.bodies;
  }

  List<Clutter> clutter() {
    return contents.clutter;
  }

  int jammedCarriers() {
    return contents.jammedCarriers;
  }

  double jammingDb() {
    return contents.jammingDb;
  }

  double phaseNoiseRad() {
    return contents.phaseNoiseRad;
  }

  boolean spreadsEchoes() {
    return contents.spreadsEchoes;
  }

  static double requireNotNegative(String what, double value) {
    if (!(value >= 0 && Double.isFinite(value))) {
      throw new IllegalArgumentException(
          what + " must be finite and not negative, but is " + value);
    }
    return value;
  }

  static double requireLevel(String what, double levelDb) {
    if (!(levelDb <= MAX_LEVEL_DB)) {
      throw new IllegalArgumentException(
          what + " must be at most " + MAX_LEVEL_DB + " dB, but is " + levelDb);
    }
    return levelDb;
  }

  private Scene with(Consumer<Contents> change) {
    var copy = new Contents();
    copy.points = contents.points;
    copy.bodies = contents.bodies;
    copy.clutter = contents.clutter;
    copy.jammedCarriers = contents.jammedCarriers;
    copy.jammingDb = contents.jammingDb;
    copy.phaseNoiseRad = contents.phaseNoiseRad;
    copy.spreadsEchoes = contents.spreadsEchoes;
    change.accept(copy);
    return new Scene(copy);
  }
}
