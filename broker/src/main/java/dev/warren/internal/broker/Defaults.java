package dev.warren.internal.broker;

import dev.warren.internal.broker.access.Tag;
import dev.warren.internal.topology.Labels;
import java.util.List;

/** A new cluster's first vhost and user, and that user's permissions there. */
public record Defaults(
    String vhost,
    String user,
    String password,
    List<String> tags,
    String configure,
    String write,
    String read) {
  public static final Defaults STOCK =
      new Defaults("/", "guest", "guest", List.of(Tag.ADMINISTRATOR.text()), ".*", ".*", ".*");

  /** Whether the credentials are the ones that everybody knows. */
  boolean hasStockCredentials() {
    return user.equals(STOCK.user) && password.equals(STOCK.password);
  }

  @Override
  public String toString() {
    return Labels.user(user) + " in " + Labels.vhost(vhost);
  }
}
