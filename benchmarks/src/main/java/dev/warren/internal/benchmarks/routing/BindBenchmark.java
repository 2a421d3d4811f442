package dev.warren.internal.benchmarks.routing;

import dev.warren.internal.routing.ExchangeTypes;
import dev.warren.internal.routing.RoutingTable;
import dev.warren.model.Binding;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** The time to add one binding to an index and remove it again. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(
    value = 1,
    jvmArgs = {"-Xms3g", "-Xmx3g", "-XX:+AlwaysPreTouch"})
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 3, time = 1)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class BindBenchmark {
  private static final int POOL_BINDINGS = 1 << 14;

  @Param({"TOPIC", "FILTER_RANGE"})
  public Workload workload;

  @Param({"10", "1000000"})
  public int bindings;

  private final Binding[] pool = new Binding[POOL_BINDINGS];
  private ExchangeTypes types;
  private RoutingTable table;
  private int next;

  @Setup
  public void bind() {
    types = ExchangeTypes.load(null);
    table = workload.table(types, bindings);
    Random random = new Random(1);
    Arrays.setAll(pool, i -> workload.binding(1_000_000 + random.nextInt(1_000_000)));
  }

  @TearDown
  public void close() {
    types.close();
  }

  @Benchmark
  public void addAndRemove() {
    Binding binding = pool[next++ & (POOL_BINDINGS - 1)];
    table.addBinding(binding);
    table.removeBinding(binding);
  }
}
