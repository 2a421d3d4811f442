package dev.warren.system.amqp;

import static dev.warren.system.amqp.Method.BASIC_PUBLISH;
import static dev.warren.system.amqp.Method.BASIC_QOS;
import static dev.warren.system.amqp.Method.BASIC_RECOVER;
import static dev.warren.system.amqp.Method.CONNECTION_OPEN;
import static dev.warren.system.amqp.Method.NONE;
import static dev.warren.system.amqp.Method.QUEUE_DECLARE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.rabbitmq.client.AuthenticationFailureException;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConnectionTest extends AmqpFixture {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "publisher_confirms",
        "exchange_exchange_bindings",
        "basic.nack",
        "consumer_cancel_notify",
        "connection.blocked",
        "consumer_priorities",
        "authentication_failure_close",
        "per_consumer_qos",
        "direct_reply_to"
      })
  void advertisesTheCapability(String capability) {
    assertThat(((Map<?, ?>) connection.getServerProperties().get("capabilities")).get(capability))
        .isEqualTo(true);
  }

  @Test
  void describesItselfAndOffersTheUsualLimits() {
    assertThat(connection.getServerProperties())
        .containsKeys("product", "version", "platform", "cluster_name");
    assertThat(
            List.of(
                connection.getChannelMax(), connection.getFrameMax(), connection.getHeartbeat()))
        .containsExactly(2047, 131072, 60);
  }

  @Test
  void aWrongPasswordAndAnUnknownUserLookAlike() {
    ConnectionFactory wrongPassword = vhost.factoryFor(vhost.addUser(".*", ".*", ".*"));
    wrongPassword.setPassword("wrong");
    for (ConnectionFactory factory : List.of(wrongPassword, vhost.factoryFor(name()))) {
      assertThatThrownBy(() -> connect(factory))
          .isInstanceOf(AuthenticationFailureException.class)
          .hasMessageStartingWith(
              "ACCESS_REFUSED - Login was refused using authentication mechanism PLAIN");
    }
  }

  @Test
  void anUnknownVhost() {
    ConnectionFactory factory = vhost.factory(1);
    factory.setVirtualHost(name());
    refusedConnection(factory).closesConnection(530, CONNECTION_OPEN, "vhost", "not found");
  }

  @Test
  void aVhostWithoutPermissions() {
    refusedConnection(vhost.factoryFor(vhost.addUser()))
        .closesConnection(530, CONNECTION_OPEN, "access to vhost", "refused for user");
  }

  @Test
  void deletingAUserClosesTheirConnections() throws Exception {
    String user = vhost.addUser(".*", ".*", ".*");
    refusal(connect(vhost.factoryFor(user)), c -> vhost.deleteUser(user))
        .closesConnection(320, NONE, "is deleted");
  }

  @Test
  void vhostsAreSeparateAndDeletingOneClosesItsConnections() throws Exception {
    String queue = queue();
    Channel there;
    try (Vhost sibling = vhost.sibling()) {
      Connection stranger = connect(sibling.factory(2));
      refusal(stranger, c -> c.queueDeclarePassive(queue)).closesChannel(404, QUEUE_DECLARE);
      there = stranger.createChannel();
    }
    closeOf(there).closesConnection(320, NONE, "vhost");
  }

  @Test
  void aVhostsLimitsCountAcrossNodes() throws Exception {
    try (Vhost limited = vhost.sibling()) {
      limited.limit("max-connections", 1);
      Connection only = connect(limited.factory(1));
      Channel first = only.createChannel();
      limited.limit("max-queues", 1);
      first.queueDeclare("one", true, false, false, null);
      first.queueDeclare("one", true, false, false, null);
      refusal(only, c -> c.queueDeclare("two", true, false, false, null))
          .closesChannel(406, QUEUE_DECLARE, "queue limit", "is reached");
      refusedConnection(limited.factory(2))
          .closesConnection(530, CONNECTION_OPEN, "connection limit (1) is reached");
    }
  }

  @Test
  void aUsersConnectionLimit() throws Exception {
    String user = vhost.addUser(".*", ".*", ".*");
    vhost.limitUser(user, "max-connections", 1);
    Connection only = connect(vhost.factoryFor(user));
    roundTrip(only.createChannel());
    refusedConnection(vhost.factoryFor(user))
        .closesConnection(530, CONNECTION_OPEN, "connection limit (1) is reached");
  }

  @Test
  void aUsersChannelLimit() throws Exception {
    String user = vhost.addUser(".*", ".*", ".*");
    vhost.limitUser(user, "max-channels", 1);
    Connection limited = connect(vhost.factoryFor(user));
    Channel only = limited.createChannel();
    roundTrip(only);
    assertThatThrownBy(limited::createChannel).isInstanceOf(IOException.class);
    closeOf(only).closesConnection(530, NONE, "channels");
  }

  @Test
  void aChannelErrorSparesTheOtherChannels() throws Exception {
    String queue = queue();
    Inbox inbox = Inbox.autoAck(channel, queue);
    refusal(c -> c.queueDeclarePassive(name())).closesChannel(404, QUEUE_DECLARE);
    send(queue, "a");
    inbox.expect("a");
  }

  @Test
  void whatRabbitMqNeverImplemented() throws Exception {
    refusal(c -> c.basicPublish("", "q", false, true, null, bytes("a")))
        .closesConnection(540, BASIC_PUBLISH, "immediate=true");
    refusal(c -> c.basicQos(1, 0, false)).closesConnection(540, BASIC_QOS, "prefetch_size");
    refusal(c -> c.basicRecover(false)).closesConnection(540, BASIC_RECOVER, "requeue=false");
  }
}
