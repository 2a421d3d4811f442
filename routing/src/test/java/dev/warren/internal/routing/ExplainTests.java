package dev.warren.internal.routing;

import static dev.warren.internal.routing.RoutingFixture.message;
import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.internal.routing.Explanation.Step;
import dev.warren.internal.routing.Explanation.Verdict;
import dev.warren.model.Message;
import java.util.List;
import org.junit.jupiter.api.Test;

class ExplainTests {
  private final RoutingFixture node = new RoutingFixture();

  @Test
  void aFilterNamesTheTermThatSettledItAndTheValueSeen() {
    node.declare("x", "amqp-filter");
    node.filter("x", "a", "region = 'eu' AND (size + 1 > 10)");
    node.filter("x", "b", "region = 'us' OR NOT [x-tier] LIKE 'g%'");
    node.filter("x", "c", "size = 1 OR size BETWEEN 2 AND 9");
    assertThat(node.reasons("x", message("", "region", "eu", "size", 5)))
        .containsExactly(
            "size BETWEEN 2 AND 9 is TRUE (size is 5)",
            "size + 1 > 10 is FALSE (size is 5)",
            "region = 'us' is FALSE (region is 'eu'); "
                + "NOT [x-tier] LIKE 'g%' is UNKNOWN (x-tier is absent)");
  }

  @Test
  void everyOtherTypeGivesItsReason() {
    List.of("direct", "topic", "headers", "x-consistent-hash").forEach(t -> node.declare(t, t));
    node.bind("direct", "a", "cc.1");
    node.bind("direct", "b", "order");
    node.bind("topic", "a", "cc.#");
    node.bind("topic", "b", "*.neu");
    node.bind("headers", "a", "", "x-id", 1);
    node.bind("headers", "b", "", "n", 1);
    node.bind("x-consistent-hash", "a", "1");
    node.bind("x-consistent-hash", "a", "2");
    Message message = message("order.new", "CC", List.of("cc.1"), "n", "1");
    assertThat(node.reasons("direct", message))
        .containsExactly(
            "the key 'cc.1' equals the CC or BCC key 'cc.1'",
            "the key 'order' differs from the routing key 'order.new' and every CC and BCC key");
    assertThat(node.reasons("topic", message).get(0))
        .isEqualTo("the pattern 'cc.#' matches the CC or BCC key 'cc.1'");
    assertThat(node.reasons("topic", message).get(1)).endsWith("word 2 is 'new', not 'neu'");
    assertThat(node.reasons("headers", message).get(0)).contains("every message", "-with-x");
    assertThat(node.reasons("headers", message).get(1)).isEqualTo("the header 'n' is '1', not 1");
    assertThat(node.reasons("x-consistent-hash", message))
        .containsExactly(
            "the routing key is 'order.new', which hashes to this destination",
            "only one binding to a destination counts, the one with the greatest weight");
  }

  @Test
  void stepsSayHowEachExchangeWasReached() {
    node.declare("a", "fanout");
    node.declare("b", "fanout");
    node.declare("c", "direct", "alternate-exchange", "gone");
    node.bind("a", "e:b", "");
    node.bind("a", "e:c", "");
    node.bind("b", "e:a", "");
    node.bind("b", "e:c", "");
    assertThat(node.explain("a", message("")).steps())
        .map(
            step ->
                step.from() + " " + step.arrival() + " " + step.exchange() + " " + step.outcome())
        .containsExactly(
            "null PUBLISHED a ROUTED",
            "a BINDING b ROUTED",
            "a BINDING c ROUTED",
            "b BINDING a CYCLE_CUT",
            "b BINDING c ALREADY_VISITED",
            "c ALTERNATE gone MISSING");
  }

  @Test
  void theTraceIsBoundedAndCountsWhatItLeavesOut() {
    node.declare("front", "fanout");
    for (int e = 0; e < 150; e++) {
      node.declare("x" + e, "direct");
      node.bind("front", "e:x" + e, "");
      for (int q = 0; q < 60; q++) {
        node.bind("x" + e, "q" + e + "." + q, q == 59 ? "hit" : "miss");
      }
    }
    Explanation explanation = node.explain("front", message("hit"));
    assertThat(explanation.copies()).hasSize(150);
    assertThat(explanation.steps()).hasSize(Trace.STEPS_MAX);
    assertThat(explanation.stepsOmitted()).isEqualTo(51);
    assertThat(explanation.steps()).flatMap(Step::verdicts).hasSize(Trace.VERDICTS_MAX);
    assertThat(explanation.steps().get(0).matchesOmitted()).isEqualTo(100);
    Step second = explanation.steps().get(1);
    assertThat(second.verdicts()).map(Verdict::matched).startsWith(true, false).hasSize(50);
    assertThat(second.nonMatchesOmitted()).isEqualTo(10);
  }

  @Test
  void longFiltersAndValuesKeepTheTraceSmall() {
    node.declare("x", "amqp-filter");
    for (int i = 0; i < 20; i++) {
      node.filter("x", "q" + i, "a\n= '" + "z".repeat(60_000) + "'");
    }
    assertThat(node.reasons("x", message("", "a", "y".repeat(60_000))))
        .hasSizeBetween(1, 10)
        .allSatisfy(reason -> assertThat(reason).hasSizeLessThan(1001).doesNotContain("\n"));
  }
}
