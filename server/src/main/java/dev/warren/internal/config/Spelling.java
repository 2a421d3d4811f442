package dev.warren.internal.config;

import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the known key that an unknown one is nearest to. */
final class Spelling {
  private Spelling() {}

  static String nearest(String key) {
    String lowerCase = key.toLowerCase(Locale.ROOT);
    return Stream.concat(
            Keys.all().stream().flatMap(known -> known.names().stream()),
            RabbitKeys.all().stream().map(RabbitKeys.Entry::pattern))
        .map(pattern -> fill(pattern, key))
        .map(candidate -> Map.entry(candidate, distance(lowerCase, candidate)))
        .min(Map.Entry.comparingByValue())
        .orElseThrow()
        .getKey();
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

  /** Levenshtein's distance. */
  private static int distance(String from, String to) {
    int[] row = IntStream.rangeClosed(0, to.length()).toArray();
    for (int i = 1; i <= from.length(); i++) {
      int diagonal = row[0];
      row[0] = i;
      for (int j = 1; j <= to.length(); j++) {
        int replace = diagonal + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replace, 1 + Math.min(row[j], row[j - 1]));
      }
    }
    return row[to.length()];
  }
}
