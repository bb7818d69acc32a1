package rsfr.files.internal.sigmf;

import static rsfr.files.internal.io.BadFileException.quote;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import java.io.Closeable;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;
import rsfr.files.internal.io.BadFileException;
import rsfr.files.internal.io.ByteSource;
import rsfr.files.internal.io.Json;

/** Streams a SigMF metadata file, which has a capture for every pulse and so is large. */
final class SigmfMeta implements Closeable {
  static final long ABSENT = -1;

  private final JsonParser parser;

  /**
   * One capture. Indices may be {@link #ABSENT}, the frequency NaN, and the time zero.
   *
   * @param headerBytes bytes before its samples that are not samples
   */
  record Capture(
      long sampleStart,
      double frequencyHz,
      long globalIndex,
      long pulse,
      long headerBytes,
      long timeUnixNs) {}

  /** Opens the file at the value of one of its top-level keys. */
  private SigmfMeta(ByteSource source, String section, JsonToken start) throws IOException {
    this.parser = Json.parser(source);
    try {
      if (seek(section) != start) {
        throw new BadFileException("is not SigMF metadata: it has no \"%s\"", section);
      }
    } catch (IOException e) {
      parser.close();
      throw e instanceof JsonProcessingException syntax ? Json.explain(syntax) : e;
    }
  }

  static Json global(ByteSource source) throws IOException {
    try (SigmfMeta meta = new SigmfMeta(source, "global", JsonToken.START_OBJECT)) {
      return Json.read(meta.parser, "global");
    } catch (JsonProcessingException e) {
      throw Json.explain(e);
    }
  }

  static SigmfMeta captures(ByteSource source) throws IOException {
    return new SigmfMeta(source, "captures", JsonToken.START_ARRAY);
  }

  /**
   * Returns the next capture, or null after the last.
   *
   * @throws JsonProcessingException where the file is cut short or garbled
   */
  @Nullable Capture next() throws IOException {
    if (parser.nextToken() == JsonToken.END_ARRAY) {
      return null;
    }
    Json capture = Json.read(parser, "each capture");
    Double frequencyHz = capture.number(SigmfKeys.FREQUENCY);
    return new Capture(
        capture.count(SigmfKeys.SAMPLE_START, 0),
        frequencyHz == null ? Double.NaN : frequencyHz,
        capture.count(SigmfKeys.GLOBAL_INDEX, ABSENT),
        capture.count(SigmfKeys.PULSE, ABSENT),
        capture.count("core:header_bytes", 0),
        unixNs(capture.text(SigmfKeys.DATETIME)));
  }

  @Override
  public void close() throws IOException {
    parser.close();
  }

  private @Nullable JsonToken seek(String section) throws IOException {
    if (parser.nextToken() == JsonToken.START_OBJECT) {
      while (parser.nextToken() == JsonToken.FIELD_NAME) {
        boolean wanted = Json.key(parser.currentName()).equals(section);
        JsonToken value = parser.nextToken();
        if (wanted) {
          return value;
        }
        parser.skipChildren();
      }
    }
    return null;
  }

  /** Also takes what Python prints: a space for the T, and no zone or one without its colon. */
  private static Instant instant(String datetime) {
    String iso = datetime.replace(' ', 'T').replaceFirst("([+-]\\d\\d)(\\d\\d)$", "$1:$2");
    return Instant.parse(iso.matches(".*T[\\d:.]*") ? iso + "Z" : iso);
  }

  private static long unixNs(@Nullable String datetime) throws BadFileException {
    try {
      return datetime == null
          ? 0
          : Math.max(0, ChronoUnit.NANOS.between(Instant.EPOCH, instant(datetime)));
    } catch (DateTimeException | ArithmeticException e) {
      throw new BadFileException(
          "core:datetime must be a time like 2024-05-17T09:30:00.25Z, but is %s", quote(datetime));
    }
  }
}
