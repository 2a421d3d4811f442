package dev.warren.internal.broker.messaging;

import dev.warren.internal.queues.Lane;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * Takes one queue's dead letters to their queues. A copy for a queue that is starting, stopping or
 * out of reach is sent again, to that queue alone; with the strategy at-least-once, so is one that
 * a full queue refuses. Owned by the source queue's lane.
 */
final class DeadLetterCourier {
  private static final long RETRY_MILLIS = 500;

  private final class Copy extends Dispatch.Flight {
    final Target target;
    final CompletableFuture<Void> done;

    Copy(Target target, CompletableFuture<Void> done) {
      this.target = target;
      this.done = done;
    }

    @Override
    protected void onLanded(boolean accepted) {
      if (missedAQueue() || (!accepted && source.rules().deadLettersAtLeastOnce())) {
        keep(this);
      } else {
        done.complete(null);
      }
    }
  }

  private final Directory directory;
  private final KnownQueue source;
  private final Lane lane;
  private final Dispatch dispatch;

  /** By the name of their queue. The source's window of dead letters bounds them. */
  private Map<String, List<Copy>> kept = new HashMap<>();

  private boolean closed;

  DeadLetterCourier(Directory directory, KnownQueue source, Lane lane) {
    this.directory = directory;
    this.source = source;
    this.lane = lane;
    dispatch = new Dispatch(lane, true, () -> {});
  }

  /** Completes once each queue has the letter, has refused it for being full, or is deleted. */
  CompletableFuture<Void> add(List<Target> targets) {
    return CompletableFuture.allOf(
        targets.stream()
            .map(target -> send(new Copy(target, new CompletableFuture<>())).done)
            .toArray(CompletableFuture[]::new));
  }

  void flush() {
    dispatch.flush();
  }

  /** The source no longer runs here. */
  void close() {
    closed = true;
  }

  private Copy send(Copy copy) {
    if (kept.containsKey(copy.target.name())) {
      keep(copy);
    } else {
      dispatch.add(List.of(copy.target), true, copy);
    }
    return copy;
  }

  private void keep(Copy copy) {
    if (kept.isEmpty()) {
      lane.schedule(RETRY_MILLIS, this::retry);
    }
    kept.computeIfAbsent(copy.target.name(), unused -> new ArrayList<>()).add(copy);
  }

  private void retry() {
    Map<String, List<Copy>> due = kept;
    kept = new HashMap<>();
    String vhost = source.record().vhost();

    due.forEach(
        (name, copies) -> {
          KnownQueue queue = closed ? null : directory.find(vhost, name);
          for (Copy copy : copies) {
            if (queue == null) {
              copy.done.complete(null);
            } else {
              send(
                  new Copy(
                      new Target(name, queue.handle(), copy.target.message().again()), copy.done));
            }
          }
        });
    flush();
  }
}
