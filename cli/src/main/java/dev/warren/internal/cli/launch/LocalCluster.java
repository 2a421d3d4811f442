package dev.warren.internal.cli.launch;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.output.Output;
import dev.warren.internal.common.DurableFiles;
import dev.warren.internal.common.UserText;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** The folder of a cluster that runs on this host. */
final class LocalCluster {
  static final String DEFAULT_DIR = "warren-cluster";
  static final String DIR_HELP = "The cluster's folder. ./" + DEFAULT_DIR + " by default.";

  private static final String LAYOUT_FILE = "cluster.properties";
  private static final String LOCK_FILE = "cluster.lock";

  /** Work on the folder that no other command may overlap. */
  interface Exclusive<T> {
    T run() throws IOException;
  }

  private final Path dir;

  private LocalCluster(Path dir) {
    this.dir = dir;
  }

  static boolean isIn(Path dir) {
    return Files.exists(dir.resolve(LOCK_FILE)) || Files.exists(dir.resolve(LAYOUT_FILE));
  }

  /** Makes the folder if it is missing. */
  static LocalCluster in(Path dir) throws IOException {
    try {
      return new LocalCluster(
          Files.isDirectory(dir) ? dir.toRealPath() : Files.createDirectories(dir).toRealPath());
    } catch (FileSystemException e) {
      throw unusable(dir);
    }
  }

  private static CliException unusable(Path dir) {
    return new CliException(
        ExitCode.IO_ERROR,
        UserText.quote(dir.toString()) + " is not a folder that this user can write to");
  }

  <T> T exclusively(Exclusive<T> work) throws IOException {
    if (!Files.isWritable(dir)) {
      throw unusable(dir);
    }
    try (FileChannel channel = FileChannel.open(dir.resolve(LOCK_FILE), CREATE, WRITE)) {
      channel.lock();
      return work.run();
    }
  }

  Optional<Layout> layout() throws IOException {
    Path file = dir.resolve(LAYOUT_FILE);
    return Files.exists(file) ? Optional.of(Layout.read(file)) : Optional.empty();
  }

  List<LocalNode> nodes(Layout layout) {
    return IntStream.rangeClosed(1, layout.nodes())
        .mapToObj(number -> new LocalNode(dir, number))
        .toList();
  }

  void create(Layout layout) throws IOException {
    for (LocalNode node : nodes(layout)) {
      if (Files.exists(node.dataDir())) {
        throw new CliException(
            ExitCode.BAD_DATA,
            UserText.quote(node.dataDir().toString())
                + " exists, but "
                + LAYOUT_FILE
                + " is missing",
            "Choose another --dir, or remove that folder.");
      }
    }
    layout.write(dir.resolve(LAYOUT_FILE));
  }

  /** Undoes a first start that failed, so that the next may choose other ports. Logs are kept. */
  void discard(Layout layout) throws IOException {
    for (LocalNode node : nodes(layout)) {
      DurableFiles.deleteTree(node.dataDir());
      Files.deleteIfExists(node.confFile());
    }
    Files.delete(dir.resolve(LAYOUT_FILE));
  }

  void stop(Output output) throws IOException {
    List<String> stopped = exclusively(() -> stopNodes(output));
    output.banner(
        "%s. The data is kept in %s.",
        stopped.isEmpty() ? "No node was running" : "Stopped " + String.join(", ", stopped), dir);
  }

  private List<String> stopNodes(Output output) throws IOException {
    List<LocalNode> nodes = layout().map(this::nodes).orElse(List.of());
    Map<String, ProcessHandle> running = new LinkedHashMap<>();
    nodes.forEach(node -> node.process().ifPresent(process -> running.put(node.name(), process)));
    output.warnings(Processes.stop(running));
    for (LocalNode node : nodes) {
      node.forgetProcess();
    }
    return List.copyOf(running.keySet());
  }
}
