package rsfr.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;

class MainTest {
  @Command(name = "try")
  static final class Trial implements Callable<Integer> {
    @Option(names = "--http-port", defaultValue = "1")
    int port;

    @Option(names = "--token", required = true)
    String token;

    @Option(names = "--loop")
    boolean loop;

    Throwable failure;

    @Override
    public Integer call() throws Exception {
      if (failure instanceof Error error) {
        throw error;
      } else if (failure instanceof Exception exception) {
        throw exception;
      }
      return 0;
    }
  }

  @TempDir Path directory;
  private final Trial trial = new Trial();
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  @Test
  void flagsOverrideVariablesWhichOverrideTheFile() throws IOException {
    String file = write("try.http-port = 2\ntry.token = t\ntry.loop = true", "UTF-8");

    run(Map.of(), "try", "--config", file);
    assertThat(trial.port).isEqualTo(2);
    assertThat(trial.loop).isTrue();
    run(Map.of("RSFR_CONFIG", file, "RSFR_TRY_HTTP_PORT", "3"), "try");
    assertThat(trial.port).isEqualTo(3);
    run(Map.of("RSFR_TRY_HTTP_PORT", "3"), "--config=" + file, "try", "--http-port", "4");
    assertThat(trial.port).isEqualTo(4);
    assertThat(err.toString()).isEmpty();
  }

  @Test
  void readsAFileInWindows1252() throws IOException {
    String file = write("# Büro\ntry.token = é€\n", "windows-1252");

    assertThat(run(Map.of(), "try", "--config", file)).isZero();
    assertThat(trial.token).isEqualTo("é€");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void readsAFileAsEditorsSaveIt(String charset) throws IOException {
    String file =
        write("\uFEFF# note\r\n\r\n  Try.HTTP_port=2 \r\ntry.token = \"é =#\\\"", charset);

    assertThat(run(Map.of(), "try", "--config", file)).isZero();
    assertThat(trial.port).isEqualTo(2);
    assertThat(trial.token).isEqualTo("é =#\\");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a${sys:user.home}b", "a$$b", "$", "$${x}"})
  void takesAValueLiterally(String token) {
    run(Map.of("RSFR_TRY_TOKEN", token), "try");

    assertThat(trial.token).isEqualTo(token);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "try.prot = 2 | line 2: 'try.prot' is not a command and one of its flags",
        "try.token = u | line 2: 'try.token' is set twice",
        "http-port 2 | line 2: expected a line like",
        "try.http-port = x | 'x' is not an int (set by"
      })
  void namesTheLineOfABadSetting(String line, String message) throws IOException {
    assertThat(run(Map.of(), "try", "--config", write("try.token = t\n" + line, "UTF-8")))
        .isNotZero();
    assertThat(err.toString()).hasLineCount(1).contains(message, "line 2");
  }

  @Test
  void aSwitchThatIsSetTwiceStaysOn() {
    run(Map.of("RSFR_TRY_LOOP", "true"), "try", "--token=t", "--loop");

    assertThat(trial.loop).isTrue();
  }

  static Stream<CommandSpec> commands() {
    return Main.commandLine().getSubcommands().values().stream()
        .map(CommandLine::getCommandSpec)
        .filter(command -> !command.helpCommand());
  }

  @ParameterizedTest
  @MethodSource("commands")
  void everyVariableDoesWhatItsFlagDoes(CommandSpec command) throws IOException {
    Map<String, String> variables = new HashMap<>();
    List<String> flags = new ArrayList<>(List.of(command.name()));
    for (OptionSpec option : command.options()) {
      if (!option.inherited() && !option.usageHelp() && !option.versionHelp()) {
        String name = "RSFR_" + command.name() + option.longestName().substring(1);
        variables.put(name.replace('-', '_').toUpperCase(Locale.ROOT), sampleValue(option));
        flags.add(option.longestName() + "=" + sampleValue(option));
      }
    }

    assertThat(parsedValues(variables, command.name()))
        .hasSizeGreaterThanOrEqualTo(variables.size())
        .usingRecursiveComparison()
        .isEqualTo(parsedValues(Map.of(), flags.toArray(String[]::new)));
  }

  private static String sampleValue(OptionSpec option) {
    Class<?> type = option.auxiliaryTypes()[0];
    if (type.isEnum()) {
      return type.getEnumConstants()[1].toString();
    }
    return option.typeInfo().isBoolean() ? "true" : type == InetAddress.class ? "127.0.0.1" : "37";
  }

  private static Map<String, Object> parsedValues(Map<String, String> environment, String... args)
      throws IOException {
    CommandLine root = Main.commandLine();
    CommandSpec command = root.getSubcommands().get(args[0]).getCommandSpec();
    // Required arguments are left out.
    command.parser().collectErrors(true);
    root.setDefaultValueProvider(Settings.load(root, environment, args)).parseArgs(args);
    return command.options().stream()
        .filter(option -> option.getValue() != null)
        .collect(Collectors.toMap(OptionSpec::longestName, OptionSpec::getValue));
  }

  @Test
  void warnsOfAMisspeltVariable() {
    assertThat(run(Map.of("RSFR_TRY_PROT", "1", "RSFR_PORT", "tcp://x"), "try", "--token=t"))
        .isZero();
    assertThat(err.toString()).hasLineCount(1).contains("RSFR_TRY_PROT is ignored");
  }

  @Test
  void aBadFlagGetsOneLineWithASuggestion() {
    assertThat(run(Map.of(), "try", "--token=t", "--http-prot", "1")).isEqualTo(2);
    assertThat(err.toString())
        .hasLineCount(1)
        .contains("--http-prot", "Did you mean '--http-port'?", "rsfr try --help");
  }

  static Stream<Arguments> mistakes() {
    return Stream.of(
        Arguments.of(new IOException("port 1\nis \033[2Jbusy"), "port 1 is  [2Jbusy"),
        Arguments.of(new IllegalArgumentException("too few gates"), "too few gates"),
        Arguments.of(new UncheckedIOException(new NoSuchFileException("a")), "a: no such file"),
        Arguments.of(new OutOfMemoryError("Java heap space"), "out of memory"),
        Arguments.of(new NoClassDefFoundError("org/nd4j/Nd4j"), "the training libraries"));
  }

  @ParameterizedTest
  @MethodSource("mistakes")
  void aMistakeGetsOneLine(Throwable failure, String message) {
    trial.failure = failure;

    assertThat(run(Map.of(), "try", "--token=t")).isEqualTo(1);
    assertThat(err.toString()).hasLineCount(1).startsWith("rsfr: " + message);
  }

  @Test
  void aBugKeepsItsStackTrace() {
    trial.failure = new IllegalStateException("bug");

    assertThat(run(Map.of(), "try", "--token=t")).isEqualTo(1);
    assertThat(err.toString()).contains("IllegalStateException: bug", "at rsfr.cli.MainTest");
  }

  @Test
  void everyCommandHasHelp() {
    for (String command : Main.commandLine().getSubcommands().keySet()) {
      assertThat(run(Map.of(), command, "--help")).isZero();
      assertThat(out.toString()).contains("rsfr " + command);
    }
  }

  private int run(Map<String, String> environment, String... args) {
    CommandLine commandLine = Main.commandLine().addSubcommand(trial);
    commandLine.setOut(new PrintWriter(out)).setErr(new PrintWriter(err));
    return Main.run(commandLine, environment, args);
  }

  private String write(String text, String charset) throws IOException {
    return Files.writeString(directory.resolve("rsfr.conf"), text, Charset.forName(charset))
        .toString();
  }
}
