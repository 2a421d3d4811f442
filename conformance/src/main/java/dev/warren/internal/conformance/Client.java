package dev.warren.internal.conformance;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.AMQP.BasicProperties;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.GetResponse;
import com.rabbitmq.client.ShutdownSignalException;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** One connection with one working channel. Either is opened anew once it has been closed. */
final class Client {
  enum Verdict {
    ACK,
    NACK,
    REJECT
  }

  private enum Transaction {
    NONE,
    EMPTY,
    PUBLISHES,
    SETTLEMENTS
  }

  private static final String SENT = "sent";
  static final String SKIPPED = "skipped";

  private final String name;
  private final Target target;
  private final Observations seen;
  private final Map<String, Client> declarers;
  private final NavigableSet<Long> held = new ConcurrentSkipListSet<>();
  private final NavigableSet<Long> unconfirmed = new ConcurrentSkipListSet<>();
  private final List<String> consumers = new CopyOnWriteArrayList<>();
  private Transaction transaction = Transaction.NONE;
  private @Nullable Connection connection;
  private @Nullable Channel channel;
  private @Nullable Channel probe;

  Client(int number, Target target, Observations seen, Map<String, Client> declarers) {
    this.name = "client " + number;
    this.target = target;
    this.seen = seen;
    this.declarers = declarers;
  }

  private Connection connection() throws IOException, TimeoutException {
    if (connection == null || !connection.isOpen()) {
      connection = target.connect();
    }
    return connection;
  }

  Channel channel() throws IOException, TimeoutException {
    if (channel == null) {
      channel = connection().createChannel();
      channel.addReturnListener(
          back ->
              seen.add(
                  name + " return",
                  "%d %s exchange='%s' key='%s' %s"
                      .formatted(
                          back.getReplyCode(),
                          back.getReplyText(),
                          back.getExchange(),
                          back.getRoutingKey(),
                          Messages.describe(back.getProperties(), back.getBody()))));
      channel.addConfirmListener(
          (tag, multiple) -> confirmed("ack", tag), (tag, multiple) -> confirmed("nack", tag));
    }
    return channel;
  }

  /** A second channel, whose errors do not disturb the script. */
  Channel probe() throws IOException, TimeoutException {
    if (probe == null || !probe.isOpen()) {
      probe = connection().createChannel();
    }
    return probe;
  }

  private void confirmed(String outcome, long tag) {
    // Each publish is confirmed before the next is sent, so "multiple" adds nothing.
    seen.add(name + " confirm", outcome + " " + tag);
    unconfirmed.remove(tag);
  }

  void declared(String queue) {
    declarers.put(queue, this);
  }

  /** Returns once the broker has handled what was sent, and notes a close by the broker. */
  void synchronize() throws IOException {
    if (channel == null) {
      return;
    }
    try {
      channel.exchangeDeclarePassive("amq.direct");
    } catch (IOException | ShutdownSignalException e) {
      ShutdownSignalException reason = channel.getCloseReason();
      if (reason == null) {
        throw e;
      }
      seen.add(name + " closed", target.describe(reason));
      forgetChannel();
    }
  }

  boolean holdsDeliveries() {
    return !held.isEmpty();
  }

  boolean awaitsConfirms() {
    return !unconfirmed.isEmpty();
  }

  boolean wasClosedByBroker() {
    return channel != null && !channel.isOpen();
  }

  private void forgetChannel() {
    channel = null;
    held.clear();
    unconfirmed.clear();
    consumers.clear();
    transaction = Transaction.NONE;
  }

  /**
   * A commit's publishes and settlements may take effect in either order, so they are not mixed.
   */
  private boolean joinTransaction(Transaction kind) {
    if (transaction == Transaction.EMPTY) {
      transaction = kind;
    }
    return transaction == Transaction.NONE || transaction == kind;
  }

  Object publish(
      String exchange, String key, boolean mandatory, BasicProperties properties, String body)
      throws IOException, TimeoutException {
    if (!joinTransaction(Transaction.PUBLISHES)) {
      return SKIPPED;
    }
    long number = channel().getNextPublishSeqNo();
    if (number > 0) {
      unconfirmed.add(number);
    }
    channel().basicPublish(exchange, key, mandatory, properties, body.getBytes(UTF_8));
    return SENT;
  }

