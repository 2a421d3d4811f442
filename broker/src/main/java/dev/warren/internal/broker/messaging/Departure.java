package dev.warren.internal.broker.messaging;

import com.google.protobuf.ByteString;
import dev.warren.internal.broker.replicas.Replication;
import dev.warren.internal.proto.topology.EditQueues;
import dev.warren.internal.queues.replication.ReplicaSet;
import dev.warren.internal.topology.Queue;
import dev.warren.internal.topology.Topology;
import dev.warren.internal.topology.TopologySection;
import java.util.List;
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
    EditQueues.Builder edits = EditQueues.newBuilder();
    departure.affected(topology).forEach(queue -> edits.addEdits(departure.edit(queue)));
    return TopologySection.command("").setEditQueues(edits).build().toByteString();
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

  EditQueues.Edit.Builder edit(Queue queue) {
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
