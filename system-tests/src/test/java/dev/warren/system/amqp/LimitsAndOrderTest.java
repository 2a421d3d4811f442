package dev.warren.system.amqp;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** Length limits, time limits and priorities. */
class LimitsAndOrderTest extends QueueFixture {
  @Test
  void theLengthLimitDropsTheOldestAndIgnoresUnackedMessages() throws Exception {
    String queue = queue("x-max-length", 2);
    send(queue, "a");
    long held = tag(get(queue));
    send(queue, "b", "c", "d");
    awaitReady(queue, 2);
    channel.basicReject(held, true);
    assertHolds(queue, "c", "d");
  }

  @Test
  void theByteLimitCountsBodiesOnly() throws Exception {
    String queue = queue("x-max-length-bytes", 5);
    send(queue, "aa", "bb");
    publish("", queue, headers("padding", "x".repeat(100)), "ccc");
    assertHolds(queue, "bb", "ccc");
    send(queue, "a", "too long");
    assertHolds(queue);
  }

  @Test
  void aLimitOfZeroStillServesAWaitingConsumer() throws Exception {
    String queue = queue("x-max-length", 0);
    send(queue, "dropped");
    Inbox inbox = Inbox.autoAck(channel, queue);
    send(queue, "a");
    inbox.expect("a");
  }

  @Test
  void rejectPublishNacksWhileOtherQueuesKeepTheirCopies() throws Exception {
    String exchange = exchange("fanout");
    String roomy = boundQueue(exchange, "");
    String full = queue("x-max-length", 1, "x-overflow", "reject-publish");
    channel.queueBind(full, exchange, "");
    publish(exchange, "", properties(), "a");
    assertThat(isAcked(exchange, "", properties(), "b")).isFalse();
    assertHolds(full, "a");
    publish(exchange, "", properties(), "c");
    assertHolds(roomy, "a", "b", "c");
  }

  @Test
  void rejectPublishCountsTheNewBodyAndLetsRequeuesExceedTheLimit() throws Exception {
    String queue = queue("x-max-length-bytes", 3, "x-overflow", "reject-publish");
    send(queue, "aa");
    assertThat(isAcked("", queue, properties(), "bb")).isFalse();
    long held = tag(get(queue));
    send(queue, "ccc");
    channel.basicReject(held, true);
    assertHolds(queue, "aa*", "ccc");
  }

  @Test
  void rejectPublishWithALimitOfZeroRefusesEvenWithAConsumer() throws Exception {
    String queue = queue("x-max-length", 0, "x-overflow", "reject-publish");
    Inbox.autoAck(channel, queue);
    assertThat(isAcked("", queue, properties(), "a")).isFalse();
  }

  @Test
  void theShorterOfTheTwoTtlsApplies() throws Exception {
    String brief = queue("x-message-ttl", 30);
    String lasting = queue("x-message-ttl", 600_000);
    publish("", brief, properties().expiration("600000"), "a");
    publish("", lasting, properties().expiration("30"), "b");
    send(lasting, "c");
    assertHolds(brief);
    assertHolds(lasting, "c");
  }

  @Test
  void aTtlOfZeroDeliversAtOnceOrNever() throws Exception {
    String queue = queue("x-message-ttl", 0);
    send(queue, "a");
    assertThat(channel.basicGet(queue, true)).isNull();
    channel.basicQos(1);
    Inbox inbox = Inbox.manualAck(channel, queue);
    send(queue, "b", "no room");
    channel.basicReject(inbox.expect("b"), true);
    assertHolds(queue);
    send(queue, "c");
    inbox.expect("c");
  }

  @Test
  void anExpiredMessageBehindALiveOneIsNeverDelivered() throws Exception {
    String queue = queue();
    send(queue, "a");
    publish("", queue, properties().expiration("0"), "expired");
    send(queue, "b");
    Inbox.autoAck(channel, queue).expect("a", "b");
  }

  @Test
  void higherPrioritiesGoFirstCappedAtTheMaximum() throws Exception {
    String queue = queue("x-max-priority", 3);
    send(queue, "none");
    for (int priority : new int[] {0, 1, 3, 200, 2}) {
      publish("", queue, properties().priority(priority), "p" + priority);
    }
    channel.basicReject(tag(get(queue)), true);
    assertHolds(queue, "p3*", "p200", "p2", "p1", "none", "p0");
  }

  @Test
  void anOrdinaryQueueIgnoresPriorities() throws Exception {
    String queue = queue();
    send(queue, "a");
    publish("", queue, properties().priority(9), "b");
    assertHolds(queue, "a", "b");
  }

  @Test
  void aFullPriorityQueueDropsItsHeadWhichIsTheHighestPriority() throws Exception {
    String queue = queue("x-max-priority", 3, "x-max-length", 2);
    send(queue, "a", "b");
    publish("", queue, properties().priority(3), "urgent");
    assertHolds(queue, "a", "b");
  }

  @Test
  void aGetDoesNotCountWhatHasExpiredBehindItsMessage() throws Exception {
    String queue = queue();
    send(queue, "a");
    publish("", queue, properties().expiration("0"), "expired");
    send(queue, "b");
    // The clock must have moved on, for which a synced write is enough.
    queue();
    assertThat(get(queue).getMessageCount()).isEqualTo(1);
  }
}
