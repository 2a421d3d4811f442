package dev.warren.system;

import static dev.warren.system.AmqpClients.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.Channel;
import dev.warren.admin.v1.GetReplicasRequest;
import dev.warren.admin.v1.GetReplicasResponse;
import dev.warren.admin.v1.ReplicaServiceGrpc;
import dev.warren.testcluster.TestNode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What tests of replicated queues ask of the admin API. */
final class Replicas {
  private Replicas() {}

  static Channel declareQuorum(
      AmqpClients clients, TestNode node, String queue, Map<String, Object> more) throws Exception {
    Map<String, Object> arguments = new HashMap<>(more);
    arguments.put("x-queue-type", "quorum");
    Channel channel = clients.on(node);
    channel.queueDeclare(queue, true, false, false, arguments);
    return channel;
  }

  static List<GetReplicasResponse.Replica> of(TestNode asked, String queue) {
    return ReplicaServiceGrpc.newBlockingStub(asked.admin())
        .getReplicas(GetReplicasRequest.newBuilder().setVhost("/").setQueue(queue).build())
        .getReplicasList();
  }

  static String leader(TestNode asked, String queue) {
    return of(asked, queue).get(0).getNode();
  }

  /** Waits until exactly these are in sync, and seated. */
  static void awaitInSync(TestNode asked, String queue, TestNode... nodes) {
    eventually()
        .ignoreExceptions()
        .untilAsserted(
            () ->
                assertThat(of(asked, queue).stream().filter(replica -> replica.getInSync()))
                    .allMatch(replica -> List.of("leader", "follower").contains(replica.getState()))
                    .extracting(GetReplicasResponse.Replica::getNode)
                    .containsExactlyInAnyOrderElementsOf(
                        Stream.of(nodes).map(TestNode::name).toList()));
  }

  static void handTo(TestNode node, String queue) {
    eventually()
        .until(
            () -> Cli.attempt(node, "transfer_queue_leader", queue, node.name()).exitCode() == 0);
  }
}
