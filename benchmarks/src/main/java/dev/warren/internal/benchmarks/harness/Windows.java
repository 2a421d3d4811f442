package dev.warren.internal.benchmarks.harness;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.LongSupplier;

/** Watches a load that is running: a warm-up, and then equal windows. */
public final class Windows {
  private static final Duration WARM_UP = Duration.ofSeconds(5);
  private static final Duration WINDOW = Duration.ofSeconds(2);
  private static final int WINDOWS = 7;

  private Windows() {}

  /** Each sample is the operations a second. */
  public static Result rateOf(LongSupplier done, Processes broker) throws InterruptedException {
    long[] last = {0, System.nanoTime()};
    return watch(
        done,
        broker,
        () -> {
          long count = done.getAsLong();
          long nanos = System.nanoTime();
          double rate = (count - last[0]) * 1e9 / (nanos - last[1]);
          last[0] = count;
          last[1] = nanos;
          return rate;
        });
  }

  /** Takes what sums up the time since it was last asked. */
  public static Result watch(LongSupplier done, Processes broker, DoubleSupplier sample)
      throws InterruptedException {
    Thread.sleep(WARM_UP.toMillis());
    long first = done.getAsLong();
    Duration before = broker.processorTime();
    double unusedWarmUp = sample.getAsDouble();
    List<Double> samples = new ArrayList<>();
    for (int window = 0; window < WINDOWS; window++) {
      Thread.sleep(WINDOW.toMillis());
      samples.add(sample.getAsDouble());
    }
    return new Result(
        samples,
        broker.processorTime().minus(before).toNanos() / 1e3 / (done.getAsLong() - first),
        broker.residentMegabytes());
  }
}
