package dev.warren.internal.queues.replication;

/**
 * What a node knows of another.
 *
 * @param run 0 unless it is up
 * @param known false until the first attempt to reach it has ended
 * @param willLead false while it is drained or stopping, or its disk does not answer
 */
public record Presence(long run, boolean known, boolean willLead) {
  public static final Presence UNKNOWN = new Presence(0, false, false);
  public static final Presence DOWN = new Presence(0, true, false);

  public boolean isUp() {
    return run != 0;
  }
}
