package rsfr.models.internal.agile;

import java.util.SplittableRandom;
import rsfr.dsp.internal.kernel.Grid;

/** The scenes that an agile network learns from. */
public interface AgileScenes {
  String description();

  /** Returns the grid cells to a resolution cell, on each axis. */
  int oversampling();

  /** Draws one hop code, and so many gates seen through it. */
  Batch draw(SplittableRandom random, int size);

  /**
   * Gates that share a dictionary. The network should map each row of {@code samples} to an {@code
   * x} for which {@code readout·x} is that row of {@code wanted}.
   *
   * @param effectivePulses how many pulses' worth of an echo the whitening lets through
   * @param dictionary pulses × cells, whitened, with its columns scaled
   * @param samples gates × pulses, whitened
   * @param readout values × cells
   * @param wanted gates × values
   */
  record Batch(
      Grid grid,
      int carrierCount,
      double effectivePulses,
      Table dictionary,
      Table samples,
      Table readout,
      Table wanted) {
    /** Makes a batch in white noise. */
    public Batch(
        Grid grid, int carrierCount, Table dictionary, Table samples, Table readout, Table wanted) {
      this(grid, carrierCount, dictionary.rows, dictionary, samples, readout, wanted);
    }
  }

  /** A complex matrix in row-major order. */
  final class Table {
    final int rows;
    final int columns;
    final float[] re;
    final float[] im;

    public Table(int rows, int columns) {
      this.rows = rows;
      this.columns = columns;
      re = new float[rows * columns];
      im = new float[rows * columns];
    }

    public void add(int row, int column, double valueRe, double valueIm) {
      re[row * columns + column] += (float) valueRe;
      im[row * columns + column] += (float) valueIm;
    }
  }
}
