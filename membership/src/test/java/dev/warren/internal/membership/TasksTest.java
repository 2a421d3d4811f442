package dev.warren.internal.membership;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.Threads;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class TasksTest {
  @Test
  void aTaskThatWaitedPastItsDeadlineFailsAndNeverRuns() {
    ExecutorService thread = Threads.pool("test", 1, 2);
    var release = new CompletableFuture<Void>();
    var begun = new CompletableFuture<Void>();
    var ran = new AtomicBoolean();
    var slow =
        Tasks.runBy(
            Deadline.after(Duration.ofSeconds(1)),
            thread,
            "the first",
            () -> {
              begun.complete(null);
              release.join();
            });
    begun.join();
    var late =
        Tasks.runBy(Deadline.after(Duration.ZERO), thread, "the second", () -> ran.set(true));
    assertThatThrownBy(() -> Futures.join(late)).hasMessageContaining("nothing was changed");
    assertThatThrownBy(() -> Futures.join(slow)).hasMessageContaining("may still take effect");
    release.complete(null);
    Threads.drain(thread);
    assertThat(ran).isFalse();
  }
}
