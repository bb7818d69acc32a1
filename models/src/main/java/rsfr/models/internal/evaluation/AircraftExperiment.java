package rsfr.models.internal.evaluation;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import rsfr.dsp.Cpi;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.internal.kernel.Grid;
import rsfr.dsp.internal.kernel.SparseCells;
import rsfr.dsp.internal.network.FixedCodeModel;
import rsfr.dsp.internal.search.Proposals;
import rsfr.dsp.internal.sparse.FixedCode;
import rsfr.dsp.sim.PointTarget;
import rsfr.dsp.sim.Simulator;
import rsfr.dsp.sparse.ComplexVector;
import rsfr.dsp.sparse.NetworkKind;
import rsfr.dsp.sparse.SparseSolver;
import rsfr.models.Pair;
import rsfr.models.internal.evaluation.Plots.PlotAxis;
import rsfr.models.internal.evaluation.Plots.PlotPoint;
import rsfr.models.internal.paper.RadarScenes;

/**
 * The paper's field test, simulated: an aircraft receding at 140 m/s, on the reference waveform and
 * its grid of 16 × 64 cells. Nothing refines the cells, as the detector would.
 */
public final class AircraftExperiment implements ExperimentOutcome {
  private static final RadarWaveform WAVEFORM = RadarWaveform.reference(1);
  private static final double SPEED_MPS = 140;
  private static final List<PointTarget> AIRCRAFT =
      List.of(
          new PointTarget(144.6, SPEED_MPS, 27),
          new PointTarget(147.3, SPEED_MPS, 24),
          new PointTarget(150.1, SPEED_MPS, 30),
          new PointTarget(152.7, SPEED_MPS, 25),
          new PointTarget(155.5, SPEED_MPS, 28));
  private static final int TUNING_SCENES = 50;
  private static final double LAMBDA_GUESS = 5;

  /** Each method is timed over so many iterations or layers, most of them after the JIT is done. */
  private static final int TIMED_ITERATIONS = 100_000;

  /**
   * A scatterer as one method, or the truth, has it.
   *
   * @param microseconds the median time of that method's recovery
   */
  public record Finding(
      String method, double rangeM, double velocityMps, long weights, double microseconds) {}

  private final Grid grid;
  private final List<Finding> findings = new ArrayList<>();
  private final Map<String, List<PlotPoint>> cellsByMethod = new LinkedHashMap<>();

  /** Runs the experiment. The seed decides the noise and the scatterers' phases. */
  public AircraftExperiment(long seed, ModelShelf shelf) throws IOException {
    String kind = NetworkKind.LISTA_TOEPLITZ.toString();
    FixedCodeModel model = shelf.take(kind, "fixed-code", FixedCodeModel::new);
    shelf.requireAllTaken();
    if (!model.code().suits(WAVEFORM)) {
      throw new IllegalArgumentException("the aircraft needs a model for the default waveform");
    }
    grid = model.code().grid();
    RadarScenes scenes = new RadarScenes(model.code());
    List<Pair> tuning = scenes.draw(new SplittableRandom(seed), TUNING_SCENES);
    ComplexVector y = echo(model.code(), seed);
    AIRCRAFT.forEach(part -> findings.add(new Finding("truth", part.rangeM(), SPEED_MPS, 0, 0)));
    for (RecoveryMethod method :
        List.of(
            RecoveryMethod.ista(scenes.dictionary()),
            RecoveryMethod.learned(kind, model.network()))) {
      SparseSolver solver = method.withLambda().apply(method.tunedLambda(LAMBDA_GUESS, tuning));
      Pair found = new Pair(y, solver.solve(y));
      Trials timed = Trials.run(solver, () -> found, TIMED_ITERATIONS / method.iterations());
      readScatterers(method, found.x(), timed.microseconds());
    }
  }

  @Override
  public List<Finding> rows() {
    return List.copyOf(findings);
  }

