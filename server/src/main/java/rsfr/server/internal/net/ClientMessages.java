package rsfr.server.internal.net;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.DiscardUnknownFieldsParser;
import com.google.protobuf.Parser;
import com.google.protobuf.WireFormat;
import java.io.IOException;
import java.util.Locale;
import rsfr.v1.ClientMessage;
import rsfr.v1.Error;
import rsfr.v1.PulseBatch;

/** Parses what clients send. */
final class ClientMessages {
  /** Parsed, anything but samples can take many times its size on the wire. */
  static final int MAX_BYTES_BESIDE_SAMPLES = 1 << 20;

  private static final int BATCH_TAG = delimited(ClientMessage.BATCH_FIELD_NUMBER);
  private static final int SAMPLES_TAG = delimited(PulseBatch.SAMPLES_FIELD_NUMBER);
  private static final Parser<ClientMessage> PARSER =
      DiscardUnknownFieldsParser.wrap(ClientMessage.parser());

  private ClientMessages() {}

  /** Returns a message whose samples are a view of the frame, not a copy. */
  static ClientMessage parse(ByteString frame) {
    try {
      if (frame.size() > MAX_BYTES_BESIDE_SAMPLES) {
        requireMostlySamples(frame.newCodedInput());
      }
      CodedInputStream in = frame.newCodedInput();
      in.enableAliasing(true);
      ClientMessage message = PARSER.parseFrom(in);
      in.checkLastTagWas(0);
      return message;
    } catch (IOException e) {
      throw new PeerRefusal(
          Error.Code.CODE_BAD_FRAME,
          "a frame must hold one ClientMessage, but this one of %d bytes does not: %s"
              .formatted(frame.size(), e.getMessage()));
    }
  }

  static PeerRefusal unexpected(ClientMessage message, String allowed) {
    String kind =
        message.getKindCase() == ClientMessage.KindCase.KIND_NOT_SET
            ? "not set, or not known"
            : message.getKindCase().name().toLowerCase(Locale.ROOT);
    return PeerRefusal.badRequest("kind must be %s here, but is %s".formatted(allowed, kind));
  }

  /** Walks the fields without building them, and stops as soon as the limit is passed. */
  private static void requireMostlySamples(CodedInputStream in) throws IOException {
    int sampleBytes = 0;
    int batchEnd = 0;
    for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
      boolean inBatch = in.getTotalBytesRead() <= batchEnd;
      if (!inBatch && tag == BATCH_TAG) {
        int length = in.readRawVarint32();
        batchEnd = in.getTotalBytesRead() + length;
      } else if (inBatch && tag == SAMPLES_TAG) {
        int length = in.readRawVarint32();
        in.skipRawBytes(length);
        sampleBytes += length;
      } else {
        in.skipField(tag);
      }
      if (in.getTotalBytesRead() - sampleBytes > MAX_BYTES_BESIDE_SAMPLES) {
        throw PeerRefusal.overLimit(
            "a frame may hold at most %d bytes beside its samples; send fewer carriers in a batch"
                .formatted(MAX_BYTES_BESIDE_SAMPLES));
      }
    }
  }

  private static int delimited(int field) {
    return field << 3 | WireFormat.WIRETYPE_LENGTH_DELIMITED;
  }
}
