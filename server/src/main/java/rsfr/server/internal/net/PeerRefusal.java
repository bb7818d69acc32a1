package rsfr.server.internal.net;

import rsfr.feed.internal.LimitException;
import rsfr.v1.Error;

/** A reason to end a connection, in words for its peer. */
final class PeerRefusal extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final Error.Code code;

  PeerRefusal(Error.Code code, String message) {
    super(message, null, false, false);
    this.code = code;
  }

  /** Takes an {@link IllegalArgumentException} as the fault of the request. */
  static PeerRefusal of(IllegalArgumentException cause) {
    return new PeerRefusal(
        cause instanceof LimitException ? Error.Code.CODE_OVER_LIMIT : Error.Code.CODE_BAD_REQUEST,
        String.valueOf(cause.getMessage()));
  }

  static PeerRefusal badRequest(String message) {
    return new PeerRefusal(Error.Code.CODE_BAD_REQUEST, message);
  }

  static PeerRefusal overLimit(String message) {
    return new PeerRefusal(Error.Code.CODE_OVER_LIMIT, message);
  }

  static PeerRefusal shuttingDown() {
    return new PeerRefusal(Error.Code.CODE_SHUTTING_DOWN, "the server is shutting down");
  }

  Error.Code code() {
    return code;
  }

  Error toWire() {
    return Error.newBuilder().setCode(code).setMessage(getMessage()).setFatal(true).build();
  }
}
