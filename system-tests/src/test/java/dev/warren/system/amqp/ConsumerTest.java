package dev.warren.system.amqp;

import static dev.warren.system.amqp.Method.BASIC_CONSUME;
import static dev.warren.system.amqp.Method.BASIC_CONSUME_OK;
import static dev.warren.system.amqp.Method.NONE;
import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.DefaultConsumer;
import java.util.Collections;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ConsumerTest extends QueueFixture {
  @Test
  void consumersTakeTurns() throws Exception {
    String queue = queue();
    Inbox first = Inbox.autoAck(channel, queue);
    Inbox second = Inbox.autoAck(other().createChannel(), queue);
    assertThat(first.tag()).startsWith("amq.ctag-").isNotEqualTo(second.tag());
    assertThat(channel.consumerCount(queue)).isEqualTo(2);
    send(queue, "a", "b", "c", "d");
    first.expect("a", "c");
    second.expect("b", "d");
  }

  @Test
  void aTagIsUniqueWithinItsChannelOnly() throws Exception {
    String queue = queue();
    ChannelAction consume = c -> c.basicConsume(queue, true, "tag", new DefaultConsumer(c));
    consume.run(channel);
    channel.basicCancel("tag");
    consume.run(channel);
    refusal(
            c -> {
              consume.run(c);
              c.rpc(new AMQP.Basic.Consume.Builder().queue(queue).consumerTag("tag").build());
            })
        .closesConnection(530, BASIC_CONSUME, "attempt to reuse consumer tag 'tag'");
  }

  @Test
  void cancellingKeepsDeliveriesUnackedAndAckable() throws Exception {
    String queue = queue();
    Channel consuming = connection.createChannel();
    Inbox inbox = Inbox.manualAck(consuming, queue);
    send(queue, "a", "b");
    long last = inbox.expect("a", "b");
    inbox.cancel();
    send(queue, "c");
    assertHolds(queue, "c");
    consuming.basicAck(last, false);
    consuming.close();
    assertHolds(queue, "a*");
  }

  @Test
  void deletingTheQueueCancelsItsConsumersAndSparesTheirChannels() throws Exception {
    String queue = queue();
    Inbox inbox = Inbox.manualAck(channel, queue);
    send(queue, "a");
    long tag = inbox.expect("a");
    other().createChannel().queueDelete(queue);
    inbox.awaitCancelledByBroker();
    channel.basicAck(tag, false);
    roundTrip(channel);
  }

  @Test
  void prefetchIsPerConsumerAndFixedWhenItStarts() throws Exception {
    String queue = queue();
    send(queue, "a", "b", "c", "d", "e", "f");
    channel.basicQos(1);
    Inbox first = Inbox.manualAck(channel, queue);
    long held = first.expect("a");
    channel.basicQos(2);
    Inbox.manualAck(channel, queue).expect("b", "c");
    awaitReady(queue, 3);
    channel.basicAck(held, false);
    first.expect("d");
    assertHolds(queue, "e", "f");
  }

  @Test
  void globalPrefetchSpansQueuesAndChangesAtOnce() throws Exception {
    String one = queue();
    String two = queue();
    send(one, "a", "b");
    send(two, "c", "d", "e", "f");
    channel.basicQos(3, true);
    long held = Inbox.manualAck(channel, one).expect("a", "b");
    Inbox inbox = Inbox.manualAck(channel, two);
    inbox.expect("c");
    awaitReady(two, 3);
    channel.basicAck(held, false);
    inbox.expect("d");
    channel.basicQos(4, true);
    inbox.expect("e");
    awaitReady(two, 1);
    channel.basicQos(0, true);
    inbox.expect("f");
  }

  @Test
  void prefetchIgnoresGetsAndConsumersWithoutAcks() throws Exception {
    String queue = queue();
    send(queue, "a", "b", "c", "d", "e");
    channel.basicQos(1, true);
    get(queue);
    get(queue);
    Inbox.manualAck(channel, queue).expect("c");
    Channel another = connection.createChannel();
    another.basicQos(1);
    Inbox.autoAck(another, queue).expect("d", "e");
  }

  @Test
  void recoverFreesThePrefetchWindow() throws Exception {
    String queue = queue();
    send(queue, "a", "b");
    channel.basicQos(1);
    Inbox inbox = Inbox.manualAck(channel, queue);
    inbox.expect("a");
    channel.basicRecover();
    assertThat(inbox.expect("a*")).isEqualTo(2);
  }

  @Test
  void aLowerPriorityGetsOnlyWhatAHigherOneHasNoRoomFor() throws Exception {
    String queue = queue();
    Inbox low = Inbox.consume(channel, queue, true, false, table("x-priority", -1));
    channel.basicQos(2);
    Inbox normal = Inbox.manualAck(channel, queue);
    Inbox high = Inbox.consume(channel, queue, false, false, table("x-priority", 5));
    send(queue, "a", "b", "c", "d", "e");
    high.expect("a", "b");
    normal.expect("c", "d");
    low.expect("e");
    refusal(c -> Inbox.consume(c, queue, true, false, table("x-priority", "high")))
        .closesChannel(406, BASIC_CONSUME, "invalid arg 'x-priority'");
  }

  @Test
  void anExclusiveConsumerExcludesConsumersButNotGets() throws Exception {
    String queue = queue();
    Inbox shared = Inbox.autoAck(channel, queue);
    refusal(c -> Inbox.consume(c, queue, true, true, Map.of()))
        .closesChannel(403, BASIC_CONSUME, "in exclusive use");
    shared.cancel();
    Inbox exclusive = Inbox.consume(channel, queue, true, true, Map.of());
    refusal(other(), c -> Inbox.autoAck(c, queue))
        .closesChannel(403, BASIC_CONSUME, "in exclusive use");
    assertThat(other().createChannel().basicGet(queue, true)).isNull();
    exclusive.cancel();
    Inbox.autoAck(other().createChannel(), queue);
  }

  @Test
  void aSingleActiveConsumerKeepsTheQueueUntilItLeaves() throws Exception {
    String queue = queue("x-single-active-consumer", true);
    Channel leaving = other().createChannel();
    leaving.basicQos(1);
    Inbox first = Inbox.manualAck(leaving, queue);
    Inbox second = Inbox.autoAck(channel, queue);
    Inbox third = Inbox.autoAck(channel, queue);
    send(queue, "a", "b");
    first.expect("a");
    awaitReady(queue, 1);
    assertThat(channel.consumerCount(queue)).isEqualTo(3);
    leaving.close();
    second.expect("a*", "b");
    second.cancel();
    send(queue, "c");
    third.expect("c");
    refusal(c -> Inbox.consume(c, queue, true, true, Map.of())).closesChannel(403, BASIC_CONSUME);
  }

  @Test
  void aConsumerThatStopsReadingDoesNotHoldUpAnother() throws Exception {
    String queue = queue();
    try (RawClient stalled = new RawClient(vhost.factory(1)).open(0)) {
      String ignored = queue();
      stalled
          .method(
              1,
              BASIC_CONSUME.with().int16(0).shortString(ignored).shortString("").int8(2).int32(0))
          .expect(BASIC_CONSUME_OK);
      Inbox inbox = Inbox.autoAck(channel, queue);
      send(ignored, Collections.nCopies(400, "x".repeat(50_000)).toArray(String[]::new));
      send(queue, "a");
      inbox.expect("a");
      channel.queueDelete(ignored);
    }
  }

  @Test
  @WarrenOnly("RabbitMQ looks for late acknowledgements only once a minute")
  void aLateAcknowledgementClosesTheChannelAndRequeues() throws Exception {
    String queue = queue("x-consumer-timeout", 200);
    send(queue, "a");
    refusal(c -> Inbox.manualAck(c, queue))
        .closesChannel(406, NONE, "delivery acknowledgement on channel", "timed out");
    assertHolds(queue, "a*");
  }
}
