package dev.warren.internal.topology;

import dev.warren.internal.proto.topology.StoredPlacement;
import java.util.List;

/**
 * Where a queue lives, and what it lives as long as.
 *
 * @param id names its messages on disk and on the link. Even, and in effect random, so that it also
 *     differs from those of other clusters
 * @param node the name of its node
 * @param run the run of that node in which it was declared
 * @param owner the connection that it is exclusive to, or empty
 * @param consumed whether it has had a consumer; recorded only where its life depends on that
 */
public record Placement(long id, String node, long run, String owner, boolean consumed) {
  /** Of a queue that has not been declared yet. */
  public static final Placement NONE = new Placement(0, "", 0, "", false);

  static Placement of(StoredPlacement stored) {
    return new Placement(
        stored.getId(),
        stored.getNode().intern(),
        stored.getRun(),
        stored.getOwner(),
        stored.getConsumed());
  }

  StoredPlacement toStored() {
    return StoredPlacement.newBuilder()
        .setId(id)
        .setNode(node)
        .setRun(run)
        .setOwner(owner)
        .setConsumed(consumed)
        .build();
  }

  static long idFor(long commandNumber, long run, String vhost, String name) {
    long hash = mix(mix(commandNumber) ^ run);
    for (String part : List.of(vhost, name)) {
      for (int i = 0; i < part.length(); i++) {
        hash = mix(hash ^ part.charAt(i));
      }
      hash = mix(hash ^ ~(long) part.length());
    }
    return hash & ~1L;
  }

  private static long mix(long value) {
    long mixed = (value ^ (value >>> 32)) * 0xD6E8FEB86659FD93L + 1;
    return mixed ^ (mixed >>> 29);
  }
}
