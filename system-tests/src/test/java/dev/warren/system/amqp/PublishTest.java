package dev.warren.system.amqp;

import static dev.warren.system.amqp.Method.BASIC_PUBLISH;
import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.AMQP.BasicProperties;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.Return;
import java.time.Instant;
import java.util.Arrays;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeSet;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PublishTest extends QueueFixture {
  @Test
  void everyPropertyArrivesUnchanged() throws Exception {
    String queue = queue();
    BasicProperties.Builder sent =
        headers("n", 1)
            .contentType("text/plain")
            .contentEncoding("gzip")
            .deliveryMode(2)
            .priority(200)
            .correlationId("c")
            .replyTo("r")
            .expiration("600000")
            .messageId("m")
            .timestamp(Date.from(Instant.ofEpochSecond(1_700_000_000)))
            .type("t")
            .appId("a")
            .clusterId("z");
    publish("", queue, sent, "a");
    publish("", queue, properties(), "b");
    assertThat(get(queue).getProps()).isEqualTo(sent.build());
    assertThat(get(queue).getProps()).isEqualTo(properties().build());
  }

  @Test
  void bodiesOfEverySizeArriveUnchanged() throws Exception {
    String queue = queue();
    Inbox inbox = Inbox.autoAck(channel, queue);
    Random random = new Random(1);
    for (int size : new int[] {0, 1, 131_063, 131_064, 131_065, 16 * 1024 * 1024}) {
      byte[] body = new byte[size];
      random.nextBytes(body);
      channel.basicPublish("", queue, properties().deliveryMode(2).build(), body);
      assertThat(Arrays.mismatch(inbox.next().getBody(), body))
          .as("first wrong byte of %d", size)
          .isEqualTo(-1);
    }
  }

  @Test
  void eachPublishIsConfirmedOnceAndDeliveredInOrder() throws Exception {
    String queue = queue();
    int count = 3000;
    TreeSet<Long> pending = new TreeSet<>();
    BlockingQueue<Map.Entry<Long, Boolean>> acks = new LinkedBlockingQueue<>();
    channel.addConfirmListener(
        (tag, multiple) -> acks.add(Map.entry(tag, multiple)), (tag, multiple) -> {});
    for (int i = 0; i < count; i++) {
      pending.add(i + 1L);
      channel.basicPublish(
          "",
          i % 10 == 9 ? "nowhere" : queue,
          properties().deliveryMode(1 + i % 2).build(),
          bytes("" + i));
    }
    while (!pending.isEmpty()) {
      var ack = take(acks);
      assertThat(pending.remove(ack.getKey())).as("%s was unconfirmed", ack).isTrue();
      if (ack.getValue()) {
        pending.headSet(ack.getKey()).clear();
      }
    }
    Inbox.autoAck(channel, queue)
        .expect(
            IntStream.range(0, count)
                .filter(i -> i % 10 != 9)
                .mapToObj(String::valueOf)
                .toArray(String[]::new));
  }

  @Test
  void aGetSeesTheChannelsUnconfirmedPublish() throws Exception {
    String queue = queue();
    Channel plain = connection.createChannel();
    for (int i = 0; i < 20; i++) {
      plain.basicPublish("", queue, properties().deliveryMode(2).build(), bytes("a"));
      assertThat(plain.basicGet(queue, true)).isNotNull();
    }
  }

  @Test
  void closingAConnectionLosesNothingThatItPublished() throws Exception {
    String queue = queue();
    Connection brief = connect(vhost.factory(3));
    Channel plain = brief.createChannel();
    for (int i = 0; i < 500; i++) {
      plain.basicPublish("", queue, null, bytes("a"));
    }
    plain.close();
    brief.close();
    awaitReady(queue, 500);
  }

  @Test
  void confirmsAreNumberedFromTheFirstSelect() throws Exception {
    String queue = queue();
    Channel late = connection.createChannel();
    BlockingQueue<Long> acks = new LinkedBlockingQueue<>();
    late.addConfirmListener((tag, multiple) -> acks.add(tag), (tag, multiple) -> {});
    late.basicPublish("", queue, null, bytes("a"));
    for (long expected = 1; expected <= 2; expected++) {
      late.rpc(new AMQP.Confirm.Select.Builder().build());
      late.basicPublish("", queue, null, bytes("a"));
      assertThat(take(acks)).isEqualTo(expected);
    }
  }

  @Test
  void anUnroutableMandatoryMessageIsReturnedBeforeItsAck() throws Exception {
    String queue = queue();
    BlockingQueue<Return> returns = returnsOf(channel);
    channel.basicPublish("", queue, true, null, bytes("routed"));
    channel.basicPublish("amq.direct", "nowhere", false, null, bytes("dropped"));
    channel.basicPublish(
        "amq.direct", "nowhere", true, properties().messageId("m").build(), bytes("returned"));
    channel.waitForConfirmsOrDie(PATIENCE.toMillis());
    assertThat(returns)
        .singleElement()
        .extracting(
            Return::getReplyCode,
            Return::getReplyText,
            Return::getExchange,
            Return::getRoutingKey,
            back -> back.getProperties().getMessageId(),
            Return::getBody)
        .containsExactly(312, "NO_ROUTE", "amq.direct", "nowhere", "m", bytes("returned"));
  }

  @Test
  void anInvalidExpiration() throws Exception {
    for (String expiration : List.of("soon", "", "-1", "1.5", "1 ", "315360000001")) {
      refusal(
              c ->
                  c.basicPublish(
                      "", "nowhere", properties().expiration(expiration).build(), bytes("a")))
          .closesChannel(406, BASIC_PUBLISH, "invalid expiration '" + expiration + "'");
    }
  }

  @Test
  void aReturnedMessageHasLostItsBlindCopies() throws Exception {
    var returns = returnsOf(channel);
    channel.basicPublish(
        "", name(), true, headers("BCC", List.of(name()), "h", 1).build(), bytes("a"));
    assertThat(take(returns).getProperties().getHeaders()).containsOnlyKeys("h");
  }

  @Test
  void aMissingExchangeIsReportedBeforeABadExpiration() throws Exception {
    refusal(c -> c.basicPublish(name(), "", properties().expiration("soon").build(), bytes("a")))
        .closesChannel(404, BASIC_PUBLISH, "no exchange");
  }
}
