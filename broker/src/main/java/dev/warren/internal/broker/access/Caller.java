package dev.warren.internal.broker.access;

import dev.warren.internal.auth.Grant;
import org.jspecify.annotations.Nullable;

/**
 * Who makes a request. What an internal user may do is looked up for each request, so a revocation
 * holds at once.
 *
 * @param trusted may do anything: the node itself, or the holder of its local token
 * @param grant what it logged in as; null for the internal user of that name
 * @param manages false for a messaging client, which needs permissions but no tag
 */
public record Caller(String name, boolean trusted, @Nullable Grant grant, boolean manages) {
  /** The node, as when it loads definitions at boot. */
  public static final Caller BOOT = new Caller("warren-boot", true, null, true);

  /** The node, as when it cleans up queues. */
  public static final Caller NODE = new Caller("warren", true, null, true);

  /** An administrator of the node's host. */
  public static final Caller LOCAL_TOKEN = new Caller("warren-cli", true, null, true);

  /** An internal user whose credentials have been checked. */
  public static Caller user(String name) {
    return new Caller(name, false, null, true);
  }

  public static Caller of(Grant grant) {
    return new Caller(grant.user(), false, grant, true);
  }

  /** The same user on a messaging connection, which outlasts a change of password. */
  public Caller asClient() {
    return new Caller(name, trusted, grant, false);
  }

  @Override
  public String toString() {
    return (trusted ? "trusted " : "user ") + name;
  }
}
