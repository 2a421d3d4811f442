package dev.warren.internal.admin.console;

import static dev.warren.model.Destination.exchange;
import static dev.warren.model.Destination.queue;
import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.internal.admin.console.FlowGraph.Link;
import dev.warren.internal.admin.console.FlowGraph.Way;
import dev.warren.model.Destination;
import java.util.Map;
import org.junit.jupiter.api.Test;

class FlowGraphTest {
  private final FlowGraph graph = new FlowGraph();

  private Link link(Way way, Destination from, Destination to) {
    var link = new Link(way, from, to, null);
    graph.describe(from, "any");
    graph.describe(to, "any");
    graph.add(link);
    return link;
  }

  @Test
  void aCrowdedExchangeKeepsItsLinksToExchangesAndCountsTheRest() {
    for (int i = 0; i < 1000; i++) {
      link(Way.BINDING, exchange("in"), queue("q" + i));
    }
    Link onward = link(Way.BINDING, exchange("in"), exchange("next"));

    FlowGraph.Excerpt excerpt = graph.excerpt("");

    assertThat(excerpt.links()).hasSize(FlowGraph.QUEUES_PER_EXCHANGE_MAX + 1).contains(onward);
    assertThat(excerpt.omittedFrom())
        .isEqualTo(Map.of(exchange("in"), 1000 - FlowGraph.QUEUES_PER_EXCHANGE_MAX));
  }

  @Test
  void theWholeIsBounded() {
    for (int i = 0; i < 1000; i++) {
      link(Way.BINDING, exchange("x" + i), queue("q" + i));
    }

    assertThat(graph.excerpt("").links()).hasSize(FlowGraph.LINKS_MAX);
    assertThat(graph.excerpt("").omitted()).isEqualTo(1000 - FlowGraph.LINKS_MAX);
  }

  @Test
  void aSearchGivesThePathsThroughANameEvenInACycle() {
    Link feeds = link(Way.BINDING, exchange("in"), exchange("work"));
    Link binds = link(Way.BINDING, exchange("work"), queue("job"));
    Link retries = link(Way.DEAD_LETTER, queue("job"), exchange("work"));
    Link other = link(Way.BINDING, exchange("in"), queue("job-log"));

    assertThat(graph.excerpt("job").links()).containsExactlyInAnyOrder(feeds, binds, retries);
    assertThat(graph.excerpt("LOG").links()).containsExactly(other);
    assertThat(graph.excerpt("none").links()).isEmpty();
  }
}
