package dev.warren.system;

import static dev.warren.system.AmqpClients.drain;
import static dev.warren.system.AmqpClients.eventually;
import static dev.warren.system.AmqpClients.next;
import static dev.warren.system.AmqpClients.put;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.GetResponse;
import com.rabbitmq.client.MessageProperties;
import dev.warren.internal.broker.Call;
import dev.warren.internal.broker.access.Caller;
import dev.warren.internal.broker.messaging.Messaging;
import dev.warren.internal.broker.messaging.QueueDeletion;
import dev.warren.internal.topology.Queue;
import dev.warren.testcluster.Builds;
import dev.warren.testcluster.TestNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ReplicatedQueueTest extends SharedClusterTestBase {
  private static final Map<String, Object> QUORUM = Map.of("x-queue-type", "quorum");

  private Channel declare(TestNode node, String queue, Map<String, Object> arguments)
      throws Exception {
    Channel channel = clients.on(node);
    channel.queueDeclare(queue, true, false, false, arguments);
    return channel;
  }

  @Test
  void aNewLeaderRepeatsOnlyWhatWasUnacknowledged() throws Exception {
    declare(a, "repeats", QUORUM);
    Channel channel = clients.on(b);
    put(channel, "repeats", "acknowledged", "held", "waiting");
    channel.basicAck(channel.basicGet("repeats", false).getEnvelope().getDeliveryTag(), false);
    GetResponse held = channel.basicGet("repeats", false);

    a.kill();
    put(channel, "repeats", "later");
    channel.basicAck(held.getEnvelope().getDeliveryTag(), false);

    GetResponse again = channel.basicGet("repeats", true);
    assertThat(new String(again.getBody(), UTF_8)).isEqualTo("held");
    assertThat(again.getEnvelope().isRedeliver()).isTrue();
    assertThat(again.getProps().getHeaders()).containsEntry("x-delivery-count", 0L);
    assertThat(drain(channel, "repeats")).containsExactly("waiting", "later");
  }

  @Test
  void unconfirmedPublishesAreSentAgainOnceAndInOrder() throws Exception {
    declare(a, "resent", QUORUM);
    Channel channel = clients.on(b);
    put(channel, "resent", "first");
    List<String> sent = IntStream.range(0, 3000).mapToObj(Integer::toString).toList();
    var killed = new CompletableFuture<Void>();

    for (String body : sent) {
      channel.basicPublish("", "resent", MessageProperties.PERSISTENT_BASIC, body.getBytes(UTF_8));
      if (body.equals("1000")) {
        killed.completeAsync(
            () -> {
              a.kill();
              return null;
            });
      }
    }
    killed.join();

    assertThat(channel.waitForConfirms(AmqpClients.PATIENCE.toMillis())).isTrue();
    put(channel, "resent", "last");
    BlockingQueue<String> arrivals = AmqpClients.consume(clients.on(c), "resent");
    assertThat(next(arrivals)).isEqualTo("first");
    for (String body : sent) {
      assertThat(next(arrivals)).isEqualTo(body);
    }
    assertThat(next(arrivals)).isEqualTo("last");
  }

  @Test
  void aConsumerCarriesOnThroughAStopOfTheLeader() throws Exception {
    declare(a, "resumed", QUORUM);
    BlockingQueue<String> arrivals = AmqpClients.consume(clients.on(b), "resumed");
    Channel channel = clients.on(c);
    put(channel, "resumed", "before");
    assertThat(next(arrivals)).isEqualTo("before");

    a.stop();
    put(channel, "resumed", "after");

    assertThat(next(arrivals)).isEqualTo("after");
  }

  @Test
  void everyNodeMayDieAtOnce() throws Exception {
    put(declare(a, "all", QUORUM), "all", "one", "two");

    cluster.nodes().forEach(TestNode::kill);
    c.start();
    b.start();
    cluster.awaitServing();

    Channel channel = clients.on(c);
    put(channel, "all", "three");
    assertThat(drain(channel, "all")).containsExactly("one*", "two*", "three");
  }

  @Test
  void aPolicyMirrorsALiveQueueAndCanBeTakenOff() throws Exception {
    Channel channel = declare(a, "mirrored", Map.of());
    put(channel, "mirrored", "old");
    Cli.run(b, "set_policy", "ha", "^mirrored$", "{\"ha-mode\":\"all\"}");
    Replicas.awaitInSync(b, "mirrored", a, b, c);
    Channel other = clients.on(b);
    put(other, "mirrored", "new");

    a.kill();
    put(other, "mirrored", "alone");
    Cli.run(b, "clear_policy", "ha");
    eventually().until(() -> Cli.attempt(b, "quorum_status", "mirrored").exitCode() == 65);
    put(other, "mirrored", "plain");

    assertThat(drain(other, "mirrored")).containsExactly("old", "new", "alone", "plain");
  }

  @Test
  void onlyAClientsReturnsCountTowardsTheDeliveryLimit() throws Exception {
    Channel channel = Replicas.declareQuorum(clients, a, "limited", Map.of("x-delivery-limit", 1));
    put(channel, "limited", "message");
    List<Object> counts = new ArrayList<>();
    channel.basicGet("limited", false);
    for (TestNode next : List.of(b, c, a)) {
      Replicas.handTo(next, "limited");
      GetResponse again = channel.basicGet("limited", false);
      counts.add(again.getProps().getHeaders().get("x-delivery-count"));
      if (next == c) {
        channel.basicReject(again.getEnvelope().getDeliveryTag(), true);
        assertThat(channel.basicGet("limited", false)).isNotNull();
      } else if (next == a) {
        channel.basicReject(again.getEnvelope().getDeliveryTag(), true);
      }
    }
    assertThat(counts).containsExactly(0L, 0L, 1L);
    assertThat(channel.basicGet("limited", false)).isNull();
  }

  @Test
  void aDeletionThatAFormerLeaderAllowedIsRefusedAndCanBeRepeatedWithItsId() throws Exception {
    Channel channel = Replicas.declareQuorum(clients, a, "was empty", Map.of());
    put(channel, "was empty", "first");
    assertThat(drain(channel, "was empty")).containsExactly("first");
    Messaging messaging = Builds.inside(c).messaging();
    Queue whenEmpty = messaging.directory().find("/", "was empty").record();
    Replicas.handTo(b, "was empty");
    put(channel, "was empty", "confirmed");
    var call = new Call(Caller.NODE, AmqpClients.PATIENCE, "one id");

    assertThatThrownBy(() -> messaging.broker().queues().deleteInEpoch(call, whenEmpty).join())
        .hasMessageContaining("changed its leader");

    assertThat(drain(channel, "was empty")).containsExactly("confirmed");
    QueueDeletion.run(
            messaging.broker(), call, messaging.directory().find("/", "was empty"), true, true)
        .join();
    awaitNoQueue("was empty");
  }

  @Test
  void aRepeatedConditionalDeleteLeavesANewQueueOfThatNameServing() throws Exception {
    String[] delete = {"delete_queue", "again", "--if-empty", "--request-id", "one id"};
    Replicas.declareQuorum(clients, a, "again", Map.of());
    Cli.run(b, delete);
    Channel channel = Replicas.declareQuorum(clients, a, "again", Map.of());

    Cli.run(b, delete);

    // A queue that is still held refuses this.
    assertThat(channel.queuePurge("again").getMessageCount()).isZero();
    put(channel, "again", "served");
    assertThat(drain(channel, "again")).containsExactly("served");
  }

  @Test
  void theSingleActiveConsumerKeepsItsPlaceUntilItsNodeDies() throws Exception {
    Channel channel =
        Replicas.declareQuorum(clients, b, "single", Map.of("x-single-active-consumer", true));
    BlockingQueue<String> active = AmqpClients.consume(clients.on(a), "single");
    BlockingQueue<String> standby = AmqpClients.consume(clients.on(c), "single");
    for (TestNode next : List.of(c, b, c, a)) {
      Replicas.handTo(next, "single");
      String body = UUID.randomUUID().toString();
      put(channel, "single", body);
      eventually()
          .until(
              () -> active.stream().anyMatch(each -> each.startsWith(body)) || !standby.isEmpty());
      assertThat(standby).isEmpty();
    }

    a.kill();
    put(channel, "single", "last");
    eventually().until(() -> standby.contains("last"));
  }
}
