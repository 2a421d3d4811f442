package dev.warren.system.amqp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.AMQP.BasicProperties;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import com.rabbitmq.client.Envelope;
import com.rabbitmq.client.GetResponse;
import com.rabbitmq.client.Return;
import com.rabbitmq.client.ShutdownSignalException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * The base of every AMQP test: a vhost for the class, and a connection to node 1 for the test.
 *
 * <p>The broker is a Warren cluster in this JVM, unless {@code
 * -Damqp.uri=amqp://USER:PASSWORD@HOST:PORT} and {@code -Damqp.http=http://HOST:PORT} name another.
 */
@ExtendWith(VhostExtension.class)
abstract class AmqpFixture {
  static final Duration PATIENCE = Duration.ofSeconds(15);

  interface ChannelAction {
    void run(Channel channel) throws Exception;
  }

  private final List<Connection> opened = new ArrayList<>();
  private Connection second;

  Vhost vhost;
  Connection connection;

  /** A channel in confirm mode. */
  Channel channel;

  @BeforeEach
  final void openConnection() throws Exception {
    connection = connect(vhost.factory(1));
    channel = connection.createChannel();
    channel.confirmSelect();
  }

  @AfterEach
  final void closeConnections() {
    opened.forEach(each -> each.abort((int) PATIENCE.toMillis()));
  }

  final Connection connect(ConnectionFactory factory) throws IOException, TimeoutException {
    Connection made = factory.newConnection();
    opened.add(made);
    return made;
  }

  /** The test's second connection, which goes to node 2. */
  final Connection other() throws IOException, TimeoutException {
    if (second == null) {
      second = connect(vhost.factory(2));
    }
    return second;
  }

  /** A name that no other test uses. */
  static String name() {
    return "t" + UUID.randomUUID().toString().substring(24);
  }

  /** Declares a durable queue. The arguments alternate names and values. */
  final String queue(Object... arguments) throws Exception {
    return declare(name(), false, table(arguments));
  }

  String declare(String name, boolean autoDelete, Map<String, Object> arguments) throws Exception {
    return channel.queueDeclare(name, true, false, autoDelete, arguments).getQueue();
  }

  final String exchange(String type, Object... arguments) throws IOException {
    String name = name();
    channel.exchangeDeclare(name, type, true, false, table(arguments));
    return name;
  }

  final String boundQueue(String exchange, String key, Object... bindingArguments)
      throws Exception {
    String queue = queue();
    channel.queueBind(queue, exchange, key, table(bindingArguments));
    return queue;
  }

  static Map<String, Object> table(Object... namesAndValues) {
    Map<String, Object> table = new LinkedHashMap<>();
    for (int i = 0; i < namesAndValues.length; i += 2) {
      table.put((String) namesAndValues[i], namesAndValues[i + 1]);
    }
    return table;
  }

  static BasicProperties.Builder properties() {
    return new BasicProperties.Builder();
  }

  static BasicProperties.Builder headers(Object... namesAndValues) {
    return properties().headers(table(namesAndValues));
  }

  static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }

  /** Publishes to a queue, and waits until the broker has accepted all. */
  final void send(String queue, String... bodies) throws Exception {
    for (String body : bodies) {
      channel.basicPublish("", queue, null, bytes(body));
    }
    assertThat(channel.waitForConfirms(PATIENCE.toMillis())).as("all were acked").isTrue();
  }

  final void publish(String exchange, String key, BasicProperties.Builder properties, String body)
      throws Exception {
    assertThat(isAcked(exchange, key, properties, body)).as("%s was acked", body).isTrue();
  }

  final boolean isAcked(
      String exchange, String key, BasicProperties.Builder properties, String body)
      throws Exception {
    channel.basicPublish(exchange, key, properties.build(), bytes(body));
    return channel.waitForConfirms(PATIENCE.toMillis());
  }

  /** A message's body, with a star if it is a redelivery. */
  static String label(Envelope envelope, byte[] body) {
    return new String(body, UTF_8) + (envelope.isRedeliver() ? "*" : "");
  }

  /** Waits for this many ready messages, then takes them and checks their labels. */
  final void assertHolds(String queue, String... labels) throws IOException {
    awaitReady(queue, labels.length);
    List<String> found = new ArrayList<>();
    for (GetResponse got = channel.basicGet(queue, true);
        got != null;
        got = channel.basicGet(queue, true)) {
      found.add(label(got.getEnvelope(), got.getBody()));
    }
    assertThat(found).containsExactly(labels);
  }

  /** Waits for a message, and takes it without acknowledging it. */
  final GetResponse get(String queue) {
    return eventually().until(() -> channel.basicGet(queue, false), Objects::nonNull);
  }

  static long tag(GetResponse got) {
    return got.getEnvelope().getDeliveryTag();
  }

  final void awaitReady(String queue, int count) {
    eventually()
        .untilAsserted(
            () -> assertThat(channel.messageCount(queue)).as("ready messages").isEqualTo(count));
  }

  final void awaitGone(String queue) {
    // A passive declare would renew the lease of an expiring queue, and a binding does not.
    eventually().until(() -> isNotFound(c -> c.queueBind(queue, "amq.direct", queue)));
  }

  final boolean isNotFound(ChannelAction action) throws Exception {
    Channel probe = connection.createChannel();
    try {
      action.run(probe);
      probe.close();
      return false;
    } catch (IOException e) {
      return Refusal.of(probe.getCloseReason()).code() == AMQP.NOT_FOUND;
    }
  }

  /** Returns once the broker has handled what was sent on the channel. */
  static void roundTrip(Channel channel) throws IOException {
    channel.exchangeDeclarePassive("amq.direct");
  }

  /** Runs the action on a new channel, and returns the close with which the broker answers. */
  final Refusal refusal(ChannelAction action) throws Exception {
    return refusal(connection.isOpen() ? connection : connect(vhost.factory(1)), action);
  }

  static Refusal refusal(Connection connection, ChannelAction action) throws Exception {
    Channel doomed = connection.createChannel();
    try {
      action.run(doomed);
    } catch (IOException | ShutdownSignalException e) {
      if (doomed.isOpen()) {
        throw e;
      }
    }
    return closeOf(doomed);
  }

  static Refusal closeOf(Channel channel) {
    eventually().alias("the broker closes the channel").until(() -> !channel.isOpen());
    return Refusal.of(channel.getCloseReason());
  }

  final Refusal refusedConnection(ConnectionFactory factory) {
    IOException failure = catchThrowableOfType(IOException.class, () -> connect(factory));
    assertThat(failure).hasCauseInstanceOf(ShutdownSignalException.class);
    return Refusal.of((ShutdownSignalException) failure.getCause());
  }

  static BlockingQueue<Return> returnsOf(Channel channel) {
    BlockingQueue<Return> returns = new LinkedBlockingQueue<>();
    channel.addReturnListener(returns::add);
    return returns;
  }

  static <T> T take(BlockingQueue<T> arrivals) throws InterruptedException {
    T next = arrivals.poll(PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
    assertThat(next).as("something arrives").isNotNull();
    return next;
  }

  static ConditionFactory eventually() {
    return await()
        .dontCatchUncaughtExceptions()
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(5))
        .atMost(PATIENCE);
  }
}
