package rsfr.server.internal.net;

import java.time.Duration;
import rsfr.proto.internal.Frames;

/**
 * How long the server waits, not counting its own stalls.
 *
 * @param request for a new connection's request, and for the memory for a large frame
 * @param name for a feed's name to be free, because a front end that restarts can arrive before the
 *     news that its old connection closed
 * @param largeFrame for the rest of a large frame, while others wait for its memory
 * @param heartbeat before it sends a heartbeat
 * @param silence for any byte from a feed
 * @param quiet for the rest of a CPI, on top of the time that its pulses take
 * @param stall for a peer to read
 * @param finish at a stop, for the accepted CPIs
 * @param farewell after that, for peers to read their last frames
 */
public record Timeouts(
    Duration request,
    Duration name,
    Duration largeFrame,
    Duration heartbeat,
    Duration silence,
    Duration quiet,
    Duration stall,
    Duration finish,
    Duration farewell) {

  public static final Timeouts DEFAULTS =
      new Timeouts(
          Duration.ofSeconds(10),
          Duration.ofMillis(500),
          Duration.ofSeconds(5),
          Frames.HEARTBEAT,
          Frames.SILENCE,
          Duration.ofSeconds(1),
          Duration.ofSeconds(60),
          Duration.ofSeconds(20),
          Duration.ofSeconds(4));

  /** Shares out the time for a stop, and leaves a little of it for closing the ports. */
  public Timeouts stoppingWithin(Duration all) {
    Duration part = all.dividedBy(25);
    return new Timeouts(
        request,
        name,
        largeFrame,
        heartbeat,
        silence,
        quiet,
        stall,
        part.multipliedBy(20),
        part.multipliedBy(4));
  }

  static String words(Duration timeout) {
    long ms = timeout.toMillis();
    return ms % 1000 == 0 ? ms / 1000 + " s" : ms + " ms";
  }
}
