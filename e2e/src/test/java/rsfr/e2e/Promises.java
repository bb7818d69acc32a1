package rsfr.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.EnumDescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import rsfr.cli.Main;
import rsfr.client.Endpoint;
import rsfr.client.Feed;
import rsfr.server.RsfrServer;
import rsfr.server.ServerConfig;
import rsfr.v1.ClientMessage;
import rsfr.v1.OpenFeed;
import rsfr.v1.Waveform;

/**
 * What the rsfr on the class path promises, as lines that each state one fact. It uses only what
 * every release has, so that {@code .ci/record-release} can run it on a release's own jars.
 */
final class Promises {
  /** A new one of these breaks old command lines, as the loss of any other line would. */
  static final String REQUIRED = " is required";

  private static final Pattern SAMPLE = Pattern.compile("(\\w+)(?:\\{(.*)})? \\S+");

  /** These vary with the JVM, its collector and the system. */
  private static final Pattern PLATFORM_METRIC = Pattern.compile("rsfr_(jvm|process|system)_.*");

  private static final Pattern METRIC_OF_EVERY_JVM =
      Pattern.compile("rsfr_(jvm_(memory_\\w+|threads_\\w+)|process_(cpu_usage|\\w+_seconds))");

  private Promises() {}

  /** Writes them to the directory that is named. */
  public static void main(String[] args) throws IOException {
    Path directory = Path.of(args[0]);
    Files.write(directory.resolve("schema.txt"), schema(schemaFile()));
    Files.write(directory.resolve("flags.txt"), flags(commands()));
    Files.write(directory.resolve("metrics.txt"), metrics(scrape()));
    PublicApi.write(directory.resolve("api.jar"));
  }

  static FileDescriptorProto schemaFile() {
    return ClientMessage.getDescriptor().getFile().toProto();
  }

  static CommandSpec commands() {
    return new CommandLine(Main.class).getCommandSpec();
  }

  static Set<String> schema(FileDescriptorProto file) {
    Set<String> lines = new TreeSet<>();
    file.getMessageTypeList().forEach(message -> addMessage(file.getPackage(), message, lines));
    file.getEnumTypeList().forEach(values -> addEnum(file.getPackage(), values, lines));
    return lines;
  }

  static Set<String> flags(CommandSpec command) {
    Set<String> lines = new TreeSet<>();
    String name = command.qualifiedName();
    lines.add(name);
    for (OptionSpec option : command.options()) {
      for (String flag : option.names()) {
        addArgument(name + " " + flag, option, lines);
      }
    }
    command
        .positionalParameters()
        .forEach(p -> addArgument(name + " operand " + p.index().min(), p, lines));
    command.subcommands().values().forEach(sub -> lines.addAll(flags(sub.getCommandSpec())));
    return lines;
  }

  /** Returns each metric's type, and each of its series. */
  static Set<String> metrics(String scrape) {
    Set<String> lines = new TreeSet<>();
    for (String line : scrape.lines().toList()) {
      Matcher sample = SAMPLE.matcher(line);
      if (line.startsWith("# TYPE ")) {
        String name = line.split(" ", -1)[2];
        if (!PLATFORM_METRIC.matcher(name).matches()
            || METRIC_OF_EVERY_JVM.matcher(name).matches()) {
          lines.add(line.substring("# TYPE ".length()));
        }
      } else if (sample.matches() && !PLATFORM_METRIC.matcher(sample.group(1)).matches()) {
        lines.add(line.substring(0, line.lastIndexOf(' ')));
      }
    }
    return lines;
  }

  /** Returns the metrics of a server with an open feed, and a broker that never answers. */
  static String scrape() throws IOException {
    var waveform =
        Waveform.newBuilder()
            .setBaseFrequencyHz(9e9)
            .setFrequencyStepHz(1e7)
            .setCarrierCount(4)
            .setPulsesPerCpi(16)
            .setPulseIntervalS(1e-4)
            .setGateCount(1)
            .setGateSpacingM(10);
    var request = OpenFeed.newBuilder().setFeed("radar").setWaveform(waveform).build();
    try (var broker = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        var server =
            RsfrServer.start(
                ServerConfig.builder()
                    .port(0)
                    .httpPort(0)
                    .warmUp(Duration.ZERO)
                    .nats("nats://127.0.0.1:" + broker.getLocalPort())
                    .build());
        var unused = Feed.open(Endpoint.of("127.0.0.1", server.port()), request, rejected -> {});
        var body =
            URI.create("http://127.0.0.1:" + server.httpPort() + "/metrics").toURL().openStream()) {
      return new String(body.readAllBytes(), UTF_8);
    }
  }

  private static void addMessage(String scope, DescriptorProto message, Set<String> lines) {
    String name = scope + "." + message.getName();
    lines.add(name);
    for (FieldDescriptorProto field : message.getFieldList()) {
      String group =
          field.hasOneofIndex()
              ? " in " + message.getOneofDecl(field.getOneofIndex()).getName()
              : "";
      lines.add(
          "%s.%s = %d %s %s%s%s"
              .formatted(
                  name,
                  field.getName(),
                  field.getNumber(),
                  field.getLabel(),
                  field.getType(),
                  field.getTypeName(),
                  group));
    }
    message.getNestedTypeList().forEach(nested -> addMessage(name, nested, lines));
    message.getEnumTypeList().forEach(values -> addEnum(name, values, lines));
  }

  private static void addEnum(String scope, EnumDescriptorProto values, Set<String> lines) {
    values
        .getValueList()
        .forEach(
            value ->
                lines.add(
                    "%s.%s.%s = %d"
                        .formatted(scope, values.getName(), value.getName(), value.getNumber())));
  }

  private static void addArgument(String name, ArgSpec argument, Set<String> lines) {
    lines.add(name + (argument.arity().max() == 0 ? " takes no value" : " takes a value"));
    if (argument.isMultiValue()) {
      lines.add(name + " takes several");
    }
    if (argument.required() && argument.group() == null) {
      lines.add(name + REQUIRED);
    }
    Class<?> type = argument.auxiliaryTypes()[0];
    if (type.isEnum()) {
      for (Object choice : type.getEnumConstants()) {
        lines.add(name + " takes " + choice.toString().toLowerCase(Locale.ROOT));
      }
    }
    Object initial =
        argument.defaultValue() == null ? argument.initialValue() : argument.defaultValue();
    boolean followsTheMachine = name.endsWith(" --threads");
    if (initial != null
        && argument.arity().max() > 0
        && !argument.isMultiValue()
        && !followsTheMachine) {
      lines.add(name + " defaults to " + initial.toString().toLowerCase(Locale.ROOT));
    }
  }
}
