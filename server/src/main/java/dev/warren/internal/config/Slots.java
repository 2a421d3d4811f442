package dev.warren.internal.config;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Reads keys that may be written at the top, or under one of several owners such as a resource
 * server.
 */
final class Slots {
  /** The owner of what is written at the top. */
  static final String TOP = "";

  private Slots() {}

  /** The owner's own value, or else the one at the top. */
  static <V> Optional<V> inherited(Map<String, V> values, String owner) {
    return Optional.ofNullable(values.getOrDefault(owner, values.get(TOP)));
  }

  /** For a key that also ends in a position or a name: the owner's values by that, in order. */
  static <V> Map<String, V> under(Map<String, V> values, String owner) {
    Map<String, V> found = new TreeMap<>(Key.NUMBERS_FIRST);
    values.forEach(
        (slot, value) -> {
          if (ownerOf(slot).equals(owner)) {
            found.put(slot.substring(slot.indexOf(Key.SLOT_SEPARATOR) + 1), value);
          }
        });
    return found;
  }

  static <V> List<V> list(Map<String, V> values, String owner) {
    return List.copyOf(under(values, owner).values());
  }

  /** Of such a key. */
  static String ownerOf(String slot) {
    return slot.substring(0, Math.max(0, slot.indexOf(Key.SLOT_SEPARATOR)));
  }
}
