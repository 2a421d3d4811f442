package dev.warren.internal.config;

import dev.warren.internal.common.Spelling;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** Compares a written key with the known ones, whose names may have N and NAME in them. */
final class KeyPatterns {
  private KeyPatterns() {}

  static Optional<String> nearest(String key) {
    Stream<String> patterns =
        Stream.concat(
            Keys.all().stream().flatMap(known -> known.names().stream()),
            RabbitKeys.all().stream().map(RabbitKeys.Entry::pattern));
    return Spelling.nearest(
        key.toLowerCase(Locale.ROOT), patterns.map(pattern -> fill(pattern, key)).toList());
  }

  /** Puts the key's own parts in a pattern's places: one for N, and all the rest for NAME. */
  static String fill(String pattern, String key) {
    if (pattern.indexOf('N') < 0) {
      return pattern;
    }
    String[] wanted = pattern.split("\\.", -1);
    String[] given =
        key.split("(?<!\\\\)\\.", wanted[wanted.length - 1].equals("NAME") ? wanted.length : -1);
    for (int i = 0; i < Math.min(wanted.length, given.length); i++) {
      if ((wanted[i].equals("N") || wanted[i].equals("NAME")) && !given[i].isEmpty()) {
        wanted[i] = given[i];
      }
    }
    return String.join(".", wanted);
  }
}
