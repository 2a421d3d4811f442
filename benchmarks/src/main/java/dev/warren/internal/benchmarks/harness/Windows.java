package dev.warren.internal.benchmarks.harness;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.LongSupplier;

/** Watches a load that is running: a warm-up, and then equal windows. */
public final class Windows {
  private static final Plan FULL = new Plan(Duration.ofSeconds(5), Duration.ofSeconds(2), 7);
  private static final Plan BRIEF = new Plan(Duration.ofSeconds(3), Duration.ofSeconds(1), 3);

  private record Plan(Duration warmUp, Duration window, int windows) {}

  private Windows() {}

  /** Each sample is the operations a second. */
  public static Result rateOf(LongSupplier done, Processes broker) throws InterruptedException {
    return rateOf(FULL, done, broker);
  }

  /** The same in a third of the time, for a run that measures many loads. */
  public static Result briefRateOf(LongSupplier done, Processes broker)
      throws InterruptedException {
    return rateOf(BRIEF, done, broker);
  }

  private static Result rateOf(Plan plan, LongSupplier done, Processes broker)
      throws InterruptedException {
    long[] last = {0, System.nanoTime()};
    return watch(
        plan,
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
    return watch(FULL, done, broker, sample);
  }

  private static Result watch(Plan plan, LongSupplier done, Processes broker, DoubleSupplier sample)
      throws InterruptedException {
    Thread.sleep(plan.warmUp().toMillis());
    long first = done.getAsLong();
    Duration before = broker.processorTime();
    double unusedWarmUp = sample.getAsDouble();
    List<Double> samples = new ArrayList<>();
    for (int window = 0; window < plan.windows(); window++) {
      Thread.sleep(plan.window().toMillis());
      samples.add(sample.getAsDouble());
    }
    if (done.getAsLong() == first) {
      throw new IllegalStateException("the load made no progress");
    }
    return new Result(
        samples,
        broker.processorTime().minus(before).toNanos() / 1e3 / (done.getAsLong() - first),
        broker.residentMegabytes());
  }
}
