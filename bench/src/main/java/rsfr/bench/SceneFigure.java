package rsfr.bench;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Line2D;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.SplittableRandom;
import javax.imageio.ImageIO;
import rsfr.bench.MatchedMap.Reading;
import rsfr.bench.MatchedMap.Ruler;
import rsfr.dsp.Cpi;
import rsfr.dsp.Detection;
import rsfr.dsp.Detector;
import rsfr.dsp.DetectorSettings;
import rsfr.dsp.Findings;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.sim.Body;
import rsfr.dsp.sim.Clutter;
import rsfr.dsp.sim.PointTarget;
import rsfr.dsp.sim.Scene;
import rsfr.dsp.sim.Simulator;

/**
 * Draws one CPI twice: as a plain matched filter maps it, and as the detector reports it over the
 * truth. The argument is the PNG file to write.
 */
public final class SceneFigure {
  private static final RadarWaveform WAVEFORM = RadarWaveform.reference(32);
  private static final double NEAREST_M = WAVEFORM.gateRangeM(0) - WAVEFORM.gateSpacingM() / 2;
  private static final double FASTEST_MPS = WAVEFORM.unambiguousSpeedMps();

  private static final int GATE_PX = 24;
  private static final int PANEL_WIDTH_PX = GATE_PX * WAVEFORM.gateCount();
  private static final int PANEL_HEIGHT_PX = 512;
  private static final int MARGIN_PX = 90;
  private static final int TICK_PX = 6;
  private static final double FAINTEST_DB = 25;
  private static final double BRIGHTEST_DB = 42;
  private static final Color TRUTH = new Color(0xb5d4f0);
  private static final Color REPORTED = new Color(0xc2410c);

  private final Graphics2D pen;

  private SceneFigure(Graphics2D pen) {
    this.pen = pen;
    pen.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    pen.setFont(new Font(Font.SANS_SERIF, Font.PLAIN, 21));
  }

  public static void main(String[] args) throws IOException {
    Scene scene = scene();
    Cpi cpi = new Simulator(WAVEFORM, 1).next(scene);
    DetectorSettings settings = DetectorSettings.DEFAULTS.withStaticClutterRemoved(true);
    Findings findings = new Detector(WAVEFORM, settings).search(cpi);

    int width = 2 * (PANEL_WIDTH_PX + MARGIN_PX) + MARGIN_PX / 2;
    int height = PANEL_HEIGHT_PX + 3 * MARGIN_PX / 2;
    var image = new BufferedImage(width, height, BufferedImage.TYPE_INT_RGB);
    Graphics2D pen = image.createGraphics();
    pen.fillRect(0, 0, width, height);
    var figure = new SceneFigure(pen);
    pen.translate(MARGIN_PX, MARGIN_PX / 2);
    figure.drawMap(cpi);
    figure.drawFrame(
        "Matched filter: %.0f dB over the noise (black) to %.0f dB (white)"
            .formatted(FAINTEST_DB, BRIGHTEST_DB));
    pen.translate(PANEL_WIDTH_PX + MARGIN_PX, 0);
    figure.drawTruth(scene);
    figure.drawFindings(findings);
    figure.drawFrame("rsfr: scatterers (dots) and unresolved peaks (rings) on the truth (blue)");
    ImageIO.write(image, "png", Path.of(args[0]).toFile());
  }

  private static Scene scene() {
    var random = new SplittableRandom(2);
    return Scene.EMPTY
        .withBodies(
            List.of(
                Body.random(WAVEFORM.gateRangeM(6), 110, 38, 13, 30, random),
                Body.random(WAVEFORM.gateRangeM(17), -75, 35, 12, 30, random),
                Body.random(WAVEFORM.gateRangeM(26), 55, 32, 10, 30, random)))
        .withPoints(
            List.of(
                new PointTarget(203, -120, 24),
                new PointTarget(322, 25, 22),
                new PointTarget(468, 140, 25),
                new PointTarget(581, -35, 22)))
        .plusClutter(Clutter.of(30).withVelocity(0, 0.2))
        .withJamming(3, 20);
  }

