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
    long incarnation) {
  public static final String TYPE_ARGUMENT = "x-queue-type";
  public static final String CLASSIC = "classic";
  public static final String QUORUM = "quorum";

  public String type() {
    return requireNonNull(arguments.text(TYPE_ARGUMENT));
  }
}
