package dev.warren.auth;

import dev.warren.internal.common.UserText;
import dev.warren.model.Destination;
import org.jspecify.annotations.Nullable;

/** What a user wants to do. What does not apply to its kind is empty. */
public final class Question {
  /** What it is about. Later versions may add kinds, which a backend should deny. */
  public enum Kind {
    VHOST,
    EXCHANGE,
    QUEUE,
    TOPIC
  }

  private final Kind kind;
  private final String vhost;
  private final String name;
  private final Access access;
  private final String routingKey;
  private final String address;

  private Question(
      Kind kind, String vhost, String name, Access access, String routingKey, String address) {
    this.kind = kind;
    this.vhost = vhost;
    this.name = name;
    this.access = access;
    this.routingKey = routingKey;
    this.address = address;
  }

  /** {@code WRITE} is to enter the vhost, and {@code READ} to see it in listings. */
  public static Question vhost(String vhost, Access access, String address) {
    return new Question(Kind.VHOST, vhost, "", access, "", address);
  }

  /** The default exchange is asked about as {@code amq.default}. */
  public static Question resource(String vhost, Destination resource, Access access) {
    boolean queue = resource.kind() == Destination.Kind.QUEUE;
    String name = !queue && resource.name().isEmpty() ? "amq.default" : resource.name();
    return new Question(queue ? Kind.QUEUE : Kind.EXCHANGE, vhost, name, access, "", "");
  }

  /**
   * {@code WRITE} is to publish to a topic exchange with the key, and {@code READ} to bind by it.
   */
  public static Question topic(String vhost, String exchange, String routingKey, Access access) {
    return new Question(Kind.TOPIC, vhost, exchange, access, routingKey, "");
  }

  public Kind kind() {
    return kind;
  }

  public String vhost() {
    return vhost;
  }

  /** Of the exchange or the queue. */
  public String name() {
    return name;
  }

  public Access access() {
    return access;
  }

  public String routingKey() {
    return routingKey;
  }

  /** The client's IP address, in a question about a vhost. */
  public String address() {
    return address;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Question that
        && kind == that.kind
        && access == that.access
        && routingKey.equals(that.routingKey)
        && name.equals(that.name)
        && vhost.equals(that.vhost)
        && address.equals(that.address);
  }

  @Override
  public int hashCode() {
    int names = (vhost.hashCode() * 31 + name.hashCode()) * 31 + routingKey.hashCode();
    return (names * 31 + kind.hashCode()) * 31 + access.hashCode();
  }

  /** In words, such as {@code read access to queue 'q' in vhost '/'}. */
  @Override
  public String toString() {
    String place = "vhost " + UserText.quote(vhost);
    String thing = UserText.quote(name) + " in " + place;
    return switch (kind) {
      case VHOST -> "access to " + place;
      case EXCHANGE -> access.text() + " access to exchange " + thing;
      case QUEUE -> access.text() + " access to queue " + thing;
      case TOPIC ->
          access.text()
              + " access to topic "
              + UserText.quote(routingKey)
              + " in exchange "
              + thing;
    };
  }
}
