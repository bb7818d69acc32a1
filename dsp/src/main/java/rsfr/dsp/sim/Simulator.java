package rsfr.dsp.sim;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import rsfr.dsp.Cpi;
import rsfr.dsp.RadarWaveform;

/**
 * Makes CPIs on the exact echo model, in complex Gaussian noise of power 1. The same seed gives the
 * same CPIs. For one thread at a time.
 */
public final class Simulator {
  private final RadarWaveform waveform;
  private final SplittableRandom random;
  private final float[] noise;
  private final ClutterSource clutter;

  public Simulator(RadarWaveform waveform, long seed) {
    this.waveform = waveform;
    this.random = new SplittableRandom(seed);
    this.noise = new float[2 * waveform.gateCount()];
    this.clutter = new ClutterSource(waveform, random);
  }

  /** Returns a CPI with a new hop code, and each target in the gate nearest to it. */
  public Cpi next(List<PointTarget> targets) {
    return next(Scene.EMPTY.withPoints(targets));
  }

  /** Returns a CPI of this scene, with a new hop code. */
  public Cpi next(Scene scene) {
    Cpi cpi = new Cpi(waveform);
    fill(cpi, nextCode(), scene);
    return cpi;
  }

  /** Returns a random hop code that uses the carriers as evenly as it can. */
  public int[] nextCode() {
    int carriers = waveform.carrierCount();
    int[] carrierOrder = permutation(carriers);
    int[] code = permutation(waveform.pulsesPerCpi());
    for (int pulse = 0; pulse < code.length; pulse++) {
      code[pulse] = carrierOrder[code[pulse] % carriers];
    }
    return code;
  }

  /** Overwrites a CPI with noise and targets. Targets beyond the gates leave no echo. */
  public void fill(Cpi cpi, int[] code, List<PointTarget> targets) {
    fill(cpi, code, Scene.EMPTY.withPoints(targets));
  }

  /**
   * Overwrites a CPI's samples with noise and a scene. Its time offsets stay, and are honoured.
   *
   * @param code each pulse's carrier, or {@link Cpi#MISSING}
   */
  public void fill(Cpi cpi, int[] code, Scene scene) {
    fillWithNoise(cpi, code, scene);
    for (PointTarget point : scene.points()) {
      if (isHeard(point, scene)) {
        addScatterer(cpi, point, random.nextDouble(2 * Math.PI), scene);
      }
    }
    for (Body body : scene.bodies()) {
      List<PointTarget> scatterers = body.scatterers();
      for (int i = 0; i < scatterers.size(); i++) {
        if (isHeard(scatterers.get(i), scene)) {
          addScatterer(cpi, scatterers.get(i), body.parts().get(i).phaseRad(), scene);
        }
      }
    }
    for (Clutter kind : scene.clutter()) {
      clutter.add(cpi, kind);
    }
    if (scene.phaseNoiseRad() > 0) {
      addPhaseNoise(cpi, scene.phaseNoiseRad());
    }
  }

  /** Adds a target's echo to one gate, scaled by that gate's response to it. */
  public static void addEcho(
      Cpi cpi, int gate, PointTarget target, double response, double phaseRad) {
    addEcho(cpi, target, phaseRad, gate, response);
  }

  /** Returns {@code −4π·f·(R + v·t)/c}: the one echo model of everything simulated. */
  static double pathPhaseRad(Cpi cpi, int pulse, double rangeM, double velocityMps) {
    double wavelengthM =
        RadarWaveform.SPEED_OF_LIGHT_MPS / cpi.waveform().carrierHz(cpi.carrier(pulse));
    return -4 * Math.PI * (rangeM + velocityMps * cpi.pulseTimeS(pulse)) / wavelengthM;
  }

