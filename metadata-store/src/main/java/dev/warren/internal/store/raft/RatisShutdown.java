package dev.warren.internal.store.raft;

import dev.warren.internal.common.Threads;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.raftlog.RaftLogBase;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Closes a Ratis server. */
final class RatisShutdown {
  private static final Logger LOG = LoggerFactory.getLogger(RatisShutdown.class);
  private static final Duration POLL_INTERVAL = Duration.ofMillis(5);

  private RatisShutdown() {}

  static void close(RaftServer server) {
    try {
      server.close();
    } catch (IOException | RuntimeException e) {
      LOG.warn("The metadata store did not close cleanly", e);
    }
  }

  /**
   * Ratis's log writer notices the end only after waiting a second for more work. This wakes it,
   * once the log is closed and the writer idle, when the interrupt cannot fall into a write.
   */
  static void closePromptly(RaftServer.Division group, Supplier<@Nullable Thread> logWriter) {
    RaftLogBase log = (RaftLogBase) group.getRaftLog();
    AtomicBoolean closed = new AtomicBoolean();
    Runnable wake =
        () -> {
          while (!closed.get()) {
            boolean logClosed = !log.isOpened();
            LockSupport.parkNanos(POLL_INTERVAL.toNanos());
            Thread writer = logWriter.get();
            if (logClosed && writer != null && writer.getState() == Thread.State.TIMED_WAITING) {
              writer.interrupt();
              return;
            }
          }
        };
    Threads.named("raft-close").newThread(wake).start();
    try {
      close(group.getRaftServer());
    } finally {
      closed.set(true);
    }
  }
}
