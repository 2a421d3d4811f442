package dev.warren.system;

import static dev.warren.system.AmqpClients.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.MessageProperties;
import java.io.IOException;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;

/** Publishes 0, 1, 2 and so on in the background, and insists on a confirm for each. */
final class NumberedPublisher {
  private static final int BATCH = 10;

  private final AtomicInteger confirmed = new AtomicInteger();
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private volatile boolean stopping;

  NumberedPublisher(Channel channel, String queue) {
    new Thread(() -> publish(channel, queue)).start();
  }

  private void publish(Channel channel, String queue) {
    try {
      while (!stopping) {
        for (int i = 0; i < BATCH; i++) {
          channel.basicPublish(
              "",
              queue,
              MessageProperties.PERSISTENT_BASIC,
              Integer.toString(confirmed.get() + i).getBytes(UTF_8));
        }
        channel.waitForConfirmsOrDie(AmqpClients.PATIENCE.toMillis());
        confirmed.addAndGet(BATCH);
      }
      ended.complete(null);
    } catch (IOException | InterruptedException | TimeoutException | RuntimeException e) {
      ended.completeExceptionally(e);
    }
  }

  /** Waits for confirms of messages that are published from now on. */
  void awaitProgress() {
    int before = confirmed.get();
    eventually().until(() -> ended.isDone() || confirmed.get() > before + BATCH);
    ended.getNow(null);
  }

  /**
   * Stops, and checks that the consumer gets every number once, in order, and then nothing else.
   */
  void assertAllArrive(BlockingQueue<String> arrivals, Channel channel, String queue)
      throws Exception {
    stopping = true;
    ended.join();
    AmqpClients.put(channel, queue, "end");
    for (int number = 0; number < confirmed.get(); number++) {
      assertThat(AmqpClients.next(arrivals)).isEqualTo(Integer.toString(number));
    }
    assertThat(AmqpClients.next(arrivals)).isEqualTo("end");
  }
}
