package dev.warren.internal.queues;

import java.util.concurrent.Executor;
import org.slf4j.LoggerFactory;

/** One thread and its clock. Queues and connections share a few. */
public interface Lane extends Executor {
  /** Runs the task on this lane, in the order of the calls. Does nothing once the node stops. */
  @Override
  void execute(Runnable task);

  /** Runs the task on this lane after a delay, and returns what cancels it. */
  Runnable schedule(long delayMillis, Runnable task);

  /** Milliseconds since 1970. */
  long nowMillis();

  /** A task has thrown. Its queue carries on with the next. */
  default void onBug(String where, RuntimeException bug) {
    LoggerFactory.getLogger(Lane.class).error("{} failed at a task", where, bug);
  }
}
