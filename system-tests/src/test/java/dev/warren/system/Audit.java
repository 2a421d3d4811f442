package dev.warren.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import com.rabbitmq.client.Delivery;
import dev.warren.testcluster.TestNode;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** A consumer of the event exchange. */
final class Audit implements AutoCloseable {
  private final Connection connection;
  private final BlockingQueue<Delivery> received = new LinkedBlockingQueue<>();

  Audit(TestNode node, String vhost, String... patterns) throws Exception {
    connection = connect(node, vhost, "guest", "guest");
    Channel channel = connection.createChannel();
    String queue = channel.queueDeclare().getQueue();
    channel.basicConsume(queue, true, (tag, event) -> received.add(event), tag -> {});
    for (String pattern : patterns) {
      channel.queueBind(queue, "amq.rabbitmq.event", pattern);
    }
  }

  static Connection connect(TestNode node, String vhost, String user, String password)
      throws Exception {
    var factory = new ConnectionFactory();
    factory.setHost("127.0.0.1");
    factory.setPort(node.amqpPort());
    factory.setVirtualHost(vhost);
    factory.setUsername(user);
    factory.setPassword(password);
    factory.setAutomaticRecoveryEnabled(false);
    return factory.newConnection("app of " + user);
  }

  /** The headers of the next event, which must have that key. Text comes as strings. */
  Map<String, Object> next(String key) throws InterruptedException {
    Delivery event = received.poll(30, TimeUnit.SECONDS);
    assertThat(event).as(key).isNotNull();
    Map<String, Object> headers = new TreeMap<>();
    event
        .getProperties()
        .getHeaders()
        .forEach(
            (name, value) ->
                headers.put(
                    name,
                    value instanceof Number || value instanceof Boolean
                        ? value
                        : value.toString()));
    assertThat(event.getEnvelope().getRoutingKey()).as("%s", headers).isEqualTo(key);
    assertThat(event.getBody()).isEmpty();
    assertThat(event.getProperties().getDeliveryMode()).isEqualTo(2);
    assertThat(event.getProperties().getTimestamp().toInstant().getEpochSecond())
        .isEqualTo((Long) headers.remove("timestamp_in_ms") / 1000);
    return headers;
  }

  List<Delivery> unread() {
    return List.copyOf(received);
  }

  @Override
  public void close() {
    connection.abort();
  }
}
