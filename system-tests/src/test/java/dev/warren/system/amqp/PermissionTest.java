package dev.warren.system.amqp;

import static dev.warren.system.amqp.Method.BASIC_CONSUME;
import static dev.warren.system.amqp.Method.BASIC_GET;
import static dev.warren.system.amqp.Method.BASIC_PUBLISH;
import static dev.warren.system.amqp.Method.EXCHANGE_BIND;
import static dev.warren.system.amqp.Method.EXCHANGE_DECLARE;
import static dev.warren.system.amqp.Method.EXCHANGE_DELETE;
import static dev.warren.system.amqp.Method.QUEUE_BIND;
import static dev.warren.system.amqp.Method.QUEUE_DECLARE;
import static dev.warren.system.amqp.Method.QUEUE_DELETE;
import static dev.warren.system.amqp.Method.QUEUE_PURGE;
import static dev.warren.system.amqp.Method.QUEUE_UNBIND;
import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class PermissionTest extends AmqpFixture {
  private Connection as(String configure, String write, String read) throws Exception {
    return connect(vhost.factoryFor(vhost.addUser(configure, write, read)));
  }

  private static void denied(Connection user, Method method, String what, ChannelAction action)
      throws Exception {
    refusal(user, action).closesChannel(403, method, what, "refused for user");
  }

  @Test
  void configureGuardsDeclaringAndDeleting() throws Exception {
    String queue = queue();
    String exchange = exchange("direct");
    Connection user = as("", ".*", ".*");
    denied(
        user,
        QUEUE_DECLARE,
        "configure access to queue",
        c -> c.queueDeclare(queue, true, false, false, null));
    denied(user, QUEUE_DECLARE, "configure access to queue 'amq.gen-", Channel::queueDeclare);
    denied(user, QUEUE_DELETE, "configure access to queue", c -> c.queueDelete(queue));
    denied(user, QUEUE_DELETE, "configure access to queue", c -> c.queueDelete(name()));
    denied(
        user,
        EXCHANGE_DECLARE,
        "configure access to exchange",
        c -> c.exchangeDeclare(exchange, "direct", true));
    denied(user, EXCHANGE_DELETE, "configure access to exchange", c -> c.exchangeDelete(exchange));
    assertThat(user.createChannel().queueDeclarePassive(queue).getQueue()).isEqualTo(queue);
    user.createChannel().exchangeDeclarePassive(exchange);
  }

  @Test
  void writeGuardsPublishingAndABindingsDestination() throws Exception {
    String queue = queue();
    Connection user = as(".*", "^$", ".*");
    denied(
        user,
        BASIC_PUBLISH,
        "write access to exchange 'amq.direct'",
        c -> c.basicPublish("amq.direct", "", null, bytes("a")));
    denied(
        user,
        BASIC_PUBLISH,
        "write access to exchange 'amq.default'",
        c -> c.basicPublish("", queue, null, bytes("a")));
    denied(user, QUEUE_BIND, "write access to queue", c -> c.queueBind(queue, "amq.direct", ""));
    denied(
        user, QUEUE_UNBIND, "write access to queue", c -> c.queueUnbind(queue, "amq.direct", ""));
    denied(
        user,
        EXCHANGE_BIND,
        "write access to exchange 'amq.fanout'",
        c -> c.exchangeBind("amq.fanout", "amq.direct", ""));
  }

  @Test
  void readGuardsTakingMessagesAndABindingsSource() throws Exception {
    String queue = queue();
    Connection user = as(".*", ".*", "^$");
    denied(user, BASIC_GET, "read access to queue", c -> c.basicGet(queue, true));
    denied(user, BASIC_GET, "read access to queue", c -> c.basicGet(name(), true));
    denied(user, BASIC_CONSUME, "read access to queue", c -> Inbox.autoAck(c, queue));
    denied(user, QUEUE_PURGE, "read access to queue", c -> c.queuePurge(queue));
    denied(user, QUEUE_BIND, "read access to exchange", c -> c.queueBind(queue, "amq.direct", ""));
    denied(
        user,
        EXCHANGE_BIND,
        "read access to exchange 'amq.direct'",
        c -> c.exchangeBind("amq.fanout", "amq.direct", ""));
  }

  @Test
  void deadLetterAndAlternateExchangesNeedReadAndWrite() throws Exception {
    Connection user = as(".*", "^mine", "^mine");
    denied(
        user,
        QUEUE_DECLARE,
        "write access to exchange 'theirs'",
        c -> c.queueDeclare("mine", true, false, false, table("x-dead-letter-exchange", "theirs")));
    denied(
        user,
        QUEUE_DECLARE,
        "read access to queue 'theirs'",
        c -> c.queueDeclare("theirs", true, false, false, table("x-dead-letter-exchange", "mine")));
    denied(
        user,
        EXCHANGE_DECLARE,
        "write access to exchange 'theirs'",
        c ->
            c.exchangeDeclare(
                "mine", "direct", true, false, table("alternate-exchange", "theirs")));
    denied(
        user,
        EXCHANGE_DECLARE,
        "read access to exchange 'theirs'",
        c ->
            c.exchangeDeclare(
                "theirs", "direct", true, false, table("alternate-exchange", "mine")));
  }

  @Test
  void patternsAreUnanchoredAndTakeLookaheads() throws Exception {
    Connection user = as("middle", "^(?!amq\\.)", ".*");
    Channel allowed = user.createChannel();
    allowed.exchangeDeclare("a-middle-z", "direct");
    allowed.basicPublish("a-middle-z", "", null, bytes("a"));
    roundTrip(allowed);
    denied(
        user,
        BASIC_PUBLISH,
        "write access",
        c -> c.basicPublish("amq.topic", "", null, bytes("a")));
  }

  @Test
  @WarrenOnly("checks nothing before 4.3.1")
  void aPassiveDeclarationNeedsAnyOnePermission() throws Exception {
    String queue = queue();
    connect(vhost.factoryFor(vhost.addUser("^$", ".*", "^$")))
        .createChannel()
        .queueDeclarePassive(queue);
    Connection user = connect(vhost.factoryFor(vhost.addUser("^$", "^$", "^$")));
    denied(user, QUEUE_DECLARE, "access to queue", c -> c.queueDeclarePassive(queue));
    denied(
        user, EXCHANGE_DECLARE, "access to exchange", c -> c.exchangeDeclarePassive("amq.topic"));
  }

  @Test
  void changedPermissionsReachAnOpenConnection() throws Exception {
    String queue = queue();
    String name = vhost.addUser(".*", ".*", ".*");
    Connection user = connect(vhost.factoryFor(name));
    assertThat(user.createChannel().basicGet(queue, true)).isNull();
    vhost.permit(name, ".*", ".*", "^$");
    denied(user, BASIC_GET, "read access", c -> c.basicGet(queue, true));
  }

  @Test
  void topicPermissionsCheckKeysAndExpandVariables() throws Exception {
    String queue = queue();
    String name = vhost.addUser(".*", ".*", ".*");
    vhost.permitTopics(name, "amq.topic", "^{username}\\.", "^{username}\\.|^{vhost}$");
    Connection user = connect(vhost.factoryFor(name));
    Channel allowed = user.createChannel();
    allowed.queueBind(queue, "amq.topic", name + ".#");
    allowed.queueBind(queue, "amq.topic", vhost.name());
    allowed.basicPublish("amq.topic", name + ".a", null, bytes("a"));
    assertHolds(queue, "a");
    denied(
        user,
        BASIC_PUBLISH,
        "access to topic 'b'",
        c -> c.basicPublish("amq.topic", "b", null, bytes("b")));
    denied(user, QUEUE_BIND, "access to topic '#'", c -> c.queueBind(queue, "amq.topic", "#"));
    allowed.queueBind(queue, exchange("topic"), "#");
  }

  @Test
  void topicPermissionsCoverTheKeysInCcAndBcc() throws Exception {
    String name = vhost.addUser(".*", ".*", ".*");
    vhost.permitTopics(name, "amq.topic", "^own$", ".*");
    Connection user = connect(vhost.factoryFor(name));
    for (String header : List.of("CC", "BCC")) {
      var copied = properties().headers(Map.of(header, List.of("own", "other"))).build();
      denied(
          user,
          BASIC_PUBLISH,
          "access to topic 'other'",
          c -> c.basicPublish("amq.topic", "own", copied, bytes("a")));
    }
  }

  @Test
  void userIdMustBeTheConnectionsUser() throws Exception {
    String queue = queue();
    String self = vhost.factory(1).getUsername();
    publish("", queue, properties().userId(self), "a");
    assertThat(get(queue).getProps().getUserId()).isEqualTo(self);
    refusal(c -> c.basicPublish("", queue, properties().userId("another").build(), bytes("b")))
        .closesChannel(
            406,
            BASIC_PUBLISH,
            "user_id property set to 'another' but authenticated user was '" + self + "'");
  }
}
