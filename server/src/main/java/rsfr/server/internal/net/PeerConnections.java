package rsfr.server.internal.net;

import io.netty.channel.Channel;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** The open connections, within their limit. Any thread may call. */
@SuppressWarnings("FutureReturnValueIgnored") // Closing a channel cannot fail.
final class PeerConnections {
  private final int limit;
  private final Map<PeerConnection, Channel> open = new HashMap<>();
  private final Set<PeerConnection> strangersOldestFirst = new LinkedHashSet<>();

  /** Over the limit, and open only until they have read that. */
  private final Set<PeerConnection> turnedAwayOldestFirst = new LinkedHashSet<>();

  private boolean stopping;

  PeerConnections(int limit) {
    this.limit = limit;
  }

  /**
   * At the limit, the connection that has gone longest without a request is the one turned away, so
   * idle connections cannot keep a real peer out.
   */
  synchronized void add(PeerConnection connection, Channel channel) {
    open.put(connection, channel);
    strangersOldestFirst.add(connection);
    if (stopping) {
      connection.execute(() -> connection.stop(true));
    } else if (count() > limit) {
      PeerConnection oldest = takeFirst(strangersOldestFirst);
      turnedAwayOldestFirst.add(oldest);
      var refusal =
          PeerRefusal.overLimit("the server is at its limit of " + limit + " connections");
      oldest.execute(() -> oldest.end(refusal));
      if (turnedAwayOldestFirst.size() > limit) {
        Objects.requireNonNull(open.remove(takeFirst(turnedAwayOldestFirst))).close();
      }
    }
  }

  synchronized void identified(PeerConnection connection) {
    strangersOldestFirst.remove(connection);
  }

  synchronized void remove(PeerConnection connection) {
    open.remove(connection);
    strangersOldestFirst.remove(connection);
    turnedAwayOldestFirst.remove(connection);
  }

  synchronized int count() {
    return open.size() - turnedAwayOldestFirst.size();
  }

  synchronized void stop(boolean feedsEnded) {
    stopping = true;
    open.keySet().forEach(connection -> connection.execute(() -> connection.stop(feedsEnded)));
  }

  synchronized void closeAll() {
    List.copyOf(open.values()).forEach(Channel::close);
  }

  private static PeerConnection takeFirst(Set<PeerConnection> connections) {
    PeerConnection first = connections.iterator().next();
    connections.remove(first);
    return first;
  }
}
