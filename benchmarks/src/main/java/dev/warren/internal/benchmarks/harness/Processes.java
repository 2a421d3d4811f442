package dev.warren.internal.benchmarks.harness;

import java.io.IOException;
import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** A broker's processes, and what they use. It reads Linux's /proc, and elsewhere finds none. */
public record Processes(List<ProcessHandle> all) {
  private static final String LISTENING = "0A";

  static Processes listeningOn(List<URI> addresses) {
    Set<String> sockets = new HashSet<>();
    for (URI address : addresses) {
      if (isLocal(address.getHost())) {
        sockets.addAll(listenersOn(address.getPort() < 0 ? 5672 : address.getPort()));
      }
    }
    return new Processes(
        ProcessHandle.allProcesses().filter(process -> holdsAny(process, sockets)).toList());
  }

  private static boolean isLocal(String host) {
    try {
      return InetAddress.getByName(host).isLoopbackAddress();
    } catch (UnknownHostException e) {
      return false;
    }
  }

  private static List<String> listenersOn(int port) {
    return Stream.of("tcp", "tcp6")
        .flatMap(table -> linesOf(Path.of("/proc/net", table)))
        .map(line -> line.trim().split(" +", -1))
        .filter(row -> row[1].endsWith(":%04X".formatted(port)) && row[3].equals(LISTENING))
        .map(row -> "socket:[" + row[9] + "]")
        .toList();
  }

  private static boolean holdsAny(ProcessHandle process, Set<String> sockets) {
    try (DirectoryStream<Path> open =
        Files.newDirectoryStream(Path.of("/proc/" + process.pid(), "fd"))) {
      for (Path descriptor : open) {
        if (sockets.contains(targetOf(descriptor))) {
          return true;
        }
      }
      return false;
    } catch (IOException endedOrForeign) {
      return false;
    }
  }

  private static String targetOf(Path descriptor) {
    try {
      return Files.readSymbolicLink(descriptor).toString();
    } catch (IOException closed) {
      return "";
    }
  }

  private static Stream<String> linesOf(Path file) {
    try {
      return Files.readAllLines(file).stream();
    } catch (IOException absent) {
      return Stream.empty();
    }
  }

  public Duration processorTime() {
    return all.stream()
        .map(process -> process.info().totalCpuDuration().orElseThrow())
        .reduce(Duration.ZERO, Duration::plus);
  }

  public double residentMegabytes() {
    return all.stream()
            .flatMap(process -> linesOf(Path.of("/proc/" + process.pid(), "status")))
            .filter(line -> line.startsWith("VmRSS:"))
            .mapToLong(line -> Long.parseLong(line.replaceAll("[^0-9]", "")) * 1024)
            .sum()
        / 1e6;
  }
}
