package dev.warren.internal.common;

import java.util.Collection;
import java.util.Optional;
import java.util.stream.IntStream;

/** Finds what a misspelt word was meant to be. */
public final class Spelling {
  private Spelling() {}

  /** The known word that the fewest edits lead to, unless even that one is far off. */
  public static Optional<String> nearest(String word, Collection<String> known) {
    String best = null;
    int bestDistance = Math.max(2, word.length() / 3) + 1;
    for (String candidate : known) {
      // Each character that one has more is an edit, so a very long word is compared with nothing.
      if (Math.abs(word.length() - candidate.length()) >= bestDistance) {
        continue;
      }
      int distance = distance(word, candidate);
      boolean sharesNothing =
          distance > 0 && distance == Math.max(word.length(), candidate.length());
      if (distance < bestDistance && !sharesNothing) {
        best = candidate;
        bestDistance = distance;
      }
    }
    return Optional.ofNullable(best);
  }

  private static int distance(String from, String to) {
    int[] row = IntStream.rangeClosed(0, to.length()).toArray();
    for (int i = 1; i <= from.length(); i++) {
      int diagonal = row[0];
      row[0] = i;
      for (int j = 1; j <= to.length(); j++) {
        int replaced = diagonal + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[to.length()];
  }
}
