package dev.warren.internal.config;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;

/** What can be told of a host from its name alone, so that checking a file needs no network. */
final class Hosts {
  static final String LOOPBACK = "127.0.0.1";

  private Hosts() {}

  static boolean isLoopback(String host) {
    return host.matches("(?i)localhost|127(\\.[0-9]{1,3}){3}|[0:]*:0*1");
  }

  static boolean isWildcard(String host) {
    return host.matches("0(\\.0){0,3}|[0:]*:0*");
  }

  /** This host's name up to its first dot. */
  static String shortName() {
    String name = fullName().replaceFirst("(?s)[^A-Za-z0-9_-].*", "");
    return name.isEmpty() ? "localhost" : name;
  }

  private static String fullName() {
    // The JDK's way asks the resolver, which can take seconds or fail.
    Path kernelName = Path.of("/proc/sys/kernel/hostname");
    try {
      return Files.isReadable(kernelName)
          ? Files.readAllLines(kernelName).get(0)
          : InetAddress.getLocalHost().getHostName();
    } catch (IOException unknown) {
      return "";
    }
  }
}
