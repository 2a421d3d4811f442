package dev.warren.internal.common;

import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Named daemon threads, so that a node never keeps its host JVM alive. */
public final class Threads {
  private static final Duration STOP_WAIT = Duration.ofSeconds(10);

  private Threads() {}

  public static ThreadFactory named(String name) {
    return task -> {
      Thread thread = new Thread(task, "warren-" + name);
      thread.setDaemon(true);
      return thread;
    };
  }

  /** Up to so many threads, which end when idle, behind a queue that rejects when it is full. */
  public static ExecutorService pool(String name, int threads, int queueMax) {
    var pool =
        new ThreadPoolExecutor(
            threads,
            threads,
            30,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(queueMax),
            named(name));
    pool.allowCoreThreadTimeOut(true);
    return pool;
  }

  /** Interrupts the executor's tasks and waits a while for them to end. */
  public static void stop(ExecutorService executor) {
    executor.shutdownNow();
    awaitEnd(executor);
  }

  /** Lets the executor's tasks finish. An interrupt would close any file channel that they use. */
  public static void drain(ExecutorService executor) {
    executor.shutdown();
    awaitEnd(executor);
  }

  private static void awaitEnd(ExecutorService executor) {
    try {
      executor.awaitTermination(STOP_WAIT.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
