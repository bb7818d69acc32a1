package rsfr.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import rsfr.dsp.Cpi;
import rsfr.dsp.RadarWaveform;

/** Runs the matched filter with CFAR that is built from cfar_peer.c. */
record CfarPeer(Path program) {
  /** The peer takes gates in blocks of this many. */
  static final int BLOCK_GATES = 16;

  /** Lets next to no sidelobe through. */
  static final int STRICT_GUARD = 10;

  /** Finds more, and lets some sidelobes through. */
  static final int LOOSE_GUARD = 7;

  /** The program's arguments. */
  record Tuning(int oversampling, int clutterTerms, int sidelobeGuard) {
    String label() {
      return "C, %dx grid, guard %d%s"
          .formatted(
              oversampling,
              sidelobeGuard,
              List.of("", ", mean cancelled", ", mean and slope cancelled").get(clutterTerms));
    }
  }

  TimedSpots run(List<Cpi> cpis, double falseAlarmRate, Tuning tuning)
      throws IOException, InterruptedException {
    Path workload = Files.createTempFile("rsfr-cfar", ".bin");
    try {
      Files.write(workload, encode(cpis, falseAlarmRate));
      Process process =
          new ProcessBuilder(
                  program.toString(),
                  workload.toString(),
                  Integer.toString(tuning.oversampling()),
                  Integer.toString(tuning.clutterTerms()),
                  Integer.toString(tuning.sidelobeGuard()))
              .redirectError(ProcessBuilder.Redirect.INHERIT)
              .start();
      String output = new String(process.getInputStream().readAllBytes(), US_ASCII);
      if (process.waitFor() != 0) {
        throw new IOException("the peer failed");
      }
      return decode(output.lines().toList(), cpis.size());
    } finally {
      Files.delete(workload);
    }
  }

  /** Lays the CPIs out as the peer's structs. */
  private static byte[] encode(List<Cpi> cpis, double falseAlarmRate) {
    RadarWaveform waveform = cpis.get(0).waveform();
    int pulses = waveform.pulsesPerCpi();
    int bytesPerCpi = pulses * (Integer.BYTES + 2 * Float.BYTES * waveform.gateCount());
    int headerBytes = 6 * Double.BYTES + 4 * Integer.BYTES;
    ByteBuffer out =
        ByteBuffer.allocate(headerBytes + Math.multiplyExact(cpis.size(), bytesPerCpi))
            .order(ByteOrder.nativeOrder());
    out.putDouble(waveform.baseFrequencyHz()).putDouble(waveform.frequencyStepHz());
    out.putDouble(waveform.pulseIntervalS()).putDouble(waveform.firstGateRangeM());
    out.putDouble(waveform.gateSpacingM()).putDouble(falseAlarmRate);
    out.putInt(waveform.carrierCount()).putInt(pulses);
    out.putInt(waveform.gateCount()).putInt(cpis.size());
    for (Cpi cpi : cpis) {
      IntStream.range(0, pulses).forEach(pulse -> out.putInt(cpi.carrier(pulse)));
      for (int pulse = 0; pulse < pulses; pulse++) {
        for (float part : cpi.samples(pulse)) {
          out.putFloat(part);
        }
      }
    }
    return out.array();
  }

  private static TimedSpots decode(List<String> lines, int cpiCount) {
    List<List<Spot>> byCpi = new ArrayList<>();
    IntStream.range(0, cpiCount).forEach(cpi -> byCpi.add(new ArrayList<>()));
    for (String line : lines.subList(1, lines.size())) {
      String[] fields = line.split(" ", -1);
      var spot = new Spot(Double.parseDouble(fields[1]), Double.parseDouble(fields[2]));
      byCpi.get(Integer.parseInt(fields[0])).add(spot);
    }
    return new TimedSpots(byCpi, Double.parseDouble(lines.get(0)) / 1e3);
  }
}