  @Override
  public String tables() {
    MarkdownTable scatterers = new MarkdownTable("Method", "Range (m)", "Velocity (m/s)");
    MarkdownTable costs = new MarkdownTable("Method", "Weights", "Cells not zero", "Microseconds");
    for (Finding f : findings) {
      scatterers.add(
          f.method(),
          MarkdownTable.cell("%.2f", f.rangeM()),
          MarkdownTable.cell("%.1f", f.velocityMps()));
    }
    cellsByMethod.forEach(
        (method, cells) ->
            findings.stream()
                .filter(f -> f.method().equals(method))
                .limit(1)
                .forEach(
                    f ->
                        costs.add(
                            method,
                            MarkdownTable.cell("%,d", f.weights()),
                            MarkdownTable.cell("%d", cells.size()),
                            MarkdownTable.cell("%,.0f", f.microseconds()))));
    return "A simulated aircraft, and each method's strongest scatterers\n\n"
        + scatterers
        + "\n"
        + costs;
  }

  @Override
  public void plot(Path prefix) throws IOException {
    double halfRangeM = WAVEFORM.rangeAmbiguityM() / 2;
    double speedMps = WAVEFORM.unambiguousSpeedMps();
    Plots.scenes(
        prefix.toString(),
        new PlotAxis("Velocity (m/s)", -speedMps, speedMps),
        new PlotAxis(
            "Range (m)", WAVEFORM.gateRangeM(0) - halfRangeM, WAVEFORM.gateRangeM(0) + halfRangeM),
        AIRCRAFT.stream().map(part -> new PlotPoint(SPEED_MPS, part.rangeM(), 1)).toList(),
        cellsByMethod);
  }

  /** Returns the gate's samples at a mean power of 1. */
  private static ComplexVector echo(FixedCode code, long seed) {
    Cpi cpi = new Cpi(WAVEFORM);
    int[] carriers = code.carriers().stream().mapToInt(Integer::intValue).toArray();
    new Simulator(WAVEFORM, seed).fill(cpi, carriers, AIRCRAFT);
    ComplexVector y = new ComplexVector(carriers.length);
    for (int pulse = 0; pulse < y.length(); pulse++) {
      y.add(pulse, cpi.samples(pulse)[0], cpi.samples(pulse)[1]);
    }
    return y.times(Math.sqrt(y.length() / y.energy()));
  }

  private void readScatterers(RecoveryMethod method, ComplexVector x, double microseconds) {
    SparseCells cells = new SparseCells(grid.cellCount());
    FixedCodeModel.collect(x, grid, cells);
    cellsByMethod.put(
        method.name(),
        IntStream.range(0, cells.count)
            .mapToObj(
                i ->
                    new PlotPoint(
                        velocityMps(grid.velocityAt(cells.velocityCell[i])),
                        rangeM(cells.rangeCell[i]),
                        Math.sqrt(cells.power(i))))
            .toList());
    Proposals proposals = new Proposals(grid, WAVEFORM.carrierCount());
    proposals.start(cells);
    List<Finding> strongest = new ArrayList<>();
    while (strongest.size() < AIRCRAFT.size() && proposals.next(cells)) {
      strongest.add(
          new Finding(
              method.name(),
              rangeM(proposals.range()),
              velocityMps(proposals.velocity()),
              method.weights(),
              microseconds));
    }
    strongest.sort(Comparator.comparingDouble(Finding::rangeM));
    findings.addAll(strongest);
  }

  private static double rangeM(double resolutionCells) {
    double centreM = WAVEFORM.gateRangeM(0);
    double fineM = resolutionCells * WAVEFORM.rangeResolutionM();
    return centreM + Math.IEEEremainder(fineM - centreM, WAVEFORM.rangeAmbiguityM());
  }

  private static double velocityMps(double resolutionCells) {
    return resolutionCells * WAVEFORM.velocityResolutionMps();
  }
}
