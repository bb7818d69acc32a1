package rsfr.feed.internal;

import static java.lang.Integer.toUnsignedLong;
import static rsfr.dsp.frontend.PulseCompression.MAX_REFERENCE_SAMPLES;

import rsfr.dsp.frontend.CarrierResponse;
import rsfr.dsp.frontend.FrontEnd;
import rsfr.dsp.frontend.PulseCompression;
import rsfr.dsp.frontend.Window;
import rsfr.v1.FrontEndOrBuilder;
import rsfr.v1.PulseCompressionOrBuilder;

/** Puts the wire's description of a front end in the terms of the signal processing. */
final class FrontEnds {
  private FrontEnds() {}

  /** Returns how many samples each pulse of a batch holds. */
  static long samplesPerPulse(FrontEndOrBuilder wire, int gateCount) {
    PulseCompressionOrBuilder compression = wire.getCompression();
    if (!wire.hasCompression()) {
      return gateCount;
    } else if (compression.getSamplesPerPulse() != 0) {
      return toUnsignedLong(compression.getSamplesPerPulse());
    }
    return (gateCount - 1) * toUnsignedLong(samplesPerGate(compression))
        + compression.getReferenceCount() / 2;
  }

  static FrontEnd fromWire(FrontEndOrBuilder wire, int samplesPerPulse) {
    return new FrontEnd(
        wire.getDcOffsetI(),
        wire.getDcOffsetQ(),
        wire.getRemoveDcOffset(),
        wire.getSwapIq(),
        wire.hasCompression() ? fromWire(wire.getCompression(), samplesPerPulse) : null,
        wire.getOppositePhaseSign(),
        wire.getRangeOffsetM(),
        wire.getCalibrationList().stream()
            .map(response -> new CarrierResponse(response.getGain(), response.getPhaseRad()))
            .toList());
  }

  private static PulseCompression fromWire(PulseCompressionOrBuilder wire, int samplesPerPulse) {
    LimitException.requireAtMost(
        "the samples in reference", wire.getReferenceCount() / 2, MAX_REFERENCE_SAMPLES);
    float[] reference = new float[wire.getReferenceCount()];
    for (int i = 0; i < reference.length; i++) {
      reference[i] = wire.getReference(i);
    }
    return new PulseCompression(reference, window(wire), samplesPerGate(wire), samplesPerPulse);
  }

  private static int samplesPerGate(PulseCompressionOrBuilder wire) {
    return wire.getSamplesPerGate() == 0 ? 1 : wire.getSamplesPerGate();
  }

  private static Window window(PulseCompressionOrBuilder wire) {
    return switch (wire.getWindow()) {
      case WINDOW_UNSPECIFIED, WINDOW_NONE -> Window.NONE;
      case WINDOW_HANN -> Window.HANN;
      case WINDOW_HAMMING -> Window.HAMMING;
      case WINDOW_BLACKMAN -> Window.BLACKMAN;
      case WINDOW_TAYLOR -> Window.TAYLOR;
      case UNRECOGNIZED ->
          throw new IllegalArgumentException(
              "window must be from 0 to 5, but is " + wire.getWindowValue());
    };
  }
}
