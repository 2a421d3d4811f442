package dev.warren.internal.broker.messaging;

import dev.warren.internal.queues.End;
import dev.warren.internal.queues.EndedQueue;
import dev.warren.internal.queues.QueueHandle;
import dev.warren.internal.queues.store.PackedMessage;
import dev.warren.internal.routing.Copy;
import dev.warren.internal.routing.RoutingTable;
import dev.warren.internal.topology.Labels;
import dev.warren.model.ErrorCode;
import dev.warren.model.Exchange;
import dev.warren.model.FieldTable;
import dev.warren.model.Message;
import dev.warren.model.WarrenException;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Turns a message into its copies for queues, by this node's view. For any thread. */
public final class Router {
  /** Each copy with headers of its own repeats the body. The first may be of any size. */
  private static final long EDITED_BYTES_MAX = 128L << 20;

  /** Reading the clock costs about as much as a simple route. */
  private static final int TIMED_ONE_IN = 256;

  private final Timer timed;
  private final Counter edited;
  private final Supplier<RoutingTable> table;
  private final Directory directory;
  private final ReplyBoxes replies;
  private final MessageFormat format;

  Router(
      Supplier<RoutingTable> table,
      Directory directory,
      ReplyBoxes replies,
      MessageFormat format,
      MeterRegistry meters) {
    timed =
        Timer.builder("warren.routing.sampled")
            .description("The time to route a message, for one in " + TIMED_ONE_IN)
            .register(meters);
    edited =
        Counter.builder("warren.routing.edited")
            .description("Copies whose headers were changed by filters' actions")
            .register(meters);
    this.table = table;
    this.directory = directory;
    this.replies = replies;
    this.format = format;
  }

  /** Refuses with {@code NOT_FOUND}. */
  public Exchange exchange(String vhost, String name) {
    Exchange exchange = table.get().vhost(vhost).exchange(name);
    if (exchange == null) {
      throw new WarrenException(ErrorCode.NOT_FOUND, "no " + Labels.exchange(vhost, name));
    }
    return exchange;
  }

  /**
   * Takes the message's own exchange and routing key. Refuses as {@link VhostRoutes#route} does.
   */
  public List<Target> route(String vhost, String exchange, String key, PackedMessage message) {
    if (ThreadLocalRandom.current().nextInt(TIMED_ONE_IN) != 0) {
      return targetsOf(vhost, exchange, key, message);
    }
    long start = System.nanoTime();
    List<Target> targets = targetsOf(vhost, exchange, key, message);
    timed.record(System.nanoTime() - start, TimeUnit.NANOSECONDS);
    return targets;
  }

  private List<Target> targetsOf(String vhost, String exchange, String key, PackedMessage message) {
    if (exchange.isEmpty() && key.startsWith(ReplyBoxes.PREFIX)) {
      QueueHandle box = replies.resolve(key);
      return List.of(
          new Target(
              key,
              box != null ? box : new EndedQueue(End.DELETED),
              CopyHeaders.withoutBlind(message, format)));
    }
    Message view = format.view(message, key);
    List<Copy> copies =
        table
            .get()
            .route(
                vhost,
                exchange,
                message.isMarked(PackedMessage.Mark.REKEYED)
                    ? CopyHeaders.withoutKeys(view)
                    : view);
    List<Target> targets = new ArrayList<>(copies.size());
    FieldTable lastHeaders = null;
    PackedMessage lastEdited = message;
    long editedBytes = 0;
    for (Copy copy : copies) {
      // A queue that is missing here is being declared or deleted just now.
      KnownQueue queue = directory.find(vhost, copy.queue());
      FieldTable headers = copy.headers();
      if (headers != null && !headers.equals(lastHeaders)) {
        editedBytes += lastHeaders == null ? 0 : lastEdited.size();
        if (editedBytes > EDITED_BYTES_MAX) {
          throw new WarrenException(
              ErrorCode.LIMIT_REACHED,
              "the copies that filters' actions make of one message take more than "
                  + EDITED_BYTES_MAX
                  + " bytes");
        }
        edited.increment();
        lastHeaders = headers;
        lastEdited = CopyHeaders.edited(message, view, headers, format);
      }
      if (queue != null) {
        targets.add(
            new Target(copy.queue(), queue.handle(), headers == null ? message : lastEdited));
      }
    }
    return targets;
  }
}
