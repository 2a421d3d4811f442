package dev.warren.system.amqp;

import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.Channel;
import org.junit.jupiter.api.Test;

/**
 * What a client can make a node hold is bounded for its connection, however many channels it has.
 */
class GreedyClientTest extends RawFixture {
  private static final String NO_LIMIT = "RabbitMQ has only its memory alarm";

  @Test
  @WarrenOnly(NO_LIMIT)
  void consumersThatDoNotReadShareOneAllowance() throws Exception {
    int channels = 200;
    int messages = 5000;
    String queue = declare(name(), false, table());
    for (int i = 0; i < messages; i++) {
      channel.basicPublish("", queue, null, new byte[10_000]);
    }
    awaitReady(queue, messages);

    RawClient deaf = socket().logIn().tuneOk(channels, RawClient.FRAME_MAX, 0).sendOpen();
    for (int number = 1; number <= channels; number++) {
      deaf.sendChannelOpen(number)
          .method(
              number,
              Method.BASIC_CONSUME
                  .with()
                  .int16(0)
                  .shortString(queue)
                  .shortString("")
                  .int8(0)
                  .int32(0));
    }
    eventually().until(() -> channel.consumerCount(queue) == channels);
    // With a full window for each channel, it would have been sent all of them twice over.
    assertThat(channel.messageCount(queue)).isGreaterThan(messages / 5);

    for (int delivered = 0; delivered < messages; ) {
      delivered += deaf.read().is(Method.BASIC_DELIVER) ? 1 : 0;
    }
    awaitReady(queue, 0);
  }

  @Test
  @WarrenOnly(NO_LIMIT)
  void transactionsShareOneLimitWhichAClosedChannelLeavesFree() throws Exception {
    byte[] body = new byte[10 << 20];
    Channel first = connection.createChannel();
    Channel second = connection.createChannel();
    first.txSelect();
    second.txSelect();
    for (int i = 0; i < 12; i++) {
      first.basicPublish("", "nowhere", null, body);
    }
    second.basicPublish("", "nowhere", null, body);
    closeOf(second).closesChannel(406, Method.BASIC_PUBLISH, "commit more often");

    first.close();
    Channel third = connection.createChannel();
    third.txSelect();
    third.basicPublish("", "nowhere", null, body);
    third.txCommit();
  }

  @Test
  @WarrenOnly("RabbitMQ has no filters")
  void filtersCannotMultiplyAMessageWithoutLimit() throws Exception {
    String exchange = exchange("amqp-filter");
    for (int i = 0; i < 12; i++) {
      boundQueue(exchange, "", "routingkey", "TRUE", "actions", "SET n = " + i);
    }
    refusal(doomed -> doomed.basicPublish(exchange, "", null, new byte[15 << 20]))
        .closesChannel(406, Method.BASIC_PUBLISH, "copies that filters' actions make");
    publish(exchange, "", properties(), "small");
  }

  @Test
  void anExclusiveQueueDoesNotOutliveAConnectionThatFailsWhileDeclaringIt() throws Exception {
    String queue = name();
    raw()
        .write(
            RawClient.framed(
                    RawClient.METHOD,
                    1,
                    Method.QUEUE_DECLARE.with().int16(0).shortString(queue).int8(4).int32(0))
                .raw(RawClient.framed(RawClient.HEARTBEAT, 1, new Bytes())))
        .refusalOrHangUp();
    // This write is ordered after the declaration, if that was made.
    queue();
    awaitGone(queue);
  }
}
