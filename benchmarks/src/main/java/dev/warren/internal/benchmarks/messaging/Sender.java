package dev.warren.internal.benchmarks.messaging;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.MessageProperties;
import dev.warren.internal.common.Futures;
import java.io.IOException;
import java.time.Duration;
import java.util.NavigableSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/** Publishes on a thread of its own, as fast as its window allows, until it is closed. */
final class Sender implements AutoCloseable {
  private final Channel channel;
  private final Semaphore window;
  private final NavigableSet<Long> unconfirmed = new ConcurrentSkipListSet<>();
  private final AtomicLong confirmed = new AtomicLong();
  private final AtomicLong longestGapNanos = new AtomicLong();
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private volatile long lastConfirmNanos = System.nanoTime();
  private volatile boolean closed;

  /** Takes 0 for transient messages without confirms; otherwise they are persistent. */
  Sender(Channel channel, String queue, int bodyBytes, int unconfirmedMax) throws IOException {
    this.channel = channel;
    window = new Semaphore(unconfirmedMax);
    if (unconfirmedMax > 0) {
      channel.confirmSelect();
      channel.addConfirmListener(
          this::onConfirm,
          (number, multiple) ->
              ended.completeExceptionally(new IOException("a publish was refused")));
    }
    new Thread(() -> send(queue, new byte[bodyBytes], unconfirmedMax > 0), "sender").start();
  }

  private void send(String queue, byte[] body, boolean confirms) {
    AMQP.BasicProperties properties =
        confirms ? MessageProperties.MINIMAL_PERSISTENT_BASIC : MessageProperties.MINIMAL_BASIC;
    try {
      while (!closed) {
        if (confirms) {
          if (!window.tryAcquire(1, TimeUnit.SECONDS)) {
            continue;
          }
          unconfirmed.add(channel.getNextPublishSeqNo());
        }
        channel.basicPublish("", queue, properties, body);
      }
      ended.complete(null);
    } catch (IOException | InterruptedException | RuntimeException e) {
      ended.completeExceptionally(e);
    }
  }

  private void onConfirm(long number, boolean multiple) {
    Set<Long> answered =
        multiple
            ? unconfirmed.headSet(number, true)
            : unconfirmed.subSet(number, true, number, true);
    int count = answered.size();
    answered.clear();
    long now = System.nanoTime();
    longestGapNanos.accumulateAndGet(now - lastConfirmNanos, Math::max);
    lastConfirmNanos = now;
    confirmed.addAndGet(count);
    window.release(count);
  }

  long confirmed() {
    return confirmed.get();
  }

  /** The longest time between two confirms since the last call, or since the last confirm. */
  Duration takeLongestGap() {
    return Duration.ofNanos(
        Math.max(longestGapNanos.getAndSet(0), System.nanoTime() - lastConfirmNanos));
  }

  /** Throws if it has failed. */
  @Override
  public void close() {
    closed = true;
    Futures.join(ended.orTimeout(1, TimeUnit.MINUTES));
  }
}
