package dev.warren.system.amqp;

import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.AMQP.BasicProperties;
import com.rabbitmq.client.Envelope;
import com.rabbitmq.client.GetResponse;
import java.util.Collections;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class DeadLetterTest extends QueueFixture {
  private String exchange;
  private String dead;

  @BeforeEach
  void declareTheDeadLetterQueue() throws Exception {
    exchange = exchange("fanout");
    dead = boundQueue(exchange, "");
  }

  private String source(Object... arguments) throws Exception {
    Map<String, Object> all = table(arguments);
    all.put("x-dead-letter-exchange", exchange);
    return declare(name(), false, all);
  }

  private static List<Map<Object, Object>> deaths(GetResponse got) {
    return ((List<?>) got.getProps().getHeaders().get("x-death"))
        .stream().<Map<Object, Object>>map(death -> Map.copyOf((Map<?, ?>) death)).toList();
  }

  private static List<String> history(GetResponse got) {
    return deaths(got).stream()
        .map(death -> death.get("queue") + " " + death.get("reason") + " " + death.get("count"))
        .toList();
  }

  private static String summary(GetResponse got, String which) {
    Map<String, Object> headers = got.getProps().getHeaders();
    return Stream.of("queue", "reason", "exchange")
        .map(part -> String.valueOf(headers.get("x-" + which + "-death-" + part)))
        .collect(Collectors.joining(" "));
  }

  @Test
  void aRejectedMessageCarriesItsHistory() throws Exception {
    String queue = source();
    channel.queueBind(queue, "amq.direct", queue);
    publish("amq.direct", queue, headers("mine", 1).expiration("600000").deliveryMode(2), "a");
    channel.basicReject(tag(get(queue)), true);
    channel.basicReject(tag(get(queue)), false);

    GetResponse got = get(dead);
    assertThat(got.getEnvelope())
        .extracting(Envelope::getExchange, Envelope::getRoutingKey, Envelope::isRedeliver)
        .containsExactly(exchange, queue, false);
    assertThat(got.getProps())
        .extracting(BasicProperties::getExpiration, BasicProperties::getDeliveryMode)
        .containsExactly(null, 2);
    assertThat(got.getProps().getHeaders()).containsEntry("mine", 1).hasSize(8);
    assertThat(summary(got, "first"))
        .isEqualTo(summary(got, "last"))
        .isEqualTo(queue + " rejected amq.direct");
    assertThat(history(got)).containsExactly(queue + " rejected 1");
    Map<Object, Object> death = deaths(got).get(0);
    assertThat(death)
        .containsEntry("count", 1L)
        .containsOnlyKeys(
            "count", "reason", "queue", "time", "exchange", "routing-keys", "original-expiration");
    assertThat(death.get("time")).isInstanceOf(Date.class);
    assertThat(death.get("exchange")).hasToString("amq.direct");
    assertThat(death.get("routing-keys")).hasToString("[" + queue + "]");
    assertThat(death.get("original-expiration")).hasToString("600000");
  }

  @Test
  void expiryAndOverflowGiveTheirReasons() throws Exception {
    String expiring = source("x-message-ttl", 10);
    send(expiring, "a");
    assertThat(history(get(dead))).containsExactly(expiring + " expired 1");
    String full = source("x-max-length", 1);
    send(full, "b", "c");
    assertThat(history(get(dead))).containsExactly(full + " maxlen 1");
    assertHolds(full, "c");
  }

  @Test
  void onlyRejectPublishDlxDeadLettersTheRefusedMessage() throws Exception {
    assertThat(
            isAcked(
                "", source("x-max-length", 0, "x-overflow", "reject-publish"), properties(), "a"))
        .isFalse();
    String queue = source("x-max-length", 0, "x-overflow", "reject-publish-dlx");
    assertThat(isAcked("", queue, properties(), "b")).isFalse();
    GetResponse got = get(dead);
    assertThat(history(got)).containsExactly(queue + " maxlen 1");
    assertThat(got.getMessageCount()).isZero();
  }

  @Test
  void aMultipleNackKeepsTheOrderAndPurgeAndDeleteDeadLetterNothing() throws Exception {
    String queue = source();
    send(queue, "purged");
    channel.queuePurge(queue);
    send(queue, "a", "b", "c", "deleted");
    get(queue);
    get(queue);
    channel.basicNack(tag(get(queue)), true, false);
    awaitReady(dead, 3);
    channel.queueDelete(queue);
    assertHolds(dead, "a", "b", "c");
  }

  @Test
  void ccIsRecordedAndBccStaysSecret() throws Exception {
    String kept = source("x-message-ttl", 0);

    publish("", kept, headers("CC", List.of("cc"), "BCC", List.of("bcc")), "a");
    GetResponse got = get(dead);
    assertThat(got.getProps().getHeaders()).containsKey("CC").doesNotContainKey("BCC");
    assertThat(deaths(got).get(0).get("routing-keys")).hasToString("[" + kept + ", cc]");
  }

  @Test
  void aNewRoutingKeyReplacesAllTheOldOnes() throws Exception {
    String direct = exchange("direct");
    String copied = boundQueue(direct, "cc");
    channel.queueBind(dead, direct, "new");
    String queue =
        queue(
            "x-message-ttl",
            0,
            "x-dead-letter-exchange",
            direct,
            "x-dead-letter-routing-key",
            "new");
    publish("", queue, headers("CC", List.of("cc")), "a");
    assertThat(get(dead).getEnvelope().getRoutingKey()).isEqualTo("new");
    assertHolds(copied);
  }

  @Test
  void deadLettersAreRoutedByTheirCcAndBccKeysToo() throws Exception {
    String direct = exchange("direct");
    String copied = boundQueue(direct, "cc");
    String blind = boundQueue(direct, "bcc");
    String queue = queue("x-message-ttl", 0, "x-dead-letter-exchange", direct);
    publish("", queue, headers("CC", List.of("cc"), "BCC", List.of("bcc")), "a");
    assertHolds(copied, "a");
    assertHolds(blind, "a");
  }

  @Test
  void aRetryLoopCountsItsRoundsWithTheLatestDeathFirst() throws Exception {
    String work = name();
    String waiting =
        queue("x-message-ttl", 1, "x-dead-letter-exchange", "", "x-dead-letter-routing-key", work);
    declare(work, false, table("x-dead-letter-exchange", "", "x-dead-letter-routing-key", waiting));
    send(work, "a");
    for (int round = 0; round < 3; round++) {
      channel.basicReject(tag(get(work)), false);
    }
    GetResponse got = get(work);
    assertThat(history(got)).containsExactly(waiting + " expired 3", work + " rejected 3");
    assertThat(summary(got, "first")).isEqualTo(work + " rejected ");
    assertThat(summary(got, "last")).isEqualTo(waiting + " expired ");
  }

  @Test
  void aCycleWithoutARejectionIsCutForThatQueueOnly() throws Exception {
    String queue = source("x-max-length", 1);
    channel.queueBind(queue, exchange, "");
    send(queue, "a", "b");
    assertHolds(dead, "a");
    assertHolds(queue, "b");
  }

  @Test
  void aRepublishedHistoryStartsAgain() throws Exception {
    String queue = source("x-message-ttl", 0);
    send(queue, "a");
    publish("", queue, get(dead).getProps().builder(), "a");
    assertThat(history(get(dead))).containsExactly(queue + " expired 1");
  }

  @Test
  void aMissingExchangeDropsDeadLettersUntilItIsDeclared() throws Exception {
    String later = name();
    String queue = queue("x-max-length", 1, "x-dead-letter-exchange", later);
    send(queue, "lost", "a");
    awaitReady(queue, 1);
    channel.exchangeDeclare(later, "fanout");
    channel.queueBind(dead, later, "");
    send(queue, "b");
    assertHolds(dead, "a");
  }

  @Test
  void headersNestedToTheLimitCanDieTwice() throws Exception {
    Object nested = "leaf";
    for (int depth = 2; depth < 24; depth++) {
      nested = List.of(nested);
    }
    String second = source("x-message-ttl", 0);
    String first = queue("x-message-ttl", 0, "x-dead-letter-exchange", "amq.direct");
    channel.queueBind(second, "amq.direct", first);
    publish("", first, headers("CC", List.of("cc", nested)), "a");
    GetResponse got = get(dead);
    assertThat(history(got)).containsExactly(second + " expired 1", first + " expired 1");
    assertThat(deaths(got).get(0).get("routing-keys")).hasToString("[" + first + ", cc]");
  }

  @Test
  @WarrenOnly("RabbitMQ repeats the keys for each death")
  void aLongListOfCopiesIsNotRepeatedInTheHistory() throws Exception {
    String queue = source("x-message-ttl", 0);
    publish("", queue, headers("CC", Collections.nCopies(400, "k".repeat(250))), "a");
    assertThat(deaths(get(dead)).get(0).get("routing-keys")).hasToString("[" + queue + "]");
  }

  @Test
  void messagesThatHaveExpiredTogetherDieInTheOrderOfPriority() throws Exception {
    String queue = source("x-message-ttl", 0, "x-max-priority", 1);
    Inbox inbox = Inbox.manualAck(channel, queue);
    publish("", queue, properties().deliveryMode(2), "low");
    publish("", queue, properties().priority(1), "high");
    long last = inbox.expect("low", "high");
    inbox.cancel();
    channel.basicNack(last, true, true);
    assertHolds(dead, "high", "low");
  }

  @Test
  void whatWasRejectedJustBeforeItsQueueIsDeletedArrives() throws Exception {
    String queue = source();
    int count = 50;
    long last = 0;
    for (int i = 0; i < count; i++) {
      publish("", queue, new BasicProperties.Builder().deliveryMode(2), "x".repeat(100_000));
      last = tag(get(queue));
    }

    channel.basicNack(last, true, false);
    channel.queueDelete(queue);

    awaitReady(dead, count);
  }
}
