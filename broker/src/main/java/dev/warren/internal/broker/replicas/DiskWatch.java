package dev.warren.internal.broker.replicas;

import dev.warren.internal.queues.store.MessageStore;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Notices a disk that has stopped answering, which no heartbeat would. Owned by one thread. */
public final class DiskWatch {
  private static final Logger LOG = LoggerFactory.getLogger(DiskWatch.class);

  /** Counted in checks, so that a pause of the whole node is not held against its disk. */
  private static final int STALLED_CHECKS = 5;

  private final MessageStore store;
  private final AtomicInteger checksUnanswered = new AtomicInteger();
  private volatile boolean stalled;

  public DiskWatch(MessageStore store) {
    this.store = store;
  }

  /** For any thread. */
  public boolean isStalled() {
    return stalled;
  }

  /** Call it once a second. */
  public void check() {
    int earlier = checksUnanswered.getAndIncrement();
    if (earlier == 0) {
      store.whenSynced(() -> checksUnanswered.set(0));
    }
    if (stalled != (earlier >= STALLED_CHECKS)) {
      stalled = !stalled;
      LOG.warn(
          stalled
              ? "The message log has not synced for {} s; replicated queues move to other nodes"
              : "The message log syncs again, after more than {} s",
          STALLED_CHECKS);
    }
  }
}
