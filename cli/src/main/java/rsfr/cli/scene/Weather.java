package rsfr.cli.scene;

import rsfr.dsp.RadarWaveform;
import rsfr.dsp.sim.Clutter;

/** Kinds of clutter, with velocities that are typical of each. Levels are per pulse. */
public final class Weather {
  private Weather() {}

  /** Returns ground and trees that sway in the wind, in every gate. */
  public static Clutter ground(double levelDb) {
    return Clutter.of(levelDb).withVelocity(0, 0.2);
  }

  /** Returns a spiky sea that runs towards the radar, in every gate. */
  public static Clutter sea(double levelDb) {
    return Clutter.of(levelDb).withVelocity(-3, 1).withSpikiness(1);
  }

  /** Returns rain that blows away from the radar, over the middle third of the gates. */
  public static Clutter shower(double levelDb, RadarWaveform waveform) {
    int third = waveform.gateCount() / 3;
    return Clutter.of(levelDb).withVelocity(10, 2).inGates(third, waveform.gateCount() - third);
  }
}
