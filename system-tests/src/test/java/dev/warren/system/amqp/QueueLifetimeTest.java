package dev.warren.system.amqp;

import static dev.warren.system.amqp.Method.QUEUE_DECLARE;
import static dev.warren.system.amqp.Method.QUEUE_DELETE;
import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.GetResponse;
import java.util.Map;
import org.junit.jupiter.api.Test;

class QueueLifetimeTest extends QueueFixture {
  @Test
  void countsPurgeAndDeleteLeaveOutUnackedMessages() throws Exception {
    String queue = queue();
    send(queue, "a", "b", "c");
    GetResponse held = get(queue);
    assertThat(held.getMessageCount()).isEqualTo(2);
    assertThat(channel.queuePurge(queue).getMessageCount()).isEqualTo(2);
    channel.basicReject(tag(held), true);
    send(queue, "d", "e");
    assertThat(get(queue).getBody()).isEqualTo(bytes("a"));
    assertThat(channel.queueDelete(queue).getMessageCount()).isEqualTo(2);
  }

  @Test
  void conditionalDeletes() throws Exception {
    String queue = queue();
    send(queue, "a");
    refusal(c -> c.queueDelete(queue, false, true)).closesChannel(406, QUEUE_DELETE, "not empty");
    Inbox inbox = Inbox.manualAck(channel, queue);
    inbox.expect("a");
    refusal(c -> c.queueDelete(queue, true, false)).closesChannel(406, QUEUE_DELETE, "in use");
    channel.queueDelete(queue, false, true);
    inbox.awaitCancelledByBroker();
  }

  @Test
  void aConditionalDeleteWorksWhileANewQueueIsGivenItsReplicas() throws Exception {
    for (int i = 0; i < 25; i++) {
      String queue = queue();
      assertThat(channel.queueDelete(queue, true, true).getMessageCount()).isZero();
    }
  }

  @Test
  void aNewQueueOfTheSameNameInheritsNothing() throws Exception {
    String queue = boundQueue("amq.fanout", "");
    send(queue, "acked", "requeued", "ready");
    long acked = tag(get(queue));
    long requeued = tag(get(queue));
    channel.queueDelete(queue);
    declare(queue, false, Map.of());
    send(queue, "new");
    channel.basicAck(acked, false);
    channel.basicReject(requeued, true);
    publish("amq.fanout", "", properties(), "unbound");
    assertHolds(queue, "new");
  }

  @Test
  void anAutoDeleteQueueGoesWithItsLastConsumer() throws Exception {
    String queue = declare(name(), true, Map.of());
    send(queue, "a");
    assertHolds(queue, "a");
    Inbox first = Inbox.autoAck(channel, queue);
    Inbox second = Inbox.autoAck(channel, queue);
    first.cancel();
    assertThat(channel.consumerCount(queue)).isEqualTo(1);
    second.cancel();
    refusal(c -> c.queueDeclarePassive(queue)).closesChannel(404, QUEUE_DECLARE);
  }

  @Test
  void anAutoDeleteQueueGoesWithItsConsumersChannel() throws Exception {
    String queue = declare(name(), true, Map.of());
    Channel consuming = connection.createChannel();
    Inbox.autoAck(consuming, queue);
    consuming.close();
    awaitGone(queue);
  }

  @Test
  void aQueueExpiresUnlessItHasAConsumerAndDeadLettersNothing() throws Exception {
    String dead = boundQueue("amq.fanout", "");
    String used = queue();
    Inbox inbox = Inbox.autoAck(channel, used);
    vhost.policy(used, Map.of("expires", 50));
    String idle = queue("x-expires", 300, "x-dead-letter-exchange", "amq.fanout");
    channel.basicPublish("", idle, null, bytes("a"));
    awaitGone(idle);
    assertHolds(dead);
    assertThat(channel.consumerCount(used)).isEqualTo(1);
    inbox.cancel();
    awaitGone(used);
  }
}
