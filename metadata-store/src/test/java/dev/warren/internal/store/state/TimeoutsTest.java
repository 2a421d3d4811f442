package dev.warren.internal.store.state;

import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.internal.common.Deadline;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;

class TimeoutsTest {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final Timeouts timeouts = new Timeouts();

  private CompletableFuture<String> limited(Duration timeout) {
    return timeouts.limit(new CompletableFuture<>(), Deadline.after(timeout));
  }

  private static void assertTimesOut(CompletableFuture<String> future) {
    assertThat(future)
        .failsWithin(PATIENCE)
        .withThrowableOfType(ExecutionException.class)
        .withCauseInstanceOf(TimeoutException.class);
  }

  @Test
  void aSweepEndsOnlyWhatIsDue() {
    CompletableFuture<String> distant = limited(Duration.ofHours(1));
    CompletableFuture<String> due = limited(Duration.ZERO);
    timeouts.sweep();
    assertTimesOut(due);
    assertThat(distant).isNotDone();
  }

  @Test
  void timeOutsStillComeAfterTheLastSweep() {
    CompletableFuture<String> before = limited(Duration.ofMillis(300));
    timeouts.close();
    assertTimesOut(limited(Duration.ZERO));
    assertTimesOut(before);
  }
}
