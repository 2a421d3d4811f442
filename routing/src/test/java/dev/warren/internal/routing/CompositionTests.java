package dev.warren.internal.routing;

import static dev.warren.internal.routing.RoutingFixture.VHOST;
import static dev.warren.internal.routing.RoutingFixture.binding;
import static dev.warren.internal.routing.RoutingFixture.fields;
import static dev.warren.internal.routing.RoutingFixture.message;
import static dev.warren.internal.routing.RoutingFixture.refusal;
import static dev.warren.internal.routing.RoutingFixture.value;
import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.model.Binding;
import dev.warren.model.ErrorCode;
import dev.warren.model.Exchange;
import dev.warren.model.FieldTable;
import dev.warren.model.Message;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CompositionTests {
  private final RoutingFixture node = new RoutingFixture();

  @Test
  void theDefaultExchangeFollowsTheQueues() {
    node.table.addQueue(VHOST, "a");
    node.table.addQueue(VHOST, "b");
    assertThat(node.queues("", message("a", "CC", List.of("b", "a", "c"))))
        .containsExactly("a", "b");
    node.table.removeQueue(VHOST, "a");
    assertThat(node.queues("", message("a"))).isEmpty();
  }

  @Test
  void bccRoutesButIsSeenByNoExchangeAndNoCopy() {
    node.declare("x", "topic");
    node.declare("spy", "amqp-filter");
    node.bind("x", "cc", "c.*");
    node.bind("x", "bcc", "b.*");
    node.bind("x", "e:spy", "#");
    node.filter("spy", "leak", "EXISTS(BCC)");
    FieldTable visible = fields("CC", List.of(1, "c.1"));
    assertThat(node.route("x", Message.of("k", visible.with("BCC", value(List.of("b.1"))))))
        .containsExactlyInAnyOrder(new Copy("cc", visible), new Copy("bcc", visible));
    assertThat(refusal(() -> node.route("x", message("k", "CC", "c.1"))))
        .hasMessage("the header CC must be an array of routing keys, not 'c.1'");
  }

  @Test
  void routingByKeyCostsTwoHeaderLookUps() {
    node.declare("x", "topic");
    node.bind("x", "q", "a.#");
    WatchedMessage message = new WatchedMessage("a.b", fields("h", 1), "{}");
    assertThat(node.route("x", message)).containsExactly(new Copy("q", null));
    assertThat(List.of(message.headerReads, message.tableReads, message.bodyReads))
        .containsExactly(2, 0, 0);
  }

  @Test
  void cyclesAndDiamondsGiveOneCopy() {
    List<String> names = List.of("a", "b", "c");
    names.forEach(name -> node.declare(name, "fanout"));
    for (String source : names) {
      node.bind(source, "shared", "");
      node.bind(source, source, "");
      names.forEach(destination -> node.bind(source, "e:" + destination, ""));
    }
    assertThat(node.queues("a", message(""))).containsExactly("a", "b", "c", "shared");
  }

  @Test
  void aLongChainOfExchangesNeedsNoStack() {
    for (int i = 0; i <= 20_000; i++) {
      node.declare("x" + i, "fanout");
      node.bind("x" + i, i < 20_000 ? "e:x" + (i + 1) : "q", "");
    }
    assertThat(node.queues("x0", message(""))).containsExactly("q");
  }

  @Test
  void anAlternateIsUsedWhenItsOwnExchangeMatchesNothing() {
    node.declare("spare", "fanout");
    node.bind("spare", "unrouted", "");
    node.declare("dead-end", "direct");
    node.declare("x", "direct", "alternate-exchange", "spare");
    node.bind("x", "e:dead-end", "matched");
    assertThat(node.queues("x", message("matched"))).isEmpty();
    assertThat(node.queues("x", message("other"))).containsExactly("unrouted");

    node.declare("front", "fanout");
    node.bind("front", "q", "");
    node.bind("front", "e:x", "");
    assertThat(node.queues("front", message("other"))).containsExactly("q", "unrouted");
  }

  @Test
  void anAlternateCanChangeOnALiveExchange() {
    node.table.addQueue(VHOST, "other");
    node.declare("spare", "direct", "alternate-exchange", "x");
    node.bind("spare", "unrouted", "other");
    Exchange exchange = node.declare("x", "direct");
    node.bind("x", "q", "k");
    node.table.putExchange(exchange, "spare");
    assertThat(node.queues("x", message("k"))).containsExactly("q");
    assertThat(node.queues("x", message("other"))).containsExactly("unrouted");
    assertThat(node.queues("x", message("around the cycle"))).isEmpty();
    for (String alternate : Arrays.asList("missing", "", null)) {
      node.table.putExchange(exchange, alternate);
      assertThat(node.queues("x", message("other"))).isEmpty();
    }
  }

  @Test
  void aQueueGetsOnePlainCopyAndOneForEachActionsText() {
    node.declare("x", "amqp-filter");
    node.filter("x", "q", "n = 1");
    node.filter("x", "q", "n > 0");
    node.filter("x", "q", "n = 1", "SET a = 1");
    node.filter("x", "q", "n IN (1, 2) OR n > 0", "SET a = 1");
    node.filter("x", "q", "n = 1", "SET a = 1;");
    node.filter("x", "q", "n = 2", "SET a = 2");
    Copy edited = new Copy("q", fields("n", 1, "a", 1));
    assertThat(node.route("x", message("", "n", 1)))
        .containsExactlyInAnyOrder(new Copy("q", null), edited, edited);
  }

  @Test
  void aLaterExchangeSeesTheEditsOfItsOwnCopyOnly() {
    node.declare("x", "amqp-filter");
    node.declare("next", "headers", "alternate-exchange", "spare");
    node.declare("spare", "fanout");
    node.filter("x", "e:next", "TRUE", "SET tier = 'gold'");
    node.filter("x", "e:next", "TRUE", "SET tier = 'tin'");
    node.filter("x", "e:next", "TRUE");
    node.bind("next", "gold", "", "tier", "gold");
    node.bind("spare", "rest", "");
    assertThat(node.route("x", message("")))
        .containsExactlyInAnyOrder(
            new Copy("gold", fields("tier", "gold")),
            new Copy("rest", fields("tier", "tin")),
            new Copy("rest", null));
  }

  @Test
  void anEditedCopyDoesNotGoRoundACycle() {
    node.declare("a", "amqp-filter");
    node.declare("b", "amqp-filter");
    node.filter("a", "e:b", "TRUE", "SET n = n + 1");
    node.filter("b", "e:a", "TRUE", "SET n = n + 1");
    node.filter("a", "qa", "TRUE");
    node.filter("b", "qb", "TRUE");
    assertThat(node.route("a", message("", "n", 0)))
        .containsExactlyInAnyOrder(new Copy("qa", null), new Copy("qb", fields("n", 1)));
  }

  @Test
  void editsThatMultiplyAMessageAreRefusedAtTheLimit() {
    for (int i = 0; i < 40; i++) {
      node.declare("x" + i, "amqp-filter");
      node.filter("x" + i, "e:x" + (i + 1), "TRUE", "SET a = 1");
      node.filter("x" + i, "e:x" + (i + 1), "TRUE", "SET a = 2");
    }
    assertThat(refusal(() -> node.route("x0", message(""))).code())
        .isEqualTo(ErrorCode.LIMIT_REACHED);
  }

  @Test
  void theOrderOfBindingDoesNotChangeWhereCyclesAreCut() {
    for (int seed = 0; seed < 100; seed++) {
      Random random = new Random(seed);
      List<Binding> bindings = new ArrayList<>();
      for (int i = 0; i < 12; i++) {
        String actions = random.nextInt(3) == 0 ? "SET n = n * 10 + " + i : "";
        String to = i < 4 ? "q" + i : "e:x" + random.nextInt(4);
        bindings.add(binding("x" + i % 4, to, "", "routingkey", "TRUE", "actions", actions));
      }
      List<Copy> first = routeThrough(bindings);
      Collections.shuffle(bindings, random);
      assertThat(routeThrough(bindings))
          .as("seed " + seed)
          .containsExactlyInAnyOrderElementsOf(first);
    }
  }

  @Test
  void aHandleFollowsChangesUntilItsVhostGoes() {
    VhostRoutes handle = node.table.vhost(VHOST);
    node.declare("x", "fanout");
    node.bind("x", "q", "");
    assertThat(handle.route("x", message(""))).hasSize(1);
    node.table.removeExchange(VHOST, "x");
    assertThat(refusal(() -> handle.route("x", message(""))))
        .hasMessage("no exchange 'x' in vhost '/'");
    node.declare("x", "fanout");
    assertThat(handle.route("x", message(""))).isEmpty();
    node.table.removeVhost(VHOST);
    assertThat(refusal(() -> handle.route("x", message("")))).hasMessage("no vhost '/'");
  }

  private static List<Copy> routeThrough(List<Binding> bindings) {
    RoutingFixture fresh = new RoutingFixture();
    IntStream.range(0, 4).forEach(i -> fresh.declare("x" + i, "amqp-filter"));
    bindings.forEach(fresh::bind);
    return fresh.route("x0", message("", "n", 1));
  }
}
