package dev.warren.internal.routing;

import static dev.warren.internal.routing.RoutingFixture.fields;
import static dev.warren.internal.routing.RoutingFixture.value;
import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.internal.routing.NaiveMatchers.Case;
import dev.warren.model.Binding;
import dev.warren.model.FieldTable;
import dev.warren.model.Message;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.junit.platform.commons.support.ReflectionSupport;

class IndexPropertyTests {
  @ParameterizedTest
  @ValueSource(strings = {"direct", "fanout", "topic", "headers", "amqp-filter"})
  void routeAndExplainAgreeWithANaiveMatcherUnderRandomBindsAndUnbinds(String type) {
    for (int seed = 0; seed < 8; seed++) {
      Random random = new Random(seed);
      NaiveMatchers naive = new NaiveMatchers(random);
      RoutingFixture node = new RoutingFixture();
      node.declare("x", type);
      List<Case> bound = new ArrayList<>();
      for (int step = 0; step < 800; step++) {
        // The index grows, then empties, then grows again.
        boolean growing = step % 600 < 300;
        if (bound.isEmpty() || random.nextInt(10) < (growing ? 8 : 2)) {
          Case added = naive.next(type, "q" + random.nextInt(500));
          bound.removeIf(old -> old.binding().equals(added.binding()));
          bound.add(added);
          node.bind(added.binding());
        } else {
          node.table.removeBinding(bound.remove(random.nextInt(bound.size())).binding());
        }
        check(node, bound, naive.message(), step % 20 == 0, "seed " + seed + ", step " + step);
      }
    }
  }

  private static void check(
      RoutingFixture node, List<Case> bound, Message message, boolean explain, String where) {
    Set<Binding> matching =
        bound.stream()
            .filter(each -> each.matches().test(message))
            .map(Case::binding)
            .collect(Collectors.toSet());
    assertThat(node.queues("x", message))
        .as(where)
        .isEqualTo(matching.stream().map(b -> b.destination().name()).distinct().sorted().toList());
    if (explain) {
      Explanation explanation = node.explain("x", message);
      Explanation.Step step = explanation.steps().get(0);
      assertThat(explanation.copies()).as(where).isEqualTo(node.route("x", message));
      assertThat(step.verdicts())
          .as(where)
          .allMatch(verdict -> verdict.matched() == matching.contains(verdict.binding()))
          .noneMatch(verdict -> verdict.reason().contains("failed to give"))
          .hasSize(bound.size() - step.matchesOmitted() - step.nonMatchesOmitted());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"direct", "fanout", "topic", "headers", "amqp-filter"})
  void aReaderNeverMissesABindingThatStays(String type) throws Exception {
    NaiveMatchers naive = new NaiveMatchers(new Random(1));
    RoutingFixture node = new RoutingFixture();
    node.declare("x", type);
    List<Binding> passing = new ArrayList<>();
    for (int i = 0; i < 600; i++) {
      Binding binding =
          node.bind(naive.next(type, (i % 15 == 0 ? "stays" : "passes") + i).binding());
      if (i % 15 != 0) {
        passing.add(binding);
      }
    }
    List<Message> messages = Stream.generate(naive::message).limit(50).toList();
    Function<Message, List<String>> staying =
        message -> node.queues("x", message).stream().filter(q -> q.startsWith("stays")).toList();
    List<List<String>> expected = messages.stream().map(staying).toList();
    assertThat(expected).anyMatch(queues -> !queues.isEmpty());

    CompletableFuture<Void> writer =
        CompletableFuture.runAsync(
            () -> {
              for (int round = 0; round < 30; round++) {
                passing.forEach(node.table::removeBinding);
                passing.forEach(node.table::addBinding);
              }
            });
    do {
      assertThat(messages.stream().map(staying).toList()).isEqualTo(expected);
    } while (!writer.isDone());
    writer.get();
  }

