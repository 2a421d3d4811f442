package dev.warren.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.warren.admin.v1.Effect;
import dev.warren.testcluster.TestNode;
import io.grpc.StatusRuntimeException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Clients that keep declaring new queues, each through its own node, and remember what was
 * acknowledged.
 */
final class Writers implements AutoCloseable {
  private static final int WRITES_MAX = 100_000;

  private final Set<String> acknowledged = ConcurrentHashMap.newKeySet();
  private final List<String> repeated = new CopyOnWriteArrayList<>();
  private final List<String> failures = new CopyOnWriteArrayList<>();
  private final List<Thread> threads = new ArrayList<>();
  private final AtomicInteger names = new AtomicInteger();
  private volatile boolean stopped;

  Writers(List<TestNode> nodes, int clientsEach) {
    for (TestNode node : nodes) {
      for (int i = 0; i < clientsEach; i++) {
        threads.add(new Thread(() -> write(node)));
      }
    }
    threads.forEach(Thread::start);
  }

  private void write(TestNode node) {
    for (int number = 0; !stopped && number < WRITES_MAX; ) {
      await()
          .pollDelay(Duration.ZERO)
          .pollInSameThread()
          .atMost(Duration.ofMinutes(3))
          .until(() -> stopped || node.isRunning());
      number = names.incrementAndGet();
      String queue = "w" + number;
      try {
        // Every name is new, so any other effect means that a retry was applied a second time.
        if (Admin.of(node).declareQueue(queue).getEffect() != Effect.EFFECT_CREATED) {
          repeated.add(queue);
        }
        acknowledged.add(queue);
      } catch (StatusRuntimeException | UncheckedIOException e) {
        failures.add(node + ": " + e.getMessage());
      }
    }
  }

  /** Waits for so many further acknowledgements. */
  void awaitMore(int count) {
    int target = acknowledged.size() + count;
    await().atMost(Duration.ofMinutes(1)).until(() -> acknowledged.size() >= target);
  }

  List<String> failures() {
    return failures;
  }

  /** Stops, and checks that each of the nodes has every acknowledged write, applied once. */
  void assertNothingLost(List<TestNode> nodes) {
    close();
    assertThat(repeated).isEmpty();
    for (TestNode node : nodes) {
      assertThat(Set.copyOf(Admin.of(node).queues()))
          .as("queues on %s", node)
          .containsAll(acknowledged);
    }
  }

  @Override
  public void close() {
    stopped = true;
    await().atMost(Duration.ofMinutes(2)).until(() -> threads.stream().noneMatch(Thread::isAlive));
  }
}
