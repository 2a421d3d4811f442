package dev.warren.internal.topology;

/** Up to three names that identify a row, ordered by the first, then the second, then the third. */
public record Key(String first, String second, String third) implements Comparable<Key> {
  public static Key of(String first) {
    return new Key(first, "", "");
  }

  public static Key of(String first, String second) {
    return new Key(first, second, "");
  }

  /** The least name that sorts after this one. */
  static String successor(String name) {
    return name + '\0';
  }

  @Override
  public int compareTo(Key other) {
    int order = first.compareTo(other.first);
    if (order == 0) {
      order = second.compareTo(other.second);
    }
    return order != 0 ? order : third.compareTo(other.third);
  }
}
