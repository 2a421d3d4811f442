package dev.warren.internal.topology;

import static java.util.Objects.requireNonNull;

import dev.warren.model.FieldTable;

/**
 * A queue's record.
 *
 * @param arguments as declared, and always with {@code x-queue-type}
 * @param incarnation tells this queue from earlier and later ones of the same name; never 0
 */
public record Queue(
    String vhost,
    String name,
    boolean durable,
    boolean autoDelete,
    FieldTable arguments,
    long incarnation,
    Placement placement) {
  public static final String TYPE_ARGUMENT = "x-queue-type";
  public static final String CLASSIC = "classic";
  public static final String QUORUM = "quorum";

  /** A queue as it is asked for. */
  public Queue(
      String vhost,
      String name,
      boolean durable,
      boolean autoDelete,
      FieldTable arguments,
      long incarnation) {
    this(vhost, name, durable, autoDelete, arguments, incarnation, Placement.NONE);
  }

  public long id() {
    return placement.id();
  }

  public boolean isExclusive() {
    return !placement.owner().isEmpty();
  }

  /** Whether it ends with its node's run. An auto-delete queue then loses its consumers. */
  public boolean isTemporary() {
    return !placement.isReplicated()
        && (!durable || isExclusive() || (autoDelete && placement.consumed()));
  }

  Queue placed(Placement other) {
    return new Queue(vhost, name, durable, autoDelete, arguments, incarnation, other);
  }

  public String type() {
    return requireNonNull(arguments.text(TYPE_ARGUMENT));
  }
}
