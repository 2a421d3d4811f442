package dev.warren.internal.cli.launch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.internal.common.DurableFiles;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One node of a local cluster: its folder, and the process that runs it. */
final class LocalNode {
  static final String DATA_DIR = "data";
  static final String LOG_FILE = "warren.log";

  private static final int REASON_LINES_MAX = 5;

  private final Path dir;
  private final int number;

  LocalNode(Path clusterDir, int number) {
    this.dir = clusterDir.resolve("n" + number);
    this.number = number;
  }

  int number() {
    return number;
  }

  String name() {
    return "n" + number;
  }

  Path dir() {
    return dir;
  }

  Path confFile() {
    return dir.resolve("warren.conf");
  }

  Path dataDir() {
    return dir.resolve(DATA_DIR);
  }

  Path logFile() {
    return dir.resolve(LOG_FILE);
  }

  private Path pidFile() {
    return dir.resolve("pid");
  }

  private Path consoleFile() {
    return dir.resolve("console.out");
  }

  /** On the command line of this node's JVM, and of no other process. */
  private String mark() {
    return "-Dwarren.local.node=" + dir;
  }

  /** The running process. Process ids are reused, so the pid file alone is never trusted. */
  Optional<ProcessHandle> process() {
    try {
      return ProcessHandle.of(Long.parseLong(Files.readString(pidFile()).strip()))
          .filter(process -> process.info().commandLine().orElse("").contains(" " + mark() + " "));
    } catch (IOException | NumberFormatException none) {
      return Optional.empty();
    }
  }

  Process launch(NodeCommand command) throws IOException {
    ProcessBuilder builder =
        command
            .builder(mark(), confFile())
            .directory(dir.toFile())
            .redirectErrorStream(true)
            .redirectOutput(Redirect.to(consoleFile().toFile()));
    Process process = builder.start();
    try {
      process.getOutputStream().close();
      DurableFiles.replace(pidFile(), out -> out.write((process.pid() + "\n").getBytes(UTF_8)));
    } catch (IOException e) {
      process.destroyForcibly();
      throw e;
    }
    return process;
  }

  void forgetProcess() throws IOException {
    Files.deleteIfExists(pidFile());
  }

  /** What the process printed as it ended; empty if it was killed. */
  String lastWords() throws IOException {
    String text =
        Files.exists(consoleFile()) ? new String(Files.readAllBytes(consoleFile()), UTF_8) : "";
    Matcher error = Pattern.compile("(?ms)^Error: (.*)").matcher(text);
    List<String> lines = (error.find() ? error.group(1) : text).strip().lines().toList();
    return String.join("\n", lines.subList(0, Math.min(lines.size(), REASON_LINES_MAX)));
  }
}
