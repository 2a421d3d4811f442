package dev.warren.internal.benchmarks.harness;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.DefaultConsumer;
import com.rabbitmq.client.Envelope;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicLong;

/** A consumer that counts. */
public final class Receiver extends DefaultConsumer {
  private final AtomicLong count = new AtomicLong();
  private final int prefetch;
  private volatile boolean cancelled;

  private Receiver(Channel channel, int prefetch) {
    super(channel);
    this.prefetch = prefetch;
  }

  /**
   * Takes 0 for automatic acknowledgement. Otherwise it acknowledges a tenth of the prefetch at a
   * time.
   */
  public static Receiver on(Channel channel, String queue, int prefetch) throws IOException {
    var receiver = new Receiver(channel, prefetch);
    channel.basicQos(prefetch);
    channel.basicConsume(queue, prefetch == 0, receiver);
    return receiver;
  }

  @Override
  public void handleDelivery(
      String tag, Envelope envelope, AMQP.BasicProperties properties, byte[] body)
      throws IOException {
    if (count.incrementAndGet() % Math.max(1, prefetch / 10) == 0
        && prefetch > 0
        && getChannel().isOpen()) {
      getChannel().basicAck(envelope.getDeliveryTag(), true);
    }
  }

  @Override
  public void handleCancel(String tag) {
    cancelled = true;
  }

  /** Throws if the broker has ended the consumer. */
  public long count() {
    if (cancelled || !getChannel().isOpen()) {
      throw new IllegalStateException("the broker ended a consumer", getChannel().getCloseReason());
    }
    return count.get();
  }
}
