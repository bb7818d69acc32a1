package rsfr.server.internal.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.CharacterCodingException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import rsfr.feed.internal.FeedNames;
import rsfr.proto.internal.Text;

/**
 * Who may do what: lines of {@code ROLE TOKEN [FEED]}. Immutable. Only digests are kept, and no
 * message repeats any part of a line, since any part may be a misplaced token.
 */
public final class Tokens {
  /** Lets everybody do everything. */
  public static final Tokens NOT_REQUIRED = new Tokens(List.of());

  private static final int MAX_FILE_BYTES = 1 << 20;

  @SuppressWarnings("ArrayRecordComponent") // Never compared as a record, and never changed.
  private record Line(Role role, byte[] digest, @Nullable String feed) {}

  private final List<Line> lines;

  private Tokens(List<Line> lines) {
    this.lines = List.copyOf(lines);
  }

  public static Tokens read(Path file) throws IOException {
    String problem = "cannot use tokens file " + file + ": ";
    try (InputStream in = Files.newInputStream(file)) {
      return parse(in.readNBytes(MAX_FILE_BYTES + 1));
    } catch (NoSuchFileException e) {
      throw new IOException(problem + "it does not exist", e);
    } catch (AccessDeniedException e) {
      throw new IOException(problem + "permission denied", e);
    } catch (IOException e) {
      throw new IOException(problem + e.getMessage(), e);
    }
  }

  public static Tokens parse(byte[] bytes) throws IOException {
    if (bytes.length > MAX_FILE_BYTES) {
      throw new IOException("it is larger than " + MAX_FILE_BYTES + " bytes");
    }
    List<String> text = decode(bytes).lines().toList();
    List<Line> lines = new ArrayList<>();
    for (int i = 0; i < text.size(); i++) {
      String line = text.get(i).replaceAll("\\h", " ").strip();
      if (!line.isEmpty() && !line.startsWith("#")) {
        lines.add(parseLine(line, "line " + (i + 1)));
      }
    }
    if (lines.isEmpty()) {
      throw new IOException("it holds no tokens");
    }
    return new Tokens(lines);
  }

  public boolean areRequired() {
    return !lines.isEmpty();
  }

  /** Returns what the token may do in a role. The time taken tells nothing of any other token. */
  public Grant grant(Role role, String token) {
    byte[] digest = digest(token);
    boolean everyFeed = !areRequired();
    Set<String> feeds = new HashSet<>();
    for (Line line : lines) {
      if (MessageDigest.isEqual(line.digest(), digest) && line.role() == role) {
        if (line.feed() == null) {
          everyFeed = true;
        } else {
          feeds.add(line.feed());
        }
      }
    }
    return new Grant(everyFeed, feeds);
  }

  private static String decode(byte[] bytes) throws IOException {
    try {
      return Text.decode(bytes);
    } catch (CharacterCodingException e) {
      throw new IOException("it must be text in UTF-8", e);
    }
  }

  private static Line parseLine(String line, String where) throws IOException {
    String[] words = line.split(" +", 3);
    Role role =
        Arrays.stream(Role.values())
            .filter(candidate -> candidate.name().equalsIgnoreCase(words[0]))
            .findAny()
            .orElseThrow(
                () -> new IOException(where + " must start with feed, subscribe or monitor"));
    if (words.length < 2) {
      throw new IOException(where + " has no token; write ROLE TOKEN [FEED]");
    }
    if (!words[1].matches("[!-~]+")) {
      throw new IOException(where + " has a token that is not all printable ASCII");
    }
    if (words[1].matches("\".*|'.*")) {
      throw new IOException(where + " has a token in quotes; leave them out");
    }
    if (words[1].startsWith("#") || (words.length == 3 && (" " + words[2]).contains(" #"))) {
      throw new IOException(where + " has a comment, which needs a line of its own");
    }
    return new Line(role, digest(words[1]), words.length == 3 ? feed(words[2], where) : null);
  }

  @SuppressWarnings("UnusedException") // The cause would repeat part of the line.
  private static String feed(String name, String where) throws IOException {
    try {
      return FeedNames.require(name);
    } catch (IllegalArgumentException e) {
      throw new IOException(where + " has a feed name that is too long or not printable");
    }
  }

  private static byte[] digest(String token) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(token.getBytes(UTF_8));
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("every Java platform has SHA-256", e);
    }
  }
}
