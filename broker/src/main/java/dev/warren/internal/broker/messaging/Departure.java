package dev.warren.internal.broker.messaging;

import com.google.protobuf.ByteString;
import dev.warren.internal.broker.Queues;
import dev.warren.internal.broker.replicas.Replication;
import dev.warren.internal.membership.RosterSection;
import dev.warren.internal.proto.topology.EditQueues;
import dev.warren.internal.queues.replication.ReplicaSet;
import dev.warren.internal.topology.Queue;
import dev.warren.internal.topology.Topology;
import dev.warren.internal.topology.TopologySection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;

/**
 * What becomes of the lasting queues of nodes that have left the cluster.
 *
 * @param heir takes the queues of which no copy is left
 */
public record Departure(Predicate<String> hasLeft, String heir) {
  /**
   * The command by which all but one node leave. It must be applied before that node runs: a blank
   * node that took a former member's name would pass for it, and its empty copies be waited for.
   */
  public static ByteString ofAllBut(String survivor, Topology topology) {
    var departure = new Departure(node -> !node.equals(survivor), survivor);
    EditQueues edits = departure.edits(departure.affected(topology));
    return TopologySection.command("").setEditQueues(edits).build().toByteString();
  }

  /**
   * Tries once. It is refused, however late it arrives, if a node that had left is a member again.
   */
  public CompletableFuture<Void> carryOut(Queues queues, Topology topology) {
    List<Queue> affected = affected(topology);
    CompletableFuture<Void> done = CompletableFuture.completedFuture(null);
    for (int from = 0; from < affected.size(); from += Janitor.BATCH_MAX) {
      List<Queue> batch =
          affected.subList(from, Math.min(affected.size(), from + Janitor.BATCH_MAX));
      List<String> absent =
          batch.stream()
              .flatMap(queue -> queue.placement().nodes().stream())
              .filter(hasLeft)
              .distinct()
              .toList();
      done =
          done.thenCompose(
                  earlier ->
                      queues.editIf(RosterSection.absenceOf(absent), edits(batch), Janitor.TIMEOUT))
              .thenAccept(made -> {});
    }
    return done;
  }

  private EditQueues edits(List<Queue> queues) {
    EditQueues.Builder edits = EditQueues.newBuilder();
    queues.forEach(queue -> edits.addEdits(edit(queue)));
    return edits.build();
  }

  List<Queue> affected(Topology topology) {
    return topology.queues().stream()
        .filter(
            queue -> !queue.isTemporary() && queue.placement().nodes().stream().anyMatch(hasLeft))
        .toList();
  }

  boolean losesMessagesOf(Queue queue) {
    return Replication.replicasOf(queue).inSync().stream().allMatch(hasLeft);
  }

  private EditQueues.Edit.Builder edit(Queue queue) {
    List<String> staying = queue.placement().nodes().stream().filter(hasLeft.negate()).toList();
    if (staying.isEmpty()) {
      return Janitor.moving(queue, heir);
    }
    ReplicaSet rest = Replication.replicasOf(queue).withMembers(staying);
    return Janitor.edit(queue)
        .setSetReplicas(
            (rest.inSync().isEmpty() ? rest.forcedTo(rest.leader()) : rest).toProposal());
  }
}
