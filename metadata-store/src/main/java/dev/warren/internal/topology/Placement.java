package dev.warren.internal.topology;

import dev.warren.internal.proto.topology.StoredPlacement;
import dev.warren.internal.proto.topology.StoredReplicas;
import java.util.List;

/**
 * Where a queue lives, and what it lives as long as.
 *
 * @param id names its messages on disk and on the link. Even, and in effect random, so that it also
 *     differs from those of other clusters
 * @param node the name of its node, or of its leader
 * @param run the run of that node in which it was declared
 * @param owner the connection that it is exclusive to, or empty
 * @param consumed whether it has had a consumer; recorded only where its life depends on that
 */
public record Placement(
    long id, String node, long run, String owner, boolean consumed, StoredReplicas replicas) {
  /** Of a queue that has not been declared yet. */
  public static final Placement NONE = new Placement(0, "", 0, "", false);

  public Placement(long id, String node, long run, String owner, boolean consumed) {
    this(id, node, run, owner, consumed, StoredReplicas.getDefaultInstance());
  }

  public boolean isReplicated() {
    return replicas.getMembersCount() > 0;
  }

  /** The nodes that keep its messages. */
  public List<String> nodes() {
    return isReplicated()
        ? replicas.getMembersList().stream().map(StoredReplicas.Member::getNode).toList()
        : List.of(node);
  }

  Placement asConsumed(long askersRun) {
    return new Placement(id, node, askersRun, owner, true, replicas);
  }

  /**
   * Takes the run of the node that asks, with which a queue that ceases to be replicated may end.
   */
  Placement with(StoredReplicas next, long askersRun) {
    return new Placement(id, next.getLeader().intern(), askersRun, owner, consumed, next);
  }

  static Placement of(StoredPlacement stored) {
    return new Placement(
        stored.getId(),
        stored.getNode().intern(),
        stored.getRun(),
        stored.getOwner(),
        stored.getConsumed(),
        stored.getReplicas());
  }

  StoredPlacement toStored() {
    return StoredPlacement.newBuilder()
        .setId(id)
        .setNode(node)
        .setRun(run)
        .setOwner(owner)
        .setConsumed(consumed)
        .setReplicas(replicas)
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
