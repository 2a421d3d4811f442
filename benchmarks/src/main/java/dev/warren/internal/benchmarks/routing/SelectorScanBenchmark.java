package dev.warren.internal.benchmarks.routing;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.routing.Copy;
import dev.warren.internal.routing.ExchangeTypes;
import dev.warren.internal.routing.VhostRoutes;
import dev.warren.model.Binding;
import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.apache.activemq.artemis.api.core.SimpleString;
import org.apache.activemq.artemis.selector.filter.BooleanExpression;
import org.apache.activemq.artemis.selector.filter.FilterException;
import org.apache.activemq.artemis.selector.filter.Filterable;
import org.apache.activemq.artemis.selector.impl.SelectorParser;
import org.jspecify.annotations.Nullable;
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

/**
 * A filter exchange, against trying each of the same predicates with ActiveMQ Artemis's selectors.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(
    value = 1,
    jvmArgs = {"-Xms1g", "-Xmx1g", "-XX:+AlwaysPreTouch"})
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class SelectorScanBenchmark {
  private static final int POOL_MESSAGES = 1 << 14;
  private static final int CHECKED_MESSAGES = 32;

  @Param({"FILTER_EQUAL", "FILTER_RANGE", "FILTER_PREFIX"})
  public Workload workload;

  @Param({"1", "100", "10000"})
  public int bindings;

  private final Message[] messages = new Message[POOL_MESSAGES];
  private final Headers[] theirMessages = new Headers[POOL_MESSAGES];
  private final List<BooleanExpression> selectors = new ArrayList<>();
  private final List<Copy> queues = new ArrayList<>();
  private ExchangeTypes types;
  private VhostRoutes vhost;
  private int next;

  private record Headers(Map<SimpleString, Object> values) implements Filterable {
    static Headers of(Message message) {
      Map<SimpleString, Object> values = new HashMap<>();
      message
          .headers()
          .forEach(
              (name, value) ->
                  values.put(
                      SimpleString.of(name),
                      value instanceof FieldValue.Text text
                          ? text.value()
                          : (Object) ((FieldValue.Int) value).value()));
      return new Headers(values);
    }

    @Override
    public @Nullable Object getProperty(SimpleString name) {
      return values.get(name);
    }

    @Override
    public <T> @Nullable T getBodyAs(Class<T> type) {
      return null;
    }

    @Override
    public @Nullable Object getLocalConnectionId() {
      return null;
    }
  }

  @Setup
  public void bind() throws FilterException {
    types = ExchangeTypes.load(null);
    vhost = workload.table(types, bindings).vhost("/");
    for (int n = 0; n < bindings; n++) {
      Binding binding = workload.binding(n);
      var predicate = (FieldValue.Text) requireNonNull(binding.arguments().get("routingkey"));
      selectors.add(SelectorParser.parse(predicate.value()));
      queues.add(new Copy(binding.destination().name(), null));
    }
    Random random = new Random(1);
    Arrays.setAll(messages, i -> Workload.message(random.nextInt(bindings), random));
    Arrays.setAll(theirMessages, i -> Headers.of(messages[i]));
    for (int i = 0; i < CHECKED_MESSAGES; i++) {
      List<Copy> ours = vhost.route("x", messages[i]);
      if (ours.size() != 1 || !ours.equals(scan(theirMessages[i]))) {
        throw new IllegalStateException("the two do not find the same one queue for message " + i);
      }
    }
  }

  @TearDown
  public void close() {
    types.close();
  }

  @Benchmark
  public List<Copy> warren() {
    return vhost.route("x", messages[next++ & (POOL_MESSAGES - 1)]);
  }

  @Benchmark
  public List<Copy> artemis() throws FilterException {
    return scan(theirMessages[next++ & (POOL_MESSAGES - 1)]);
  }

  private List<Copy> scan(Headers message) throws FilterException {
    List<Copy> matched = new ArrayList<>();
    for (int n = 0; n < selectors.size(); n++) {
      if (selectors.get(n).matches(message)) {
        matched.add(queues.get(n));
      }
    }
    return matched;
  }
}
