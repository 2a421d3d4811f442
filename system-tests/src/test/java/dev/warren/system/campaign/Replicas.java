package dev.warren.system.campaign;

import dev.warren.admin.v1.ChangeReplicaRequest;
import dev.warren.admin.v1.ChangeReplicaRequest.Action;
import dev.warren.admin.v1.GetReplicasRequest;
import dev.warren.admin.v1.GetReplicasResponse.Replica;
import dev.warren.admin.v1.ListQueuesRequest;
import dev.warren.admin.v1.ReplicaServiceGrpc;
import dev.warren.admin.v1.TopologyServiceGrpc;
import dev.warren.testcluster.TestNode;
import java.util.List;
import java.util.stream.Stream;

/** What the campaign asks about the replicas of its queues, and does to them. */
final class Replicas {
  private Replicas() {}

  /** The leader comes first. */
  static List<Replica> of(TestNode asked, TestQueue queue) {
    return Calls.stub(asked, ReplicaServiceGrpc::newBlockingStub)
        .getReplicas(
            GetReplicasRequest.newBuilder()
                .setVhost(Calls.VHOST)
                .setQueue(queue.toString())
                .build())
        .getReplicasList();
  }

  static void change(TestNode asked, TestQueue queue, Action action, String node) {
    Calls.stub(asked, ReplicaServiceGrpc::newBlockingStub)
        .changeReplica(
            ChangeReplicaRequest.newBuilder()
                .setVhost(Calls.VHOST)
                .setQueue(queue.toString())
                .setAction(action)
                .setNode(node)
                .build());
  }

  /** Whether the queue has as many replicas as it should, all of them members and in sync. */
  static boolean areWhole(Nodes nodes, TestQueue queue) {
    List<String> members = Nodes.names(nodes.members());
    List<Replica> replicas = of(nodes.classicHome(), queue);
    return replicas.size() == queue.replicasAmong(members.size())
        && replicas.stream()
            .allMatch(
                replica ->
                    members.contains(replica.getNode())
                        && List.of("leader", "follower").contains(replica.getState()));
  }

  /** Gives the quorum queues the replicas that they should have among the present members. */
  static void grow(Nodes nodes) {
    TestNode asked = nodes.classicHome();
    List<String> members = Nodes.names(nodes.members());
    for (TestQueue queue : Stream.of(TestQueue.values()).filter(TestQueue::isQuorum).toList()) {
      List<String> holders =
          of(asked, queue).stream().map(Replica::getNode).filter(members::contains).toList();
      members.stream()
          .filter(member -> !holders.contains(member))
          .limit(Math.max(0, queue.replicasAmong(members.size()) - holders.size()))
          .forEach(member -> change(asked, queue, Action.ACTION_ADD, member));
    }
  }

  /** Whether every queue has a copy in sync on some other node. */
  static boolean canSpare(TestNode asked, TestNode node) {
    return Calls.stub(asked, TopologyServiceGrpc::newBlockingStub)
        .listQueues(ListQueuesRequest.newBuilder().setOmitCounts(true).build())
        .getQueuesList()
        .stream()
        .allMatch(
            queue ->
                Stream.concat(Stream.of(queue.getLeader()), queue.getInSyncList().stream())
                    .anyMatch(holder -> !holder.equals(node.name())));
  }
}
