package dev.warren.model;

/** The queue or exchange at the far end of a binding. A queue and an exchange may share a name. */
public record Destination(Kind kind, String name) implements Comparable<Destination> {
  /** What a destination is. */
  public enum Kind {
    QUEUE,
    EXCHANGE
  }

  public static Destination queue(String name) {
    return new Destination(Kind.QUEUE, name);
  }

  public static Destination exchange(String name) {
    return new Destination(Kind.EXCHANGE, name);
  }

  @Override
  public int compareTo(Destination other) {
    return kind != other.kind ? kind.compareTo(other.kind) : name.compareTo(other.name);
  }
}
