package dev.warren.internal.broker.messaging;

import dev.warren.internal.queues.Lane;
import dev.warren.internal.queues.QueueHandle;
import dev.warren.internal.queues.store.PackedMessage;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;

/**
 * Takes one queue's dead letters to their queues. A copy for a queue that is starting, stopping or
 * out of reach is sent again, to that queue alone; with the strategy at-least-once, so is one that
 * a full queue refuses. Owned by the source queue's lane.
 */
final class DeadLetterCourier {
  private static final long RETRY_MILLIS = 500;

  private final class Copy extends Dispatch.Flight {
    final long number;
    final Line line;
    final PackedMessage message;
    final CompletableFuture<Void> done;

    Copy(long number, Line line, PackedMessage message, CompletableFuture<Void> done) {
      this.number = number;
      this.line = line;
      this.message = message;
      this.done = done;
    }

    @Override
    protected void onLanded(boolean accepted) {
      boolean failed = missedAQueue() || (!accepted && source.rules().deadLettersAtLeastOnce());
      line.onLanded(this, failed);
      if (!failed) {
        done.complete(null);
      }
    }
  }

  /**
   * The copies for one queue. After a failure they go in rounds, so that none overtakes another.
   */
  private final class Line {
    final String name;
    final NavigableMap<Long, Copy> kept = new TreeMap<>();
    int inFlight;
    boolean inRounds;
    boolean roundFailed;

    Line(String name) {
      this.name = name;
    }

    void send(Copy copy, QueueHandle queue) {
      inFlight++;
      dispatch.add(List.of(new Target(name, queue, copy.message)), true, copy);
    }

    void onLanded(Copy copy, boolean failed) {
      inFlight--;
      if (failed) {
        kept.put(copy.number, copy);
        inRounds = true;
        roundFailed = true;
      }
      if (inFlight == 0 && kept.isEmpty()) {
        lines.remove(name);
      } else if (inFlight == 0) {
        lane.schedule(roundFailed ? RETRY_MILLIS : 0, this::nextRound);
      }
    }

    void nextRound() {
      List<Copy> due = List.copyOf(kept.values());
      kept.clear();
      roundFailed = false;
      KnownQueue queue = closed ? null : directory.find(source.record().vhost(), name);
      if (queue == null) {
        lines.remove(name);
        due.forEach(copy -> copy.done.complete(null));
        return;
      }
      QueueHandle handle = queue.handle();
      due.forEach(
          copy -> send(new Copy(copy.number, this, copy.message.again(), copy.done), handle));
      flush();
    }
  }

  private final Directory directory;
  private final KnownQueue source;
  private final Lane lane;
  private final Dispatch dispatch;

  /** By the name of their queue. The source's window of dead letters bounds them. */
  private final Map<String, Line> lines = new HashMap<>();

  private long lastNumber;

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
        targets.stream().map(this::send).toArray(CompletableFuture[]::new));
  }

  void flush() {
    dispatch.flush();
  }

  /** The source no longer runs here. */
  void close() {
    closed = true;
  }

  private CompletableFuture<Void> send(Target target) {
    Line line = lines.computeIfAbsent(target.name(), Line::new);
    var copy = new Copy(++lastNumber, line, target.message(), new CompletableFuture<>());
    if (line.inRounds) {
      line.kept.put(copy.number, copy);
    } else {
      line.send(copy, target.queue());
    }
    return copy.done;
  }
}
