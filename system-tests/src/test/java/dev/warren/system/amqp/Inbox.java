package dev.warren.system.amqp;

import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.AMQP.BasicProperties;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.DefaultConsumer;
import com.rabbitmq.client.Delivery;
import com.rabbitmq.client.Envelope;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** A consumer that keeps its deliveries for a test to take. */
final class Inbox extends DefaultConsumer {
  private final BlockingQueue<Delivery> deliveries = new LinkedBlockingQueue<>();
  private volatile boolean cancelledByBroker;
  private String tag;

  private Inbox(Channel channel) {
    super(channel);
  }

  static Inbox autoAck(Channel channel, String queue) throws IOException {
    return consume(channel, queue, true, false, Map.of());
  }

  static Inbox manualAck(Channel channel, String queue) throws IOException {
    return consume(channel, queue, false, false, Map.of());
  }

  static Inbox consume(
      Channel channel,
      String queue,
      boolean autoAck,
      boolean exclusive,
      Map<String, Object> arguments)
      throws IOException {
    Inbox inbox = new Inbox(channel);
    inbox.tag = channel.basicConsume(queue, autoAck, "", false, exclusive, arguments, inbox);
    return inbox;
  }

  @Override
  public void handleDelivery(
      String consumerTag, Envelope envelope, BasicProperties properties, byte[] body) {
    deliveries.add(new Delivery(envelope, properties, body));
  }

  @Override
  public void handleCancel(String consumerTag) {
    cancelledByBroker = true;
  }

  String tag() {
    return tag;
  }

  Delivery next() throws InterruptedException {
    return AmqpFixture.take(deliveries);
  }

  /**
   * Takes these deliveries, in order, and returns the last one's tag. A star marks a redelivery.
   */
  long expect(String... bodies) throws InterruptedException {
    long last = 0;
    for (String body : bodies) {
      Delivery delivery = next();
      assertThat(AmqpFixture.label(delivery.getEnvelope(), delivery.getBody())).isEqualTo(body);
      last = delivery.getEnvelope().getDeliveryTag();
    }
    return last;
  }

  void cancel() throws IOException {
    getChannel().basicCancel(tag);
  }

  void awaitCancelledByBroker() {
    AmqpFixture.eventually().until(() -> cancelledByBroker);
  }
}
