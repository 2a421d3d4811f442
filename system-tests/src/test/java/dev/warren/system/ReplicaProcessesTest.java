package dev.warren.system;

import static dev.warren.system.Replicas.awaitInSync;

import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ReplicaProcessesTest {
  @Test
  void confirmsOutlastAFrozenFollowerAndAKilledLeader() throws Exception {
    try (TestCluster cluster = TestCluster.builder().processes().start();
        var clients = new AmqpClients()) {
      TestNode survivor = cluster.leader();
      TestNode leader = cluster.followers().get(0);
      TestNode follower = cluster.followers().get(1);
      Replicas.declareQuorum(clients, leader, "numbers", Map.of());
      var publisher = new NumberedPublisher(clients.on(survivor), "numbers");
      awaitInSync(survivor, "numbers", survivor, leader, follower);

      follower.freeze();
      publisher.awaitProgress();
      follower.thaw();
      awaitInSync(survivor, "numbers", survivor, leader, follower);
      leader.kill();
      publisher.awaitProgress();

      publisher.assertAllArrive(
          AmqpClients.consume(clients.on(survivor), "numbers"), clients.on(survivor), "numbers");
    }
  }
}
