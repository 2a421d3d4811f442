package dev.warren.internal.broker.access;

/**
 * Who makes a request. What a user may do is looked up for each request, so a revocation holds at
 * once.
 *
 * @param trusted may do anything: the node itself, or the holder of its local token
 */
public record Caller(String name, boolean trusted) {
  /** The node, as when it loads definitions at boot. */
  public static final Caller BOOT = new Caller("warren-boot", true);

  /** An administrator of the node's host. */
  public static final Caller LOCAL_TOKEN = new Caller("warren-cli", true);

  /** A user whose credentials have been checked. */
  public static Caller user(String name) {
    return new Caller(name, false);
  }
}
