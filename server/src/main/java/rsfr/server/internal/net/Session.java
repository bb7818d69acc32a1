package rsfr.server.internal.net;

import org.jspecify.annotations.Nullable;
import rsfr.v1.ClientMessage;

/**
 * What a connection is for. All methods are called on its event loop, and any may throw a {@link
 * PeerRefusal} or a {@code LimitException}.
 */
interface Session {
  enum State {
    /** It can take a message. */
    READY,
    /** It did some of its work, and has more. */
    WORKING,
    /** It is held up, and will call {@link PeerConnection#resume}. */
    WAITING
  }

  /** Returns its feed's name for the log, or an empty one. */
  default String feed() {
    return "";
  }

  /** Does a small part of what the last message left to do. */
  default State step() {
    return State.READY;
  }

  /**
   * Is asked before the next frame is buffered, and again until it agrees. If it does not, it must
   * call {@link PeerConnection#resume} later.
   */
  default boolean admit(int frameBytes) {
    return true;
  }

  /** Takes a message, whose samples are valid until {@link #step} next says it is ready. */
  void handle(ClientMessage message);

  /** Checks its time-outs. */
  default void tick() {}

  /** Says that the peer has read enough for more to be sent. */
  default void writable() {}

  /** Says that the server is stopping, and later that all its feeds have ended. */
  void stop(boolean feedsEnded);

  /**
   * Winds up, now or later, and then calls {@link PeerConnection#close}. It is called once.
   *
   * @param refusal why, or null if the peer has gone
   */
  void end(@Nullable PeerRefusal refusal);
}
