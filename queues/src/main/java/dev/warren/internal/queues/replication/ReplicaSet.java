package dev.warren.internal.queues.replication;

import dev.warren.internal.proto.topology.StoredReplicas;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * What the store records of a queue's replicas. It is changed by compare-and-set: each transition
 * keeps the version that it was decided by, and {@link #toProposal} asks for the next.
 *
 * @param epoch rises with each leader; it is the high part of the sequence numbers that this one
 *     gives
 * @param members none if the queue is not replicated; then the leader is simply its node
 * @param counted the members that have ever been in sync, of which a majority must be
 * @param inSync the members that have every confirmed message. Only they may lead
 * @param ring the leader and those that it feeds; empty until the leader has taken over
 * @param generation tells this ring from earlier ones
 */
public record ReplicaSet(
    long version,
    long epoch,
    String leader,
    List<String> members,
    List<String> counted,
    List<String> inSync,
    List<Seat> ring,
    long generation,
    boolean byPolicy) {
  /** A place in the ring, which a node loses by restarting. */
  public record Seat(String node, long run) {}

  public static ReplicaSet of(String node, StoredReplicas stored) {
    Function<Predicate<StoredReplicas.Member>, List<String>> those =
        wanted ->
            stored.getMembersList().stream()
                .filter(wanted)
                .map(StoredReplicas.Member::getNode)
                .toList();
    return new ReplicaSet(
        stored.getVersion(),
        stored.getEpoch(),
        node,
        those.apply(member -> true),
        those.apply(StoredReplicas.Member::getCounted),
        those.apply(StoredReplicas.Member::getInSync),
        stored.getRingList().stream().map(seat -> new Seat(seat.getNode(), seat.getRun())).toList(),
        stored.getGeneration(),
        stored.getByPolicy());
  }

  public StoredReplicas toProposal() {
    StoredReplicas.Builder stored =
        StoredReplicas.newBuilder()
            .setVersion(version + 1)
            .setEpoch(epoch)
            .setLeader(leader)
            .setGeneration(generation)
            .setByPolicy(byPolicy);
    for (String node : members) {
      stored
          .addMembersBuilder()
          .setNode(node)
          .setCounted(counted.contains(node))
          .setInSync(inSync.contains(node));
    }
    ring.forEach(seat -> stored.addRingBuilder().setNode(seat.node()).setRun(seat.run()));
    return stored.build();
  }

  public boolean isReplicated() {
    return !members.isEmpty();
  }

  /** How many must be in sync for a publish to be confirmed. Of a policy's two, one will do. */
  public int quorum() {
    return byPolicy && counted.size() == 2 ? 1 : counted.size() / 2 + 1;
  }

  boolean isLedBy(Seat seat) {
    return !ring.isEmpty() && ring.get(0).equals(seat);
  }

  public boolean isSeated(String node) {
    return ring.stream().anyMatch(seat -> seat.node().equals(node));
  }

  /** The first members of a queue that has never run, all of which are therefore in sync. */
  ReplicaSet founded(List<String> nodes) {
    return new ReplicaSet(
        version, epoch, nodes.get(0), nodes, nodes, nodes, List.of(), generation, false);
  }

  /** The replicas of a queue that has run alone so far, and goes on running. */
  ReplicaSet mirrored(List<String> nodes, Seat seat) {
    List<String> self = List.of(leader);
    return new ReplicaSet(version, epoch + 1, leader, self, self, self, List.of(), generation, true)
        .withMembers(nodes)
        .withRing(List.of(seat));
  }

  ReplicaSet unreplicated() {
    return new ReplicaSet(
        version, epoch + 1, leader, List.of(), List.of(), List.of(), List.of(), generation, false);
  }

  /** Newcomers have yet to catch up. The caller sees to it that a member in sync stays. */
  public ReplicaSet withMembers(List<String> nodes) {
    var changed =
        new ReplicaSet(
            version,
            epoch,
            leader,
            nodes,
            among(nodes, counted),
            among(nodes, inSync),
            ring,
            generation,
            byPolicy);
    return changed.seating(nodes::contains).ledFromInSync();
  }

  public ReplicaSet withoutMember(String node) {
    return withMembers(members.stream().filter(member -> !member.equals(node)).toList());
  }

  ReplicaSet withInSync(Collection<String> nodes) {
    List<String> nowCounted =
        members.stream().filter(node -> counted.contains(node) || nodes.contains(node)).toList();
    return new ReplicaSet(
        version,
        epoch,
        leader,
        members,
        nowCounted,
        among(members, nodes),
        ring,
        generation,
        byPolicy);
  }

  /** For a member whose copy can no longer be trusted. */
  public ReplicaSet outOfSync(String node) {
    return withInSync(inSync.stream().filter(member -> !member.equals(node)).toList())
        .seating(member -> !member.equals(node))
        .ledFromInSync();
  }

  /** A new generation, so that the leader forgets what it knew of those that lose their seats. */
  private ReplicaSet seating(Predicate<String> stays) {
    List<Seat> seats = ring.stream().filter(seat -> stays.test(seat.node())).toList();
    return seats.equals(ring) ? this : withRing(seats);
  }

  private ReplicaSet ledFromInSync() {
    if (inSync.contains(leader)) {
      return this;
    }
    return handedTo(inSync.isEmpty() ? members.stream().findFirst().orElse(leader) : inSync.get(0));
  }

  /** Ends the present leader's term. The one that is named takes over by founding a ring. */
  public ReplicaSet handedTo(String node) {
    return new ReplicaSet(
        version, epoch + 1, node, members, counted, inSync, List.of(), generation, byPolicy);
  }

  /** Makes a member's copy the only one that counts, whatever it lacks. */
  public ReplicaSet forcedTo(String node) {
    List<String> only = List.of(node);
    return new ReplicaSet(
        version, epoch + 1, node, members, only, only, List.of(), generation, byPolicy);
  }

  ReplicaSet withRing(List<Seat> seats) {
    return new ReplicaSet(
        version,
        epoch,
        leader,
        members,
        counted,
        inSync,
        List.copyOf(seats),
        version + 1,
        byPolicy);
  }

  /**
   * Takes those without a seat out of the in-sync set, unless too few would be left to confirm
   * anything: then they lose nothing by staying, and one of them may be needed to lead.
   */
  ReplicaSet withoutUnseated() {
    ReplicaSet smaller = withInSync(inSync.stream().filter(this::isSeated).toList());
    return smaller.inSync.size() >= smaller.quorum() ? smaller : this;
  }

  private static List<String> among(List<String> ordered, Collection<String> wanted) {
    return ordered.stream().filter(wanted::contains).toList();
  }
}
