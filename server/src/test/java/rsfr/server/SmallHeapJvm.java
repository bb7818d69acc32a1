package rsfr.server;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Starts another JVM on the tests' class path, with a heap of 256 MB. */
final class SmallHeapJvm {
  private SmallHeapJvm() {}

  static ProcessBuilder running(Class<?> main, List<String> jvmFlags, List<String> arguments) {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx256m",
                "-XX:+ExitOnOutOfMemoryError",
                "-cp",
                System.getProperty("java.class.path")));
    command.addAll(jvmFlags);
    command.add(main.getName());
    command.addAll(arguments);
    return new ProcessBuilder(command);
  }
}
