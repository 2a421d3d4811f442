package dev.warren.internal.cli.launch;

import dev.warren.internal.cli.Main;
import java.io.File;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** How a local cluster's nodes are run: with this JVM's own Java, class path and class archive. */
final class NodeCommand {

  private final Map<String, String> env;
  private final int nodes;
  private final boolean detached;

  NodeCommand(Map<String, String> env, int nodes, boolean detached) {
    this.env = env;
    this.nodes = nodes;
    this.detached = detached;
  }

  ProcessBuilder builder(String mark, Path confFile) {
    List<String> command = new ArrayList<>();
    if (detached) {
      // Both replace themselves with the JVM, which so keeps the process id.
      onPath("setsid").or(() -> onPath("nohup")).ifPresent(command::add);
    }
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    // First, because the system shows only the start of a long command line.
    command.add(mark);

    ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter(option -> option.startsWith("-XX:SharedArchiveFile="))
        .forEach(command::add);
    List<String> overrides =
        Stream.of(env.getOrDefault("WARREN_JAVA_OPTS", "").split("\\s+"))
            .filter(option -> !option.isEmpty())
            .toList();
    command.addAll(ServerJvm.options(nodes, overrides));
    command.addAll(
        List.of(
            "-cp", classPath(), Main.class.getName(), "server", "--config", confFile.toString()));
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().putAll(env);
    return builder;
  }

  private static String classPath() {
    return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
        .map(entry -> Path.of(entry).toAbsolutePath().toString())
        .collect(Collectors.joining(File.pathSeparator));
  }

  private Optional<String> onPath(String program) {
    return Stream.of(env.getOrDefault("PATH", "/usr/bin:/bin").split(File.pathSeparator))
        .map(folder -> Path.of(folder, program))
        .filter(file -> file.isAbsolute() && Files.isExecutable(file))
        .map(Path::toString)
        .findFirst();
  }
}
