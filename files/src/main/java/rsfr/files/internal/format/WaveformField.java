package rsfr.files.internal.format;

import com.google.protobuf.Descriptors.FieldDescriptor;
import java.util.Locale;
import java.util.Map;
import rsfr.files.internal.io.BadFileException;
import rsfr.v1.Waveform;

/** The fields of a waveform. Each has one name, as a flag, a SigMF key and a variable. */
public enum WaveformField {
  BASE_FREQUENCY_HZ,
  FREQUENCY_STEP_HZ,
  CARRIER_COUNT,
  PULSES_PER_CPI,
  PULSE_INTERVAL_S,
  GATE_COUNT,
  FIRST_GATE_RANGE_M,
  GATE_SPACING_M;

  /** Returns the waveform with these values, and zero for the others. */
  public static Waveform toWaveform(Map<WaveformField, Double> values) {
    Waveform.Builder waveform = Waveform.newBuilder();
    values.forEach((field, value) -> waveform.setField(field.descriptor(), field.typed(value)));
    return waveform.build();
  }

  /** Returns this field of a waveform. */
  public Number of(Waveform waveform) {
    return (Number) waveform.getField(descriptor());
  }

  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  public String flag() {
    return "--" + key().replace('_', '-');
  }

  private Object typed(double value) {
    if (descriptor().getJavaType() == FieldDescriptor.JavaType.DOUBLE) {
      return value;
    } else if (value < 1 || value != (int) value) {
      throw new IllegalArgumentException(
          key() + " must be a whole number above 0, but is " + BadFileException.plain(value));
    }
    return (int) value;
  }

  private FieldDescriptor descriptor() {
    return Waveform.getDescriptor().findFieldByName(key());
  }
}
