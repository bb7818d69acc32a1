package rsfr.cli;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.IDefaultValueProvider;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;
import rsfr.proto.internal.Text;

/**
 * Values for the flags that a command line leaves out. The flag {@code serve --http-port} is {@code
 * RSFR_SERVE_HTTP_PORT} in the environment, or failing that {@code serve.http-port} in the settings
 * file.
 *
 * <p>A name always includes its command, since one flag can mean different things to two commands,
 * and since Kubernetes sets {@code RSFR_PORT} itself for a service named rsfr.
 */
final class Settings implements IDefaultValueProvider {
  static final String FILE_FLAG = "--config";
  private static final String FILE_VARIABLE = "RSFR_CONFIG";
  private static final int MAX_FILE_BYTES = 1 << 20;
  private static final Pattern LINE = Pattern.compile("([\\w.-]+)\\s*=\\s*(\"|'|)(.*)\\2");

  private record Setting(String value, String origin) {}

  /** By the name of the environment variable. */
  private final Map<String, Setting> settings = new HashMap<>();

  private final List<String> args;

  private Settings(List<String> args) {
    this.args = args;
  }

  static Settings load(CommandLine root, Map<String, String> environment, String... args)
      throws IOException {
    Set<String> known =
        root.getSubcommands().values().stream()
            .flatMap(command -> command.getCommandSpec().options().stream())
            .filter(Settings::isSettable)
            .map(Settings::variable)
            .collect(Collectors.toSet());
    Settings loaded = new Settings(List.of(args));
    String file = fileNamedIn(args, environment.getOrDefault(FILE_VARIABLE, ""));
    if (!file.isEmpty()) {
      loaded.readFile(Path.of(file), known);
    }
    environment.forEach(
        (name, value) -> {
          if (known.contains(name) && !value.isEmpty()) {
            loaded.settings.put(name, new Setting(value, name));
          } else if (!known.contains(name) && namesACommand(root, name)) {
            Failures.printLine(root, name + " is ignored, because it matches no flag.");
          }
        });
    return loaded;
  }

  @Override
  public @Nullable String defaultValue(ArgSpec argument) {
    Setting setting = find(argument);
    // picocli would expand ${...} in a default value.
    return setting == null ? null : setting.value().replace("$", "$$");
  }

  /** Returns where this value of a flag came from, or null if it came from the command line. */
  @Nullable String originOf(@Nullable ArgSpec argument, @Nullable String value) {
    Setting setting = find(argument);
    return setting != null && setting.value().equals(value) ? setting.origin() : null;
  }

  private @Nullable Setting find(@Nullable ArgSpec argument) {
    // A switch on the command line means the opposite of its default, so it must not get one.
    return argument instanceof OptionSpec option
            && isSettable(option)
            && Stream.of(option.names()).noneMatch(args::contains)
        ? settings.get(variable(option))
        : null;
  }

  private void readFile(Path file, Set<String> known) throws IOException {
    List<String> lines = readText(file).lines().map(String::strip).toList();
    for (int i = 0; i < lines.size(); i++) {
      if (lines.get(i).isEmpty() || lines.get(i).startsWith("#")) {
        continue;
      }
      String origin = file + ", line " + (i + 1);
      Matcher line = LINE.matcher(lines.get(i));
      if (!line.matches()) {
        throw new IOException(origin + ": expected a line like 'serve.port = 7710'.");
      }
      String key = line.group(1);
      if (!known.contains(variable(key))) {
        throw new IOException(
            "%s: '%s' is not a command and one of its flags, as 'serve.port' is."
                .formatted(origin, key));
      }
      if (settings.put(variable(key), new Setting(line.group(3), origin)) != null) {
        throw new IOException("%s: '%s' is set twice.".formatted(origin, key));
      }
    }
  }

  private static String readText(Path file) throws IOException {
    if (Files.isDirectory(file)) {
      throw new IOException(file + " is a directory, not a settings file.");
    }
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_FILE_BYTES + 1);
      if (bytes.length > MAX_FILE_BYTES) {
        throw new IOException(file + " is over 1 MiB, so it is not a settings file.");
      }
      return Text.decode(bytes);
    } catch (CharacterCodingException e) {
      throw new IOException(file + " is not text in UTF-8, UTF-16 or Windows-1252.", e);
    }
  }

  private static String fileNamedIn(String[] args, String otherwise) {
    for (int i = 0; i < args.length && !args[i].equals("--"); i++) {
      if (args[i].equals(FILE_FLAG) && i + 1 < args.length) {
        return args[i + 1];
      } else if (args[i].startsWith(FILE_FLAG + "=")) {
        return args[i].substring(FILE_FLAG.length() + 1);
      }
    }
    return otherwise;
  }

  private static boolean namesACommand(CommandLine root, String variable) {
    return root.getSubcommands().keySet().stream()
        .anyMatch(command -> variable.startsWith(variable(command + ".")));
  }

  private static boolean isSettable(OptionSpec option) {
    return !option.inherited() && !option.usageHelp() && !option.versionHelp();
  }

  private static String variable(OptionSpec option) {
    return variable(option.command().name() + "." + option.longestName().replaceFirst("^-+", ""));
  }

  private static String variable(String key) {
    return "RSFR_" + key.toUpperCase(Locale.ROOT).replaceAll("[.-]", "_");
  }
}
