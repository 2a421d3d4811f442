package dev.warren.internal.broker.messaging;

import dev.warren.internal.queues.End;
import dev.warren.internal.queues.EndedQueue;
import dev.warren.internal.queues.Lane;
import dev.warren.internal.queues.Outlet;
import dev.warren.internal.queues.OutletEvent;
import dev.warren.internal.queues.Publication;
import dev.warren.internal.queues.QueueHandle;
import dev.warren.internal.queues.QueueRequest;
import dev.warren.internal.queues.QueueStatus;
import dev.warren.internal.queues.store.PackedMessage;
import java.security.SecureRandom;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Direct reply-to: addresses that lead straight to a channel, with no queue and no write to the
 * store. An address names the node and a random id, which is odd where a queue's is even.
 */
public final class ReplyBoxes {
  /** What a client consumes from, and gives as its reply address. */
  public static final String PSEUDO_QUEUE = "amq.rabbitmq.reply-to";

  public static final String PREFIX = PSEUDO_QUEUE + ".";

  private static final int ID_CHARS = 16;

  private final Peers peers;
  private final SecureRandom random = new SecureRandom();
  private final Map<Long, QueueHandle> boxes = new ConcurrentHashMap<>();

  /** An address that is in use. */
  public record Box(String address, Runnable close) {}

  ReplyBoxes(Peers peers) {
    this.peers = peers;
  }

  /** The receiver is called on the lane. */
  public Box open(Lane lane, Consumer<PackedMessage> receiver) {
    long id = random.nextLong() | 1;
    boxes.put(id, new Mailbox(lane, receiver));
    return new Box(
        PREFIX + HexFormat.of().toHexDigits(id) + "." + peers.selfName(), () -> boxes.remove(id));
  }

  /** Null if it is malformed, or plainly leads nowhere. */
  public @Nullable QueueHandle resolve(String address) {
    int idEnd = PREFIX.length() + ID_CHARS;
    if (address.length() <= idEnd
        || !address.substring(PREFIX.length(), idEnd).chars().allMatch(HexFormat::isHexDigit)) {
      return null;
    }
    long id = HexFormat.fromHexDigitsToLong(address, PREFIX.length(), idEnd);
    String node = address.substring(idEnd + 1);
    if (peers.isSelf(node)) {
      return boxes.get(id);
    }
    return isBox(id) && peers.idOf(node) != null ? peers.node(node).queue(id) : null;
  }

  static boolean isBox(long id) {
    return (id & 1) == 1;
  }

  QueueHandle find(long id) {
    return boxes.getOrDefault(id, new EndedQueue(End.DELETED));
  }

  private record Mailbox(Lane lane, Consumer<PackedMessage> receiver) implements QueueHandle {
    @Override
    public void publish(Publication publication) {
      lane.execute(
          () -> {
            publication.messages().forEach(receiver);
            publication.done().accept(new BitSet(0));
          });
    }

    @Override
    public CompletableFuture<QueueStatus> ask(QueueRequest request) {
      return CompletableFuture.completedFuture(QueueStatus.empty(1));
    }

    @Override
    public Outlet open(Consumer<List<OutletEvent>> listener) {
      return new EndedQueue(End.DELETED).open(listener);
    }
  }
}
