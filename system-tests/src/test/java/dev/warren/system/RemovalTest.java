package dev.warren.system;

import static dev.warren.system.AmqpClients.drain;
import static dev.warren.system.AmqpClients.eventually;
import static dev.warren.system.AmqpClients.put;
import static dev.warren.system.Replicas.awaitInSync;
import static dev.warren.system.Replicas.declareQuorum;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.rabbitmq.client.Channel;
import dev.warren.admin.v1.GetReplicasResponse;
import dev.warren.internal.broker.messaging.Departure;
import dev.warren.internal.broker.messaging.Directory;
import dev.warren.internal.broker.messaging.Messaging;
import dev.warren.internal.common.DurableFiles;
import dev.warren.internal.membership.RosterSection;
import dev.warren.internal.topology.Topology;
import dev.warren.testcluster.Builds;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * Removing a node never takes the last copy of a confirmed message with it, unless it is forced.
 */
class RemovalTest extends SharedClusterTestBase {
  @Override
  @BeforeEach
  void mend() {
    cluster
        .nodes()
        .forEach(node -> Cli.run(node, "join_cluster", (node == c ? b : c).clusterAddress()));
    super.mend();
  }

  private void declareOnTheFirstTwo(String queue) throws Exception {
    Channel channel = declareQuorum(clients, a, queue, Map.of("x-quorum-initial-group-size", 1));
    put(channel, queue, "confirmed");
    Cli.run(c, "add_member", queue, b.name());
    awaitInSync(c, queue, a, b);
  }

  private String leaving() {
    return Builds.inside(c).store().localView().get(RosterSection.KEY).leaving();
  }

  private void assertKeptAndDelete(String queue) throws Exception {
    Channel channel = clients.on(c);
    assertThat(drain(channel, queue)).containsExactly("confirmed");
    channel.queueDelete(queue);
  }

  @Test
  void aRemovedNodeThatCannotWriteItsNewIdentityStopsAndIsBlankAfterItsRestart() throws Exception {
    Path obstacle = a.dataFolder().resolve("identity" + DurableFiles.PARTIAL_SUFFIX);
    Files.createDirectories(obstacle.resolve("in the way"));
    Cli.run(a, "drain");

    Cli.run(c, "forget_cluster_node", a.name());

    eventually().until(() -> !a.isRunning());
    DurableFiles.deleteTree(obstacle);
    a.start();
    eventually()
        .ignoreExceptions()
        .until(() -> Admin.of(a).status().getAnsweredBy().getState().equals("blank"));
  }

  @Test
  void ofARemovalAndADeletionOfTheOtherCopyOneIsRefused() throws Exception {
    declareOnTheFirstTwo("raced");
    Cli.run(a, "drain");

    var reset =
        CompletableFuture.supplyAsync(
            () -> Cli.attempt(a, "reset"), task -> new Thread(task).start());
    eventually().until(() -> reset.isDone() || leaving().equals(a.name()));
    Cli deletion = Cli.attempt(c, "delete_member", "raced", b.name());

    Cli second = deletion.exitCode() == 0 ? reset.join() : deletion;
    assertThat(second.failedWith(65)).contains("last in-sync copy", "'raced'");
    reset.join();
    assertKeptAndDelete("raced");
  }

  /** Past the admin API's early check, as when the copy has become the last since. */
  @Test
  void theRemovalItselfKeepsALastCopyAndLeavesNoMark() throws Exception {
    put(
        declareQuorum(clients, a, "only", Map.of("x-quorum-initial-group-size", 1)),
        "only",
        "confirmed");
    Cli.run(a, "drain");

    assertThatThrownBy(
            () ->
                Builds.inside(b).membership().forget(a.name(), false, AmqpClients.PATIENCE).join())
        .hasMessageContainingAll("last in-sync copy", "'only'");

    eventually().until(() -> leaving().isEmpty());
    assertKeptAndDelete("only");
  }

  @Test
  void aRemovedNodesCopyDoesNotCountForTheNextRemoval() throws Exception {
    declareOnTheFirstTwo("pair");
    Cli.run(c, "set_policy", "all", "^everywhere$", "{\"ha-mode\":\"all\"}");
    clients.on(a).queueDeclare("everywhere", true, false, false, Map.of());
    awaitInSync(c, "everywhere", a, b, c);
    Cli.run(a, "drain");
    Cli.run(b, "drain");

    Cli.run(c, "forget_cluster_node", a.name());

    assertThat(Cli.attempt(c, "forget_cluster_node", b.name()).failedWith(65))
        .contains("last in-sync copy", "'pair'");
    assertThat(Replicas.of(c, "everywhere"))
        .extracting(GetReplicasResponse.Replica::getNode)
        .containsExactlyInAnyOrder(b.name(), c.name());
    assertKeptAndDelete("pair");
    FormationTest.awaitState(a, "blank", "run join_cluster");
  }

  @Test
  void aNodeThatLearnsOfItsRemovalAtItsStartNoLongerVouchesForItsCopies() {
    Path intact = a.dataFolder().resolve("messages/intact");
    eventually().until(() -> Files.exists(intact));
    a.stop();
    Cli.run(c, "forget_cluster_node", a.name());

    a.start();

    FormationTest.awaitState(a, "blank", "run join_cluster");
    eventually().until(() -> !Files.exists(intact));
  }

  @Test
  void aMoveThatArrivesAfterItsNodeHasJoinedAgainDoesNothing() throws Exception {
    Channel channel = clients.on(a);
    channel.queueDeclare("stays", true, false, false, null);
    put(channel, "stays", "confirmed");
    Messaging late = Builds.inside(c).messaging();

    var move =
        new Departure(a.name()::equals, c.name())
            .carryOut(late.broker().queues(), Topology.of(late.store().localView()));

    assertThatThrownBy(move::join).hasMessageContaining(a.name() + " is a member");
    assertKeptAndDelete("stays");
  }

  @Test
  void aTransactionCommitsToWhereItsQueueHasMoved() throws Exception {
    clients.on(a).queueDeclare("moved", true, false, false, null);
    Channel channel = clients.connect(AmqpClients.factory(c)).createChannel();
    channel.txSelect();
    channel.basicPublish("", "moved", null, "confirmed".getBytes(UTF_8));
    channel.queueDeclarePassive("moved");
    Cli.run(a, "drain");
    Cli.run(c, "forget_cluster_node", a.name());
    Directory directory = Builds.inside(c).messaging().directory();
    eventually()
        .until(() -> !directory.find("/", "moved").record().placement().node().equals(a.name()));
    FormationTest.awaitState(a, "blank", "run join_cluster");

    channel.txCommit();

    assertKeptAndDelete("moved");
  }
}