  Object get(String queue, boolean noAck) throws IOException, TimeoutException {
    GetResponse got = channel().basicGet(queue, noAck);
    if (got == null) {
      return "empty";
    }
    if (!noAck) {
      held.add(got.getEnvelope().getDeliveryTag());
    }
    return describe(got);
  }

  Object drain(String queue) throws IOException, TimeoutException {
    for (GetResponse got = channel().basicGet(queue, true);
        got != null;
        got = channel().basicGet(queue, true)) {
      seen.add(name + " get", describe(got));
    }
    return "empty";
  }

  private static String describe(GetResponse got) {
    return Messages.describe(got.getEnvelope(), got.getProps(), got.getBody())
        + " left="
        + got.getMessageCount();
  }

  Object consume(
      String queue, String tag, boolean noAck, boolean exclusive, Map<String, Object> arguments)
      throws IOException, TimeoutException {
    if (consumers.contains(tag)) {
      // The library refuses a tag that is in use, so the method is sent past it.
      return channel()
          .rpc(new AMQP.Basic.Consume.Builder().queue(queue).consumerTag(tag).build())
          .getMethod();
    }
    String given =
        channel()
            .basicConsume(
                queue,
                noAck,
                tag,
                false,
                exclusive,
                arguments,
                (consumer, delivery) -> {
                  if (!noAck) {
                    held.add(delivery.getEnvelope().getDeliveryTag());
                  }
                  seen.add(
                      name + " consumer " + consumer,
                      Messages.describe(
                          delivery.getEnvelope(), delivery.getProperties(), delivery.getBody()));
                },
                consumer -> {
                  consumers.remove(consumer);
                  seen.add(name + " consumer " + consumer, "cancelled by the broker");
                });
    consumers.add(given);
    return given;
  }

  Object cancelOldest() throws IOException, TimeoutException {
    if (consumers.isEmpty()) {
      return SKIPPED;
    }
    String tag = consumers.remove(0);
    channel().basicCancel(tag);
    return "cancelled " + tag;
  }

  Object settleHeld(Verdict verdict, int choice, boolean multiple, boolean requeue)
      throws IOException, TimeoutException {
    List<Long> tags = List.copyOf(held);
    return settle(verdict, tags.get(choice % tags.size()), multiple, requeue);
  }

  Object settle(Verdict verdict, long tag, boolean multiple, boolean requeue)
      throws IOException, TimeoutException {
    if (!joinTransaction(Transaction.SETTLEMENTS)) {
      return SKIPPED;
    }
    held.removeIf(other -> other == tag || (multiple && (tag == 0 || other < tag)));
    switch (verdict) {
      case ACK -> channel().basicAck(tag, multiple);
      case NACK -> channel().basicNack(tag, multiple, requeue);
      case REJECT -> channel().basicReject(tag, requeue);
    }
    return SENT + " for tag " + tag;
  }

  Object qos(int prefetch, boolean global) throws IOException, TimeoutException {
    channel().basicQos(prefetch, global);
    return "ok";
  }

  Object recover() throws IOException, TimeoutException {
    held.clear();
    return channel().basicRecover(true);
  }

  Object startTransactions() throws IOException, TimeoutException {
    Object reply = channel().txSelect();
    if (transaction == Transaction.NONE) {
      transaction = Transaction.EMPTY;
    }
    return reply;
  }

  Object endTransaction(boolean commit) throws IOException, TimeoutException {
    Object reply = commit ? channel().txCommit() : channel().txRollback();
    transaction = Transaction.EMPTY;
    return reply;
  }

  Object closeChannel() throws IOException, TimeoutException {
    if (channel != null) {
      channel.close();
    }
    forgetChannel();
    return "closed";
  }

  Object closeConnection() throws IOException {
    if (connection != null && connection.isOpen()) {
      connection.close();
    }
    forgetChannel();
    return "closed";
  }
}
