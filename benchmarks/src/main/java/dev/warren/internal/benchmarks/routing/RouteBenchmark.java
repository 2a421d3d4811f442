package dev.warren.internal.benchmarks.routing;

import dev.warren.internal.routing.Copy;
import dev.warren.internal.routing.ExchangeTypes;
import dev.warren.internal.routing.VhostRoutes;
import dev.warren.model.Message;
import java.util.List;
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

/** The time to route one message that matches one binding among few or many. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(
    value = 1,
    jvmArgs = {"-Xms2g", "-Xmx2g", "-XX:+AlwaysPreTouch"})
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class RouteBenchmark {
  /** The same for every size, and large enough to reach most of 100,000 bindings. */
  private static final int POOL_MESSAGES = 1 << 18;

  @Param public Workload workload;

  @Param({"100", "100000"})
  public int bindings;

  private final Message[] pool = new Message[POOL_MESSAGES];
  private ExchangeTypes types;
  private VhostRoutes vhost;
  private int next;

  @Setup
  public void bind() {
    types = ExchangeTypes.load(null);
    vhost = workload.table(types, bindings).vhost("/");
    Random random = new Random(1);
    for (int i = 0; i < pool.length; i++) {
      int n = random.nextInt(bindings);
      pool[i] = Workload.message(n, random);
      if (!vhost.route("x", pool[i]).equals(List.of(new Copy("q" + n, null)))) {
        throw new IllegalStateException("message " + n + " does not match its binding alone");
      }
    }
  }

  @TearDown
  public void close() {
    types.close();
  }

  /**
   * Each message was drawn at random, and the pool is read in order. Jumping about in it would add
   * cache misses to both sizes, and flatter their ratio.
   */
  @Benchmark
  public List<Copy> route() {
    return vhost.route("x", pool[next++ & (POOL_MESSAGES - 1)]);
  }
}
