package dev.warren.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Recovers non-ASCII arguments. In the C locale, which cron and containers have, the JVM replaces
 * each of their bytes with U+FFFD; Linux still has the bytes, and they are read as UTF-8.
 */
final class ProcessArguments {
  private static final char REPLACEMENT = 0xFFFD;

  private ProcessArguments() {}

  static List<String> decode(String[] args) {
    if (String.join("", args).indexOf(REPLACEMENT) < 0) {
      return List.of(args);
    }
    try {
      String raw = new String(Files.readAllBytes(Path.of("/proc/self/cmdline")), UTF_8);
      // Each argument ends with a NUL, so the split leaves one empty word after the last.
      List<String> words = List.of(raw.split("\0", -1));
      int end = words.size() - 1;
      return end > args.length ? words.subList(end - args.length, end) : List.of(args);
    } catch (IOException notLinux) {
      return List.of(args);
    }
  }
}
