package dev.warren.internal.queues.replication;

import dev.warren.internal.common.Futures;
import dev.warren.internal.queues.End;
import dev.warren.internal.queues.EndedQueue;
import dev.warren.internal.queues.Lane;
import dev.warren.internal.queues.Outlet;
import dev.warren.internal.queues.OutletCommand;
import dev.warren.internal.queues.OutletEvent;
import dev.warren.internal.queues.Publication;
import dev.warren.internal.queues.QueueEndedException;
import dev.warren.internal.queues.QueueHandle;
import dev.warren.internal.queues.QueueRequest;
import dev.warren.internal.queues.QueueStatus;
import dev.warren.internal.queues.store.PackedMessage;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A replicated queue for one node's clients. It follows the leader, and sends again, in order, what
 * that has not answered; the queue's {@link Ledger} sees that nothing is taken twice. Outlets are
 * the leader's own, and end with its term.
 */
public final class FailoverQueue implements QueueHandle {
  private static final long FIRST_RETRY_MILLIS = 10;
  private static final long RETRY_MILLIS_MAX = 500;

  /** A listing should show a queue as down rather than wait for it. */
  private static final long INSPECTION_WAIT_MILLIS = 1_000;

  private final Lane lane;
  private final long sender;
  private final BooleanSupplier failsOver;
  private volatile QueueHandle leader;

  // Owned by the lane.
  private final TreeMap<Long, Publication> unanswered = new TreeMap<>();
  private long lastNumber;
  private long round;
  private long retryMillis = FIRST_RETRY_MILLIS;
  private boolean paused;
  private @Nullable End end;

  /**
   * Starts with the present leader.
   *
   * @param sender a number that no other sender to this queue has had
   * @param failsOver false once the queue is no longer replicated, so that there is nothing to wait
   *     for
   */
  public FailoverQueue(Lane lane, long sender, QueueHandle leader, BooleanSupplier failsOver) {
    this.failsOver = failsOver;
    this.lane = lane;
    this.sender = sender;
    this.leader = leader;
  }

  /** The queue has a new leader, or its leader a new term. */
  public void onMoved(QueueHandle next) {
    leader = next;
    lane.execute(
        () -> {
          retryMillis = FIRST_RETRY_MILLIS;
          resend();
        });
  }

  /**
   * Only this says so. A node that answers that it has no such queue may just have lost its copy.
   */
  public void onEnded(End why) {
    leader = new EndedQueue(why);
    lane.execute(
        () -> {
          end = why;
          unanswered.values().forEach(publication -> publication.end(why));
          unanswered.clear();
        });
  }

  @Override
  public void publish(Publication publication) {
    lane.execute(
        () -> {
          if (end != null) {
            publication.end(end);
            return;
          }
          unanswered.put(++lastNumber, publication);
          if (!paused) {
            send(lastNumber, publication.messages(), publication);
          }
        });
  }

  private void send(long number, List<PackedMessage> messages, Publication publication) {
    long sentIn = round;
    leader.publish(
        new Publication(
            messages,
            publication.awaitsSync(),
            publication.deadLetters(),
            new Publication.Stamp(sender, number, unanswered.firstKey()),
            refused -> lane.execute(() -> onAnswer(number, sentIn, refused))));
  }

  private void onAnswer(long number, long sentIn, BitSet refused) {
    Publication publication = unanswered.get(number);
    if (publication == null) {
      return;
    }
    if (!publication.saysEnded(refused) || !failsOver.getAsBoolean()) {
      unanswered.remove(number);
      retryMillis = FIRST_RETRY_MILLIS;
      publication.done().accept(refused);
      if (Publication.wasUnreachable(refused, publication.messages().size())) {
        giveUpAfter(number);
      }
    } else if (sentIn == round && !paused) {
      paused = true;
      lane.schedule(
          retryMillis,
          () -> {
            if (sentIn == round) {
              resend();
            }
          });
      retryMillis = Math.min(RETRY_MILLIS_MAX, 2 * retryMillis);
    }
  }

  /**
   * The ledger takes nothing past a gap until all before it is answered, which for a busy sender
   * might be never.
   */
  private void giveUpAfter(long number) {
    Map<Long, Publication> later = unanswered.tailMap(number);
    List<Publication> refused = List.copyOf(later.values());
    later.clear();
    refused.forEach(publication -> publication.end(End.UNREACHABLE));
  }

  private void resend() {
    round++;
    paused = false;

    unanswered.forEach(
        (number, publication) ->
            send(
                number,
                publication.messages().stream().map(PackedMessage::again).toList(),
                publication));
  }

  @Override
  public CompletableFuture<QueueStatus> ask(QueueRequest request) {
    var answer = new CompletableFuture<QueueStatus>();
    long wait =
        request == QueueRequest.INSPECT
            ? INSPECTION_WAIT_MILLIS
            : QueueRequest.REPLICATED_WAIT_MILLIS;
    lane.execute(
        () -> {
          Runnable cancel =
              lane.schedule(
                  wait,
                  () -> answer.completeExceptionally(new QueueEndedException(End.UNREACHABLE)));
          Futures.onEnd(answer, status -> cancel.run(), failure -> cancel.run());
          ask(request, answer, FIRST_RETRY_MILLIS);
        });
    return answer;
  }

  private void ask(QueueRequest request, CompletableFuture<QueueStatus> answer, long pauseMillis) {
    if (end != null) {
      answer.completeExceptionally(new QueueEndedException(end));
    } else if (!answer.isDone()) {
      catchUp();
      Futures.onEnd(
          leader.ask(request),
          answer::complete,
          failure -> {
            if (failsOver.getAsBoolean()) {
              lane.schedule(
                  pauseMillis,
                  () -> ask(request, answer, Math.min(RETRY_MILLIS_MAX / 4, 2 * pauseMillis)));
            } else {
              answer.completeExceptionally(failure);
            }
          });
    }
  }

  @Override
  public Outlet open(Consumer<List<OutletEvent>> listener) {
    var outlet = new CompletableFuture<Outlet>();
    lane.execute(() -> outlet.complete(leader.open(listener)));
    return command -> sendInOrder(next -> outlet.join().send(next), command);
  }

  /** By the same way as publications, so that a get follows what its channel has published. */
  public void sendInOrder(Outlet outlet, OutletCommand command) {
    lane.execute(
        () -> {
          if (command instanceof OutletCommand.Get) {
            catchUp();
          }
          outlet.send(command);
        });
  }

  /** A request must not overtake the publications before it. */
  private void catchUp() {
    if (paused) {
      resend();
    }
  }
}
