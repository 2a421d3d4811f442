package dev.warren.internal.routing;

import static dev.warren.internal.routing.RoutingFixture.message;
import static dev.warren.internal.routing.RoutingFixture.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.model.ErrorCode;
import dev.warren.model.FieldValue;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Input that is small, and would cost without bound. */
class BoundedWorkTests {
  private final RoutingFixture node = new RoutingFixture();

  @Test
  void manyKeysTimesManyBindingsIsRefused() {
    node.declare("wide", "topic");
    IntStream.range(0, 300).forEach(i -> node.bind("wide", "e:x" + i, "#"));
    List<String> keys =
        IntStream.range(0, Journey.ROUTING_KEYS_MAX).mapToObj(i -> "k" + i).toList();
    assertThat(refusal(() -> node.route("wide", message("one more", "CC", keys))))
        .hasMessageContaining("at most 10000 routing keys");
    assertThat(refusal(() -> node.route("wide", message("k0", "CC", keys))).code())
        .isEqualTo(ErrorCode.LIMIT_REACHED);
  }

  @Test
  void manyEditionsOfManyHeadersAreRefused() {
    node.declare("edits", "amqp-filter");
    IntStream.range(0, 101).forEach(i -> node.filter("edits", "q", "TRUE", "SET n = " + i));
    Object[] headers = IntStream.range(0, 40_000).mapToObj(i -> "h" + i).toArray();
    assertThat(refusal(() -> node.route("edits", message("", headers))).code())
        .isEqualTo(ErrorCode.LIMIT_REACHED);
  }

  @Test
  void aListTooLongToIndexStillRoutes() {
    node.declare("list", "amqp-filter");
    var binding =
        node.filter(
            "list",
            "q",
            IntStream.range(0, 10_000)
                .mapToObj(Integer::toString)
                .collect(Collectors.joining(",", "a IN (", ")")));
    assertThat(node.queues("list", message("", "a", 9_999))).containsExactly("q");
    assertThat(node.queues("list", message("", "a", 10_000))).isEmpty();
    node.table.removeBinding(binding);
    assertThat(node.queues("list", message("", "a", 9_999))).isEmpty();
  }

  @Test
  void aDecimalWithAHugeExponentIsCopiedAsAFloat() {
    node.declare("copy", "amqp-filter");
    node.filter("copy", "q", "TRUE", "SET y = x");
    assertThat(
            node.route("copy", message("", "x", new BigDecimal("1E+2000000000")))
                .get(0)
                .headers()
                .get("y"))
        .isEqualTo(FieldValue.of(Double.POSITIVE_INFINITY));
  }

  @Test
  void aLazyAlternateIsWorkedOutOnceAndOnlyForAnUnroutedMessage() {
    var asked = new AtomicInteger();
    node.declare("spare", "fanout");
    node.bind("spare", "lost", "");
    node.table.putExchangeLazily(
        node.declare("main", "direct"),
        () -> Optional.of("spare").filter(name -> asked.incrementAndGet() > 0));
    node.bind("main", "q", "k");
    assertThat(node.queues("main", message("k"))).containsExactly("q");
    assertThat(asked).hasValue(0);
    assertThat(node.queues("main", message("a")))
        .isEqualTo(node.queues("main", message("b")))
        .containsExactly("lost");
    assertThat(asked).hasValue(1);
  }
}