  private void drawMap(Cpi cpi) {
    double spacingM = WAVEFORM.gateSpacingM();
    var downwards = new Ruler(FASTEST_MPS, -2 * FASTEST_MPS, PANEL_HEIGHT_PX);
    for (int gate = 0; gate < WAVEFORM.gateCount(); gate++) {
      var ranges = new Ruler(NEAREST_M + gate * spacingM, spacingM, GATE_PX);
      var map = new MatchedMap(readings(cpi, gate), ranges, downwards);
      for (int x = 0; x < GATE_PX; x++) {
        for (int y = 0; y < PANEL_HEIGHT_PX; y++) {
          double levelDb = 10 * Math.log10(map.power(x, y) / WAVEFORM.pulsesPerCpi());
          double share = (levelDb - FAINTEST_DB) / (BRIGHTEST_DB - FAINTEST_DB);
          float grey = (float) Math.max(0, Math.min(1, share));
          pen.setColor(new Color(grey, grey, grey));
          pen.fillRect(gate * GATE_PX + x, y, 1, 1);
        }
      }
    }
  }

  private static List<Reading> readings(Cpi cpi, int gate) {
    List<Reading> readings = new ArrayList<>();
    for (int pulse = 0; pulse < WAVEFORM.pulsesPerCpi(); pulse++) {
      float[] iq = cpi.samples(pulse);
      double carrierHz = WAVEFORM.carrierHz(cpi.carrier(pulse));
      readings.add(new Reading(carrierHz, cpi.pulseTimeS(pulse), iq[2 * gate], iq[2 * gate + 1]));
    }
    return readings;
  }

  private void drawTruth(Scene scene) {
    pen.setColor(TRUTH);
    pen.setStroke(new BasicStroke(22, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND));
    for (Body body : scene.bodies()) {
      DoubleSummaryStatistics xs =
          body.scatterers().stream().mapToDouble(part -> x(part.rangeM())).summaryStatistics();
      double y = y(body.velocityMps());
      pen.draw(new Line2D.Double(xs.getMin(), y, xs.getMax(), y));
    }
    scene.points().forEach(point -> pen.fill(disc(point.rangeM(), point.velocityMps(), 11)));
  }

  /** An unresolved peak is a ring. */
  private void drawFindings(Findings findings) {
    pen.setColor(REPORTED);
    pen.setStroke(new BasicStroke(2));
    for (Detection found : findings.result().detections()) {
      pen.fill(disc(found.rangeM(), found.velocityMps(), 3.5));
    }
    findings.unresolved().forEach(peak -> pen.draw(disc(peak.rangeM(), peak.velocityMps(), 7)));
  }

  private void drawFrame(String title) {
    pen.setColor(Color.BLACK);
    pen.setStroke(new BasicStroke(1));
    pen.drawRect(0, 0, PANEL_WIDTH_PX, PANEL_HEIGHT_PX);
    writeCentred(title, PANEL_WIDTH_PX / 2.0, -14);
    for (int rangeM = 200; x(rangeM) < PANEL_WIDTH_PX; rangeM += 100) {
      pen.draw(new Line2D.Double(x(rangeM), PANEL_HEIGHT_PX, x(rangeM), PANEL_HEIGHT_PX + TICK_PX));
      writeCentred(Integer.toString(rangeM), x(rangeM), PANEL_HEIGHT_PX + 30);
    }
    writeCentred("Range, m", PANEL_WIDTH_PX / 2.0, PANEL_HEIGHT_PX + 64);
    pen.rotate(-Math.PI / 2);
    for (int velocityMps = -100; velocityMps <= 100; velocityMps += 100) {
      pen.draw(new Line2D.Double(-y(velocityMps), 0, -y(velocityMps), -TICK_PX));
      writeCentred(Integer.toString(velocityMps), -y(velocityMps), -14);
    }
    writeCentred("Velocity, m/s", -PANEL_HEIGHT_PX / 2.0, -46);
    pen.rotate(Math.PI / 2);
  }

  private void writeCentred(String text, double x, double baseline) {
    double left = x - pen.getFontMetrics().stringWidth(text) / 2.0;
    pen.drawString(text, (float) left, (float) baseline);
  }

  private static Ellipse2D disc(double rangeM, double velocityMps, double radiusPx) {
    return new Ellipse2D.Double(
        x(rangeM) - radiusPx, y(velocityMps) - radiusPx, 2 * radiusPx, 2 * radiusPx);
  }

  private static double x(double rangeM) {
    return (rangeM - NEAREST_M) / WAVEFORM.gateSpacingM() * GATE_PX;
  }

  private static double y(double velocityMps) {
    return (FASTEST_MPS - velocityMps) / (2 * FASTEST_MPS) * PANEL_HEIGHT_PX;
  }
}
