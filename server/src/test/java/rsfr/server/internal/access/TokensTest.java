package rsfr.server.internal.access;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TokensTest {
  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void readsAFileAsEditorsSaveIt(String encoding) throws IOException {
    String text =
        "\uFEFF# site\r\n\r\n  Feed\tone  tête\u00A0nord \r\nfeed one\u00A0south\nMONITOR two\r";
    Path file = Files.writeString(directory.resolve("tokens"), text, Charset.forName(encoding));

    Tokens tokens = Tokens.read(file);

    assertThat(tokens.grant(Role.FEED, "one"))
        .isEqualTo(new Grant(false, Set.of("tête nord", "south")));
    assertThat(tokens.grant(Role.MONITOR, "two").everyFeed()).isTrue();
    assertThat(tokens.grant(Role.MONITOR, "one").isEmpty()).isTrue();
    assertThat(tokens.grant(Role.FEED, "One").isEmpty()).isTrue();
    assertThat(tokens.grant(Role.FEED, "").isEmpty()).isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "s3cret feed|line 2 must start with feed, subscribe or monitor",
        "feed|line 2 has no token",
        "feed s3cret # the north radar|line 2 has a comment",
        "feed \"s3cret\"|line 2 has a token in quotes",
        "feed s3cret\u007F|line 2 has a token that is not all printable",
        "feed a s3cret\u007F|line 2 has a feed name",
        "feed s3cret t\u0081te|it must be text in UTF-8",
        "# feed s3cret|it holds no tokens"
      })
  void namesABadLineWithoutRepeatingIt(String line, String message) throws IOException {
    Path file = Files.writeString(directory.resolve("tokens"), "\n" + line, ISO_8859_1);

    assertThatThrownBy(() -> Tokens.read(file))
        .hasMessageStartingWith("cannot use tokens file " + file + ": " + message)
        .hasMessageNotContaining("s3cret");
  }

  @Test
  void namesAFileThatIsNotThere() {
    assertThatThrownBy(() -> Tokens.read(directory.resolve("absent")))
        .hasMessageEndingWith("absent: it does not exist");
  }
}
