package dev.warren.internal.admin.metrics;

import dev.warren.internal.broker.messaging.LedQueues;
import dev.warren.internal.common.Deadline;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Reads the queues for at most a tenth of the time, however often it is asked. Thread-safe. */
final class QueueSampler {
  private static final Duration TIMEOUT = Duration.ofSeconds(3);
  private static final Duration REST_MAX = Duration.ofSeconds(10);
  private static final int REST_FACTOR = 9;

  private final LedQueues queues;
  private Optional<List<LedQueues.Row>> last = Optional.empty();
  private Deadline restUntil = Deadline.after(Duration.ZERO);

  QueueSampler(LedQueues queues) {
    this.queues = queues;
  }

  /** Blocks. Gives nothing if the queues did not answer in time. */
  synchronized Optional<List<LedQueues.Row>> sample() {
    if (restUntil.hasPassed()) {
      long start = System.nanoTime();
      last = queues.read(TIMEOUT);
      restUntil =
          Deadline.after(
              Duration.ofNanos(
                  Math.min(REST_MAX.toNanos(), (System.nanoTime() - start) * REST_FACTOR)));
    }
    return last;
  }
}
