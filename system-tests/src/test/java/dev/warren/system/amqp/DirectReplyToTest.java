package dev.warren.system.amqp;

import static dev.warren.system.amqp.Method.BASIC_CONSUME;
import static dev.warren.system.amqp.Method.BASIC_GET;
import static dev.warren.system.amqp.Method.BASIC_PUBLISH;
import static dev.warren.system.amqp.Method.QUEUE_DECLARE;
import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Delivery;
import org.junit.jupiter.api.Test;

class DirectReplyToTest extends AmqpFixture {
  private static final String REPLY_TO = "amq.rabbitmq.reply-to";

  private String request() throws Exception {
    String requests = queue();
    publish("", requests, properties().replyTo(REPLY_TO), "request");
    return get(requests).getProps().getReplyTo();
  }

  @Test
  void aReplyFromAnotherNodeReachesTheRequestingChannel() throws Exception {
    Inbox replies = Inbox.autoAck(channel, REPLY_TO);
    String address = request();
    assertThat(address).startsWith(REPLY_TO + ".");
    Channel server = other().createChannel();
    server.confirmSelect();
    server.basicPublish("", address, properties().correlationId("c").build(), bytes("reply"));
    server.waitForConfirmsOrDie(PATIENCE.toMillis());
    Delivery reply = replies.next();
    assertThat(reply.getBody()).isEqualTo(bytes("reply"));
    assertThat(reply.getEnvelope().getRoutingKey()).isEqualTo(address);
    assertThat(reply.getProperties().getCorrelationId()).isEqualTo("c");
  }

  @Test
  void declaringTheAddressTellsWhetherTheRequesterIsThere() throws Exception {
    Inbox replies = Inbox.autoAck(channel, REPLY_TO);
    String address = request();
    Channel server = other().createChannel();
    assertThat(server.queueDeclarePassive(address).getConsumerCount()).isEqualTo(1);
    assertThat(server.queueDeclare(REPLY_TO, false, false, false, null).getConsumerCount())
        .isEqualTo(1);
    replies.cancel();
    refusal(other(), c -> c.queueDeclarePassive(address)).closesChannel(404, QUEUE_DECLARE);
  }

  @Test
  void aReplyToAnEarlierConsumerIsDropped() throws Exception {
    Inbox earlier = Inbox.autoAck(channel, REPLY_TO);
    String stale = request();
    earlier.cancel();
    Inbox replies = Inbox.autoAck(channel, REPLY_TO);
    send(stale, "stale");

    send(request(), "fresh");
    replies.expect("fresh");
  }

  @Test
  @WarrenOnly("RabbitMQ closes the connection with 541")
  void aReplyToAMadeUpAddressIsDropped() throws Exception {
    Inbox replies = Inbox.autoAck(channel, REPLY_TO);
    send(REPLY_TO + ".made.up", "made up");
    send(request(), "real");
    replies.expect("real");
  }

  @Test
  void misuse() throws Exception {
    refusal(c -> Inbox.manualAck(c, REPLY_TO))
        .closesChannel(406, BASIC_CONSUME, "reply consumer cannot acknowledge");
    refusal(
            c -> {
              Inbox.autoAck(c, REPLY_TO);
              Inbox.autoAck(c, REPLY_TO);
            })
        .closesChannel(406, BASIC_CONSUME, "reply consumer already set");
    refusal(c -> c.basicPublish("", "q", properties().replyTo(REPLY_TO).build(), bytes("a")))
        .closesChannel(406, BASIC_PUBLISH, "fast reply consumer does not exist");
    refusal(c -> c.basicGet(REPLY_TO, true)).closesChannel(404, BASIC_GET);
  }
}
