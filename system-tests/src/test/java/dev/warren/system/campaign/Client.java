package dev.warren.system.campaign;

import com.rabbitmq.client.ShutdownSignalException;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeoutException;

/** A thread of the workload, which takes one paced step after another until it is stopped. */
abstract class Client {
  private static final Duration STOP_TIMEOUT = Duration.ofMinutes(1);
  private static final Duration RETRY_PAUSE = Duration.ofMillis(200);

  final Nodes nodes;
  final History history;
  final Random random;
  private final Thread thread = new Thread(this::run, getClass().getSimpleName());
  private volatile boolean stopping;

  Client(Nodes nodes, History history, long seed) {
    this.nodes = nodes;
    this.history = history;
    random = new Random(seed);
    thread.setDaemon(true);
  }

  /** Gives the pause before the next step. What it throws is the loss of a connection. */
  abstract Duration step() throws IOException, TimeoutException, InterruptedException;

  /** Ends the AMQP connection, if there is one. */
  void disconnect() {}

  final void start() {
    thread.start();
  }

  private void run() {
    try {
      while (!stopping) {
        Duration pause = RETRY_PAUSE;
        try {
          pause = step();
        } catch (IOException | TimeoutException | ShutdownSignalException lost) {
          disconnect();
        }
        Pace.pause(pause);
      }
    } catch (InterruptedException | RuntimeException e) {
      history.incident("a " + thread.getName() + " failed: " + e);
    } finally {
      disconnect();
    }
  }

  /** A pause by which the clients of all nodes together take so many steps a second. */
  final Duration sharing(int stepsPerSecond) {
    return Duration.ofMillis(random.nextInt(2 * 1000 * nodes.size() / stepsPerSecond));
  }

  final void stop() {
    stopping = true;
  }

  final void awaitEnd() {
    if (!Pace.within(STOP_TIMEOUT, () -> !thread.isAlive())) {
      history.incident("a " + thread.getName() + " is stuck in " + List.of(thread.getStackTrace()));
    }
  }
}
