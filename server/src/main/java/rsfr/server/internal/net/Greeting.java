package rsfr.server.internal.net;

import org.jspecify.annotations.Nullable;
import rsfr.feed.internal.FeedNames;
import rsfr.feed.internal.LimitException;
import rsfr.server.internal.access.Grant;
import rsfr.server.internal.access.Role;
import rsfr.v1.ClientMessage;
import rsfr.v1.Error;

/** A connection before its request. The token is checked before anything else in it. */
final class Greeting implements Session {
  private static final int UNRESERVED_BYTES = 16 << 10;

  private final PulseService service;
  private final PeerConnection connection;
  private final long startNs;
  private int reservedBytes;

  Greeting(PulseService service, PeerConnection connection) {
    this.service = service;
    this.connection = connection;
    this.startNs = connection.clock.nowNs();
  }

  @Override
  public boolean admit(int frameBytes) {
    LimitException.requireAtMost(
        "the bytes of the first frame", frameBytes, ClientMessages.MAX_BYTES_BESIDE_SAMPLES);
    if (frameBytes > UNRESERVED_BYTES) {
      service.requestMemory.reserve(frameBytes, "this request");
      reservedBytes = frameBytes;
    }
    return true;
  }

  @Override
  public void handle(ClientMessage message) {
    release();
    try {
      switch (message.getKindCase()) {
        case OPEN_FEED -> {
          authorize(Role.FEED, message.getOpenFeed().getToken(), message.getOpenFeed().getFeed());
          new FeedOpening(service, connection, message.getOpenFeed()).start();
        }
        case SUBSCRIBE -> {
          String feed = message.getSubscribe().getFeed();
          authorize(Role.SUBSCRIBE, message.getSubscribe().getToken(), feed);
          new SubscriberSession(service, connection, message.getSubscribe()).start();
        }
        case TAP_FEED -> {
          String feed = message.getTapFeed().getFeed();
          authorize(Role.FEED, message.getTapFeed().getToken(), feed);
          new TapSession(service, connection, FeedNames.require(feed)).start();
        }
        case HEARTBEAT -> {}
        default -> throw ClientMessages.unexpected(message, "open_feed, subscribe or tap_feed");
      }
    } catch (IllegalArgumentException e) {
      throw PeerRefusal.of(e);
    }
  }

  @Override
  public void tick() {
    if (connection.clock.hasPassed(service.timeouts.request(), startNs)) {
      throw PeerRefusal.overLimit(
          "open_feed, subscribe or tap_feed must come within "
              + Timeouts.words(service.timeouts.request()));
    }
  }

  @Override
  public void stop(boolean feedsEnded) {
    throw PeerRefusal.shuttingDown();
  }

  @Override
  public void end(@Nullable PeerRefusal refusal) {
    release();
    connection.close(refusal);
  }

  private void authorize(Role role, String token, String feed) {
    Grant grant = service.tokens.grant(role, token);
    if (grant.covers(feed)) {
      return;
    }
    String problem;
    if (token.isEmpty()) {
      problem = "token must be set, to one with the role " + role;
    } else if (grant.isEmpty()) {
      problem = "token is not one with the role " + role;
    } else {
      problem = "token does not cover " + (feed.isEmpty() ? "every feed; name one" : "this feed");
    }
    throw new PeerRefusal(Error.Code.CODE_UNAUTHORIZED, problem);
  }

  private void release() {
    service.requestMemory.release(reservedBytes);
    reservedBytes = 0;
  }
}