  private static void addEcho(
      Cpi cpi, PointTarget target, double phaseRad, int firstGate, double... responses) {
    int pulses = cpi.waveform().pulsesPerCpi();
    double amplitude = target.amplitude(pulses);
    for (int pulse = 0; pulse < pulses; pulse++) {
      if (cpi.carrier(pulse) == Cpi.MISSING) {
        continue;
      }
      double phase = phaseRad + pathPhaseRad(cpi, pulse, target.rangeM(), target.velocityMps());
      double cos = Math.cos(phase);
      double sin = Math.sin(phase);
      for (int i = 0; i < responses.length; i++) {
        cpi.samples(pulse)[2 * (firstGate + i)] += (float) (responses[i] * amplitude * cos);
        cpi.samples(pulse)[2 * (firstGate + i) + 1] += (float) (responses[i] * amplitude * sin);
      }
    }
  }

  private void fillWithNoise(Cpi cpi, int[] code, Scene scene) {
    double[] jamming = new double[waveform.carrierCount()];
    if (scene.jammedCarriers() > 0) {
      Arrays.stream(permutation(jamming.length))
          .limit(scene.jammedCarriers())
          .forEach(carrier -> jamming[carrier] = Math.pow(10, scene.jammingDb() / 10));
    }
    for (int pulse = 0; pulse < waveform.pulsesPerCpi(); pulse++) {
      int carrier = code[pulse];
      if (carrier == Cpi.MISSING) {
        cpi.dropPulse(pulse);
        continue;
      }
      // A carrier that is out of range is left for setPulse to name.
      double power = 1 + (carrier >= 0 && carrier < jamming.length ? jamming[carrier] : 0);
      double sigma = Math.sqrt(power / 2);
      for (int i = 0; i < noise.length; i++) {
        noise[i] = (float) (sigma * random.nextGaussian());
      }
      cpi.setPulse(pulse, carrier, noise, 0);
    }
  }

  private boolean isHeard(PointTarget scatterer, Scene scene) {
    double gate = placeInGates(scatterer);
    return scene.spreadsEchoes()
        ? gate > -1 && gate < waveform.gateCount()
        : Math.round(gate) >= 0 && Math.round(gate) < waveform.gateCount();
  }

  private void addScatterer(Cpi cpi, PointTarget scatterer, double phaseRad, Scene scene) {
    double gate = placeInGates(scatterer);
    if (scene.spreadsEchoes()) {
      int first = (int) Math.max(0, Math.floor(gate));
      int last = (int) Math.min(waveform.gateCount() - 1, Math.ceil(gate));
      double[] responses = new double[last - first + 1];
      Arrays.setAll(responses, i -> sinc(first + i - gate));
      addEcho(cpi, scatterer, phaseRad, first, responses);
    } else {
      addEcho(cpi, scatterer, phaseRad, (int) Math.round(gate), 1);
    }
  }

  private double placeInGates(PointTarget scatterer) {
    return (scatterer.rangeM() - waveform.firstGateRangeM()) / waveform.gateSpacingM();
  }

  private static double sinc(double x) {
    return x == 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x);
  }

  /** Turns the noise too, which leaves its distribution as it was. */
  private void addPhaseNoise(Cpi cpi, double stdRad) {
    for (int pulse = 0; pulse < waveform.pulsesPerCpi(); pulse++) {
      double phaseRad = stdRad * random.nextGaussian();
      double cos = Math.cos(phaseRad);
      double sin = Math.sin(phaseRad);
      float[] samples = cpi.samples(pulse);
      for (int i = 0; i < samples.length; i += 2) {
        double re = samples[i];
        double im = samples[i + 1];
        samples[i] = (float) (re * cos - im * sin);
        samples[i + 1] = (float) (re * sin + im * cos);
      }
    }
  }

  private int[] permutation(int size) {
    int[] order = new int[size];
    for (int i = 0; i < size; i++) {
      int j = random.nextInt(i + 1);
      order[i] = order[j];
      order[j] = i;
    }
    return order;
  }
}
