package dev.warren.internal.benchmarks.harness;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import dev.warren.internal.common.Futures;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Publishes on a thread of its own, as fast as its window allows, until it is closed. */
public final class Sender implements AutoCloseable {
  /** Where a message goes, and its headers if it has any. */
  public record Address(String exchange, String key, @Nullable Map<String, Object> headers) {
    public static Address ofQueue(String name) {
      return new Address("", name, null);
    }
  }

  private final Channel channel;
  private final Semaphore window;
  private final NavigableSet<Long> unconfirmed = new ConcurrentSkipListSet<>();
  private final AtomicLong confirmed = new AtomicLong();
  private final AtomicLong longestGapNanos = new AtomicLong();
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private volatile long lastConfirmNanos = System.nanoTime();
  private volatile boolean closed;

  /** Takes 0 for transient messages without confirms; otherwise they are persistent. */
  public Sender(Channel channel, String queue, int bodyBytes, int unconfirmedMax)
      throws IOException {
    this(channel, List.of(Address.ofQueue(queue)), bodyBytes, unconfirmedMax);
  }

  /** Uses the addresses in turn. */
  public Sender(Channel channel, List<Address> addresses, int bodyBytes, int unconfirmedMax)
      throws IOException {
    this.channel = channel;
    window = new Semaphore(unconfirmedMax);
    channel.addShutdownListener(ended::completeExceptionally);
    if (unconfirmedMax > 0) {
      channel.confirmSelect();
      channel.addConfirmListener(
          this::onConfirm,
          (number, multiple) ->
              ended.completeExceptionally(new IOException("a publish was refused")));
    }
    new Thread(() -> send(addresses, new byte[bodyBytes], unconfirmedMax > 0), "sender").start();
  }

  private void send(List<Address> addresses, byte[] body, boolean confirms) {
    List<AMQP.BasicProperties> properties =
        addresses.stream()
            .map(
                address ->
                    new AMQP.BasicProperties.Builder()
                        .deliveryMode(confirms ? 2 : null)
                        .headers(address.headers())
                        .build())
            .toList();
    try {
      for (int next = 0; !closed; next = (next + 1) % addresses.size()) {
        if (confirms) {
          if (!window.tryAcquire(1, TimeUnit.SECONDS)) {
            continue;
          }
          unconfirmed.add(channel.getNextPublishSeqNo());
        }
        Address address = addresses.get(next);
        channel.basicPublish(address.exchange(), address.key(), properties.get(next), body);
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

  public long confirmed() {
    return confirmed.get();
  }

  /** The longest time between two confirms since the last call, or since the last confirm. */
  public Duration takeLongestGap() {
    return Duration.ofNanos(
        Math.max(longestGapNanos.getAndSet(0), System.nanoTime() - lastConfirmNanos));
  }

  /** Throws if it has failed. A publish that the broker holds up ends with its socket. */
  @Override
  public void close() {
    closed = true;
    Futures.join(ended.completeOnTimeout(null, 2, TimeUnit.SECONDS));
  }
}
