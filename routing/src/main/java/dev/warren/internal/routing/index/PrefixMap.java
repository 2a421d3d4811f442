package dev.warren.internal.routing.index;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Finds the prefixes of a text by looking up its beginnings. A beginning is skipped unless a prefix
 * of its length ends as it does, so prefixes that end in a separator cost few look-ups.
 */
final class PrefixMap {
  private final ShrinkingMap<String, TermNode> targets = new ShrinkingMap<>();
  private final ShrinkingMap<Integer, Integer> countByEnding = new ShrinkingMap<>();

  /** For each length, one bit for each ending that is in use. */
  private volatile long[] endings = {};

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
    long[] inUse = endings;
    for (int length = 0; length < inUse.length && length <= text.length(); length++) {
      if ((inUse[length] & (1L << ending(text, length))) != 0) {
        search.visit(targets.get(text.substring(0, length)), proven);
      }
    }
  }

  private void count(String prefix, int change) {
    int length = prefix.length();
    int ending = ending(prefix, length);
    int slot = length * Long.SIZE + ending;
    int before = Objects.requireNonNullElse(countByEnding.remove(slot), 0);
    if (before + change > 0) {
      countByEnding.put(slot, before + change);
    }
    if (before == 0 || before + change == 0) {
      long[] changed = Arrays.copyOf(endings, Math.max(endings.length, length + 1));
      changed[length] ^= 1L << ending;
      endings = changed;
    }
  }

  private static int ending(String text, int length) {
    return length == 0 ? 0 : text.charAt(length - 1) % Long.SIZE;
  }
}
