package dev.warren.system.amqp;

import static dev.warren.system.amqp.Method.BASIC_CONSUME;
import static dev.warren.system.amqp.Method.BASIC_GET;
import static dev.warren.system.amqp.Method.QUEUE_BIND;
import static dev.warren.system.amqp.Method.QUEUE_DECLARE;
import static dev.warren.system.amqp.Method.QUEUE_DELETE;
import static dev.warren.system.amqp.Method.QUEUE_PURGE;
import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.ConnectionFactory;
import java.net.Socket;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class QueueDeclarationTest extends AmqpFixture {
  @Test
  void aServerNamedQueueCannotBeDeclaredAnewByName() throws Exception {
    String name = channel.queueDeclare().getQueue();
    assertThat(name)
        .matches("amq\\.gen-[\\w-]{22}")
        .isNotEqualTo(channel.queueDeclare().getQueue());
    assertThat(channel.queueDeclarePassive(name).getQueue()).isEqualTo(name);
    refusal(c -> c.queueDeclare(name, false, true, true, null))
        .closesChannel(403, QUEUE_DECLARE, "reserved prefix 'amq.*'");
  }

  @Test
  void anEmptyNameMeansTheChannelsLastDeclaredQueue() throws Exception {
    String name = queue();
    channel.queueBind("", "amq.direct", "");
    publish("amq.direct", name, properties(), "a");
    assertHolds(name, "a");
    send(name, "b");
    assertThat(channel.queuePurge("").getMessageCount()).isEqualTo(1);
    channel.queueDelete("");
    assertThat(isNotFound(c -> c.queueDeclarePassive(name))).isTrue();
    refusal(c -> c.basicGet("", true))
        .closesChannel(404, BASIC_GET, "no previously declared queue");
  }

  @Test
  void lineBreaksAreStrippedFromDeclaredNames() throws Exception {
    String name = name();
    assertThat(channel.queueDeclare(name + "\r\n", true, false, false, null).getQueue())
        .isEqualTo(name);
  }

  @Test
  void anyNameOfUpTo255BytesWorks() throws Exception {
    String name = declare("ż/ %*".repeat(42) + "end", false, Map.of());
    send(name, "a");
    assertHolds(name, "a");
    Refusal refusal = refusal(c -> c.queueDeclarePassive("q".repeat(255)));
    refusal.closesChannel(404, QUEUE_DECLARE);
    assertThat(refusal.text()).hasSizeLessThanOrEqualTo(255);
  }

  @Test
  void aMissingQueue() throws Exception {
    String gist = "no queue 'missing' in vhost '" + vhost.name() + "'";
    refusal(c -> c.queueDeclarePassive("missing")).closesChannel(404, QUEUE_DECLARE, gist);
    refusal(c -> c.queueBind("missing", "amq.direct", "")).closesChannel(404, QUEUE_BIND, gist);
    refusal(c -> c.queuePurge("missing")).closesChannel(404, QUEUE_PURGE, gist);
    refusal(c -> c.basicGet("missing", true)).closesChannel(404, BASIC_GET, gist);
    refusal(c -> Inbox.autoAck(c, "missing")).closesChannel(404, BASIC_CONSUME, gist);
  }

  @Test
  void aRedeclarationMustBeEquivalent() throws Exception {
    String name = queue();
    inequivalent("durable", c -> c.queueDeclare(name, false, false, false, null));
    inequivalent("auto_delete", c -> c.queueDeclare(name, true, false, true, null));
    var arguments =
        table(
            "x-message-ttl",
            1,
            "x-expires",
            60_000,
            "x-max-length",
            1,
            "x-max-length-bytes",
            1,
            "x-max-priority",
            1,
            "x-overflow",
            "drop-head",
            "x-dead-letter-exchange",
            "a",
            "x-single-active-consumer",
            true);
    for (var argument : arguments.entrySet()) {
      inequivalent(
          argument.getKey(),
          c -> c.queueDeclare(name, true, false, false, Map.ofEntries(argument)));
    }
    refusal(c -> c.queueDeclare(name, true, true, false, null))
        .closesChannel(405, QUEUE_DECLARE, "exclusive");
  }

  private void inequivalent(String what, ChannelAction action) throws Exception {
    refusal(action).closesChannel(406, QUEUE_DECLARE, "inequivalent arg '" + what + "' for queue");
  }

  @Test
  void equivalenceIgnoresIntegerWidthUnknownArgumentsAndTheDefaultType() throws Exception {
    String name = queue("x-max-length", 5, "colour", "red");
    send(name, "a");
    Channel elsewhere = other().createChannel();
    for (Object five : List.<Object>of((byte) 5, (short) 5, 5L)) {
      var arguments = table("x-max-length", five, "x-unknown", 1, "x-queue-type", "classic");
      assertThat(elsewhere.queueDeclare(name, true, false, false, arguments).getMessageCount())
          .isEqualTo(1);
    }
    inequivalent("x-max-length", c -> c.queueDeclare(name, true, false, false, null));
  }

  static Stream<Arguments> invalidArguments() {
    return Stream.of(
        Arguments.of("x-message-ttl", -1),
        Arguments.of("x-message-ttl", "1"),
        Arguments.of("x-message-ttl", 1.5),
        Arguments.of("x-message-ttl", Long.MAX_VALUE),
        Arguments.of("x-expires", 0),
        Arguments.of("x-max-length", -1),
        Arguments.of("x-max-length-bytes", "1"),
        Arguments.of("x-max-priority", 256),
        Arguments.of("x-max-priority", -1),
        Arguments.of("x-overflow", "spill"),
        Arguments.of("x-dead-letter-exchange", 1),
        Arguments.of("x-dead-letter-routing-key", "without an exchange"),
        Arguments.of("x-single-active-consumer", "yes"),
        Arguments.of("x-queue-mode", "eager"));
  }

  @ParameterizedTest
  @MethodSource("invalidArguments")
  void anInvalidArgument(String key, Object value) throws Exception {
    String name = name();
    refusal(c -> c.queueDeclare(name, true, false, false, table(key, value)))
        .closesChannel(406, QUEUE_DECLARE, "invalid", "arg '" + key + "'");
    assertThat(isNotFound(c -> c.queueDeclarePassive(name))).isTrue();
  }

  @Test
  void transientAndLazyQueuesWork() throws Exception {
    String name =
        channel.queueDeclare(name(), false, false, false, table("x-queue-mode", "lazy")).getQueue();
    send(name, "a");
    Inbox.autoAck(other().createChannel(), name).expect("a");
  }

  @Test
  void anExclusiveQueueIsLockedToItsConnectionButOpenToPublishers() throws Exception {
    String name = channel.queueDeclare(name(), false, true, false, null).getQueue();
    locked(QUEUE_DECLARE, c -> c.queueDeclare(name, false, true, false, null));
    locked(QUEUE_DECLARE, c -> c.queueDeclarePassive(name));
    locked(QUEUE_BIND, c -> c.queueBind(name, "amq.direct", ""));
    locked(QUEUE_PURGE, c -> c.queuePurge(name));
    locked(QUEUE_DELETE, c -> c.queueDelete(name));
    locked(BASIC_GET, c -> c.basicGet(name, true));
    locked(BASIC_CONSUME, c -> Inbox.autoAck(c, name));
    refusal(c -> c.queueDeclare(name, false, false, false, null)).closesChannel(405, QUEUE_DECLARE);
    channel.close();
    other().createChannel().basicPublish("", name, null, bytes("a"));
    Inbox.autoAck(connection.createChannel(), name).expect("a");
  }

  private void locked(Method method, ChannelAction action) throws Exception {
    refusal(other(), action)
        .closesChannel(405, method, "cannot obtain exclusive access to locked queue");
  }

  @Test
  void anExclusiveQueueIsGoneWhenCloseOkArrivesEvenIfDurable() throws Exception {
    String name = other().createChannel().queueDeclare(name(), true, true, false, null).getQueue();
    other().close();
    refusal(c -> c.queueDeclarePassive(name)).closesChannel(404, QUEUE_DECLARE);
  }

  @Test
  void anExclusiveQueueGoesWithABrokenSocket() throws Exception {
    AtomicReference<Socket> socket = new AtomicReference<>();
    ConnectionFactory factory = vhost.factory(2);
    factory.setSocketConfigurator(socket::set);
    String name = connect(factory).createChannel().queueDeclare().getQueue();
    socket.get().close();
    awaitGone(name);
  }
}