  /** Counts reads rather than time: each binding that is tested reads a header. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "region = 'eu' AND user = N",
        "user = N AND zone = 'z'",
        "region IN ('eu', 'us') AND user IN (N, -N)",
        "(region = 'eu' AND user = N) OR (region = 'us' AND other = N)",
        "region = 'eu' AND user >= N AND user < N + 1",
        "age > 0 AND user BETWEEN N AND N",
        "region = 'eu' AND path LIKE '/N/%'",
        "path ILIKE '/N/%X'",
        "path >= '/N/' AND path < '/N0'",
        "row = N / 50 AND col = N % 50",
        "tagN"
      })
  void aFilterIndexTestsFewOfItsBindings(String template) {
    RoutingFixture node = new RoutingFixture();
    node.declare("x", "amqp-filter");
    for (int n = 1; n <= 2000; n++) {
      node.filter("x", "q" + n, template.replaceAll("(?<![A-Z])N(?![A-Z])", Integer.toString(n)));
    }
    FieldTable headers =
        fields("region", "eu", "zone", "z", "age", 1, "user", 1234, "path", "/1234/x")
            .with("row", value(24))
            .with("col", value(34))
            .with("tag1234", value(true));
    WatchedMessage message = new WatchedMessage("", headers, "");
    assertThat(node.queues("x", message)).containsExactly("q1234");
    assertThat(message.headerReads).isLessThan(20);
  }

  @ParameterizedTest
  @CsvSource({"all, region", "all, zone", "any, absent", "all-with-x, x-region"})
  void aHeadersIndexTestsFewOfItsBindings(String mode, String shared) {
    RoutingFixture node = new RoutingFixture();
    node.declare("x", "headers");
    for (int n = 1; n <= 2000; n++) {
      node.bind("x", "q" + n, "", "x-match", mode, shared, "eu", "user", n);
    }
    FieldTable headers = fields("region", "eu", "zone", "eu", "x-region", "eu", "user", 1234);
    WatchedMessage message = new WatchedMessage("", headers, "");
    assertThat(node.queues("x", message)).containsExactly("q1234");
    assertThat(message.headerReads + message.tableReads).isBetween(1, 10);
  }

  @ParameterizedTest
  @ValueSource(strings = {"direct", "topic", "headers", "amqp-filter"})
  void removalLeavesNothingOfABindingBehind(String type) {
    NaiveMatchers naive = new NaiveMatchers(new Random(2));
    RoutingFixture node = new RoutingFixture();
    node.declare("x", type);
    long empty = reachableObjects(node.table);
    List<Binding> bindings =
        IntStream.range(0, 2000)
            .mapToObj(i -> node.bind(naive.next(type, "q" + i).binding()))
            .toList();
    assertThat(reachableObjects(node.table)).isGreaterThan(empty + 2000);
    bindings.forEach(node.table::removeBinding);
    assertThat(reachableObjects(node.table)).isEqualTo(empty);
  }

  /** Follows the routing module's own objects, and the collections between them. */
  private static long reachableObjects(Object root) {
    Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    Deque<Object> pending = new ArrayDeque<>(List.of(root));
    while (!pending.isEmpty()) {
      Object next = pending.pop();
      if (!seen.add(next)) {
        continue;
      }
      if (next instanceof Map<?, ?> map) {
        pending.addAll(map.values());
      } else if (next instanceof Collection<?> collection) {
        pending.addAll(collection);
      }
      for (Class<?> type = next.getClass();
          type.getName().startsWith("dev.warren.internal");
          type = type.getSuperclass()) {
        for (var field : type.getDeclaredFields()) {
          field.setAccessible(true);
          Object value =
              ReflectionSupport.tryToReadFieldValue(field, next).toOptional().orElse(null);
          if (value != null && !field.getType().isPrimitive()) {
            pending.add(value);
          }
        }
      }
    }
    return seen.size();
  }
}
