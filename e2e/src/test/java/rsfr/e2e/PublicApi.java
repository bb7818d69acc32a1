package rsfr.e2e;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;

/** The classes of the promised Java packages. */
final class PublicApi {
  /** The generated classes of {@code rsfr.v1} follow from the schema, which has its own check. */
  private static final Pattern PROMISED =
      Pattern.compile("rsfr/(dsp|client|server)/(?!(.*/)?internal/).*\\.class");

  private PublicApi() {}

  /** Copies them from the jars on the class path into one jar. */
  static Path write(Path jar) throws IOException {
    Map<String, byte[]> classes = new TreeMap<>();
    for (String element : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      if (new File(element).getName().matches("rsfr-.*\\.jar")) {
        try (var source = new ZipFile(element)) {
          for (ZipEntry entry : source.stream().toList()) {
            if (PROMISED.matcher(entry.getName()).matches()) {
              classes.put(entry.getName(), source.getInputStream(entry).readAllBytes());
            }
          }
        }
      }
    }
    try (var out = new ZipOutputStream(Files.newOutputStream(jar))) {
      for (Map.Entry<String, byte[]> type : classes.entrySet()) {
        out.putNextEntry(new ZipEntry(type.getKey()));
        out.write(type.getValue());
      }
    }
    return jar;
  }
}
