package rsfr.files.internal.sigmf;

import static rsfr.files.internal.io.BadFileException.quote;

import java.nio.ByteOrder;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import rsfr.files.internal.io.BadFileException;
import rsfr.files.internal.io.Json;
import rsfr.files.internal.io.NumberType;
import rsfr.v1.SampleFormat;

/** How a SigMF recording stores a sample, and which of its channels is wanted. */
record SigmfLayout(NumberType type, ByteOrder order, int channels, int channel) {
  private static final int MAX_CHANNELS = 1 << 16;
  private static final Pattern DATATYPE =
      Pattern.compile("([cr])(f32|f64|[iu](?:8|16|32))(_le|_be)?");

  static SigmfLayout of(Json global, @Nullable Integer channel) throws BadFileException {
    String datatype = global.text(SigmfKeys.DATATYPE);
    if (datatype == null) {
      throw new BadFileException("has no core:datatype");
    }
    Matcher parts = DATATYPE.matcher(datatype.toLowerCase(Locale.ROOT));
    if (!parts.matches()) {
      throw new BadFileException("core:datatype %s is not a SigMF datatype", quote(datatype));
    } else if (parts.group(1).equals("r")) {
      throw new BadFileException(
          "holds real-valued samples (%s), but the detector needs complex I and Q", datatype);
    }
    NumberType type = NumberType.named(parts.group(2)).orElseThrow();
    if (type.bytes > 1 && parts.group(3) == null) {
      throw new BadFileException("core:datatype %s lacks its byte order, _le or _be", datatype);
    }
    long channels = global.count("core:num_channels", 1);
    if (channels < 1 || channels > MAX_CHANNELS) {
      throw new BadFileException(
          "core:num_channels must be from 1 to %d, but is %d", MAX_CHANNELS, channels);
    } else if (channel == null ? channels > 1 : channel < 0 || channel >= channels) {
      throw new BadFileException(
          "has %d channel(s); choose with --channel, from 0 to %d", channels, channels - 1);
    }
    ByteOrder order = "_be".equals(parts.group(3)) ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    return new SigmfLayout(type, order, (int) channels, channel == null ? 0 : channel);
  }

  /** Returns the bytes of one sample on all channels. */
  int sampleBytes() {
    return 2 * type.bytes * channels;
  }

  /** Returns the smaller wire format that holds these samples exactly. */
  SampleFormat wireFormat() {
    return type.bytes <= 2
        ? SampleFormat.SAMPLE_FORMAT_CI16_LE
        : SampleFormat.SAMPLE_FORMAT_CF32_LE;
  }
}
