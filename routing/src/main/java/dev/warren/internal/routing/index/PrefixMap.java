package dev.warren.internal.routing.index;

import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Finds the prefixes of a text with one look-up for each length of prefix that is in use. */
final class PrefixMap {
  private final ShrinkingMap<String, TermNode> targets = new ShrinkingMap<>();
  private final SortedMap<Integer, Integer> countByLength = new TreeMap<>();
  private volatile int[] lengths = {};

  @Nullable TermNode get(String prefix) {
    return targets.get(prefix);
  }

  boolean isEmpty() {
    return targets.isEmpty();
  }

  void put(String prefix, TermNode target) {
    targets.put(prefix, target);
    count(prefix, 1);
  }

  void remove(String prefix) {
    targets.remove(prefix);
    count(prefix, -1);
  }

  void search(String text, TermSearch search, boolean proven) {
    for (int length : lengths) {
      if (length > text.length()) {
        return;
      }
      search.visit(targets.get(text.substring(0, length)), proven);
    }
  }

  private void count(String prefix, int change) {
    countByLength.merge(prefix.length(), change, (a, b) -> a + b == 0 ? null : a + b);
    if (countByLength.size() != lengths.length) {
      lengths = countByLength.keySet().stream().mapToInt(Integer::intValue).toArray();
    }
  }
}
