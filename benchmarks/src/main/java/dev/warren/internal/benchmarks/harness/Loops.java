package dev.warren.internal.benchmarks.harness;

import com.rabbitmq.client.Channel;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicLong;

/** Clients that each repeat one synchronous step on a thread of their own, until closed. */
public final class Loops implements AutoCloseable {
  /** Takes a number that no other step gets. */
  public interface Step {
    void take(Channel channel, long number) throws IOException, InterruptedException;
  }

  private final Clients clients = new Clients();
  private final AtomicLong begun = new AtomicLong();
  private final AtomicLong done = new AtomicLong();
  private final List<CompletableFuture<Void>> ends = new ArrayList<>();
  private volatile long limit;

  /**
   * The clients are spread over the nodes. One alone uses the nodes in turn, since one of them
   * leads.
   */
  public Loops(Target target, int count, long steps, Step step) throws IOException {
    limit = steps;
    List<Channel> channels = new ArrayList<>();
    for (int i = 0; i < (count == 1 ? target.uris().size() : count); i++) {
      channels.add(clients.channel(target.uri(i)));
    }
    for (int i = 0; i < count; i++) {
      List<Channel> own = count == 1 ? channels : List.of(channels.get(i));
      ends.add(
          CompletableFuture.runAsync(() -> repeat(own, step), task -> new Thread(task).start()));
    }
  }

  /** Takes so many steps, and returns when they are done. */
  public static void run(Target target, int count, long steps, Step step) throws IOException {
    try (var loops = new Loops(target, count, steps, step)) {
      loops.ends.forEach(CompletableFuture::join);
    }
  }

  private void repeat(List<Channel> channels, Step step) {
    try {
      for (long number = begun.getAndIncrement();
          number < limit;
          number = begun.getAndIncrement()) {
        step.take(channels.get((int) (number % channels.size())), number);
        done.incrementAndGet();
      }
    } catch (IOException | InterruptedException e) {
      throw new CompletionException(e);
    }
  }

  public long done() {
    return done.get();
  }

  /** Throws if a step has failed. */
  @Override
  public void close() throws IOException {
    limit = 0;
    try (clients) {
      ends.forEach(CompletableFuture::join);
    }
  }
}
