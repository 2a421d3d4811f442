package dev.warren.internal.cli.launch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.common.DurableFiles;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.common.UserText;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Properties;
import org.jspecify.annotations.Nullable;

/** What is fixed when a local cluster is made, since its members' addresses are in their data. */
record Layout(int nodes, int portOffset) {
  /** Each kind of port has ten numbers before the next kind's begin. */
  private static final int NODES_MAX = 9;

  private static final int DEFAULT_NODES = 3;
  private static final int PORT_OFFSET_MAX = 39_000;
  private static final String FORMAT_VERSION = "1";

  Layout {
    if (nodes < 1 || nodes > NODES_MAX) {
      throw new CliException(ExitCode.USAGE, "--nodes must be from 1 to " + NODES_MAX);
    }
    if (portOffset < 0 || portOffset > PORT_OFFSET_MAX) {
      throw new CliException(ExitCode.USAGE, "--port-offset must be from 0 to " + PORT_OFFSET_MAX);
    }
  }

  static Layout standard() {
    return new Layout(DEFAULT_NODES, 0);
  }

  Layout with(@Nullable Integer otherNodes, @Nullable Integer otherOffset) {
    return new Layout(
        Objects.requireNonNullElse(otherNodes, nodes),
        Objects.requireNonNullElse(otherOffset, portOffset));
  }

  /** The address of the node with this number, counted from 1, for one kind of port. */
  HostPort address(int number, int defaultPort) {
    return new HostPort("127.0.0.1", defaultPort + portOffset + number - 1);
  }

  static Layout read(Path file) throws IOException {
    try (Reader in = Files.newBufferedReader(file)) {
      Properties saved = new Properties();
      saved.load(in);
      if (FORMAT_VERSION.equals(saved.getProperty("version"))) {
        return new Layout(
            Integer.parseInt(saved.getProperty("nodes")),
            Integer.parseInt(saved.getProperty("port_offset")));
      }
    } catch (IllegalArgumentException | CliException damaged) {
      // Reported below, as a file of another version is.
    }
    throw new CliException(
        ExitCode.BAD_DATA,
        UserText.quote(file.toString()) + " is damaged, or from another version of Warren");
  }

  void write(Path file) throws IOException {
    String text =
        "version=" + FORMAT_VERSION + "\nnodes=" + nodes + "\nport_offset=" + portOffset + "\n";
    DurableFiles.replace(file, out -> out.write(text.getBytes(UTF_8)));
  }
}
