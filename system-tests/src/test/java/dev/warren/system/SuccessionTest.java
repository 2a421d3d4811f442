package dev.warren.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import dev.warren.testcluster.WarrenExtension;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The followers' election time-out is longer than any call's, so it cannot be what ends a term. */
class SuccessionTest {
  @RegisterExtension
  final WarrenExtension warren = new WarrenExtension(TestCluster.builder().partitionable());

  private TestCluster cluster;
  private TestNode leader;
  private List<TestNode> followers;

  @BeforeEach
  void makeTheFollowersPatient() {
    cluster = warren.cluster();
    // Founders that split their first vote would wait out the long time-out too.
    do {
      leader = cluster.leader();
      followers = cluster.followers();
      followers.forEach(
          node -> node.set("metadata.election_timeout", "60000").restart().awaitServing());
    } while (!cluster.leader().equals(leader));
    followers.forEach(node -> awaitUnreachable(node, 0));
  }

  private static void awaitUnreachable(TestNode observer, int peers) {
    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> Admin.of(observer).count("warren.cluster.peers.unreachable") == peers);
  }

  @Test
  void aDeadLeaderIsReplacedWithoutWaitingForTheTimeOut() {
    Admin survivor = Admin.of(followers.get(1));
    survivor.declareQueue("before");

    leader.kill();

    assertThat(survivor.within(Duration.ofSeconds(30)).queues()).contains("before");
    assertThat(survivor.status().getLeader()).isNotIn("", leader.name());
  }

  @Test
  void aFollowerThatAloneHasLostTheLeaderDeposesNobody() {
    TestNode lonely = followers.get(0);
    Admin other = Admin.of(followers.get(1));
    long term = other.status().getTerm();

    cluster.cut(leader, lonely);
    cluster.cut(lonely, leader);
    awaitUnreachable(lonely, 1);
    await()
        .during(Duration.ofSeconds(1))
        .until(() -> Admin.of(lonely).count("warren.store.term") == term);
    cluster.heal();
    cluster.awaitServing();

    assertThat(other.status().getTerm()).isEqualTo(term);
    assertThat(other.status().getLeader()).isEqualTo(leader.name());
  }
}
