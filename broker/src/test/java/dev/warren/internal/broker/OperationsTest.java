package dev.warren.internal.broker;

import static dev.warren.model.FieldTable.EMPTY;
import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.auth.Credentials;
import dev.warren.internal.broker.validation.Checks;
import dev.warren.internal.broker.validation.VhostEdit;
import dev.warren.internal.store.SingleNodeStoreFixture;
import dev.warren.internal.topology.Queue;
import dev.warren.internal.topology.TopologySection;
import dev.warren.model.Binding;
import dev.warren.model.Destination;
import dev.warren.model.ErrorCode;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OperationsTest extends BrokerTestBase {
  @Test
  void routingFollowsEveryAcknowledgedChange() {
    queues("q");
    join(exchange(ROOT, "e", "topic", EMPTY));
    join(broker.bindings().bind(ROOT, binding("e", "q", "a.*")));
    assertThat(route(broker, "e", "a.b")).containsExactly("q");
    assertThat(route(broker, "", "q")).containsExactly("q");

    join(broker.queues().delete(ROOT, vhost, "q", Queues.ANY_INCARNATION));
    assertThat(route(broker, "e", "a.b")).isEmpty();
    assertThat(route(broker, "", "q")).isEmpty();

    join(broker.vhosts().delete(ROOT, vhost));
    refused(ErrorCode.NOT_FOUND, broker.routes().route(ROOT, vhost, "e", Message.of("", EMPTY)));
  }

  @Test
  void theAlternateExchangeComesFromTheArgumentOrTheBestPolicy() {
    queues("by-policy", "by-argument");
    join(broker.bindings().bind(ROOT, binding("amq.fanout", "by-policy", "")));
    join(broker.bindings().bind(ROOT, binding("amq.topic", "by-argument", "#")));
    join(exchange(ROOT, "plain", "direct", EMPTY));
    join(exchange(ROOT, "own", "direct", table("alternate-exchange", "amq.topic")));
    join(policy(ROOT, "ae", false, "^(?!amq\\.)", 0, table("alternate-exchange", "amq.fanout")));
    assertThat(route(broker, "plain", "k")).containsExactly("by-policy");
    assertThat(route(broker, "own", "k")).containsExactly("by-argument");
    try (Broker rebuilt =
        new Broker(fixture.store(), types, BrokerSettings.DEFAULT, new SimpleMeterRegistry())) {
      assertThat(route(rebuilt, "plain", "k")).containsExactly("by-policy");
      assertThat(route(rebuilt, "", "by-argument")).containsExactly("by-argument");
    }

    join(policy(ROOT, "higher", false, "plain", 1, table("max-length", 1)));
    assertThat(route(broker, "plain", "k")).isEmpty();
    join(broker.policies().clear(ROOT, vhost, "higher", false));
    assertThat(route(broker, "plain", "k")).containsExactly("by-policy");
    join(broker.policies().clear(ROOT, vhost, "ae", false));
    assertThat(route(broker, "plain", "k")).isEmpty();
  }

  @Test
  void anOperatorPolicyCapsAPolicy() {
    queues("q");
    FieldTable asked = table("max-length", 5).with("message-ttl", FieldValue.of(900));
    FieldTable caps = table("max-length", 9).with("message-ttl", FieldValue.of(100));
    assertThat(join(policy(ROOT, "p", false, "q", 0, asked)).warnings()).isEmpty();
    join(policy(ROOT, "o", true, "", 0, caps));
    Governed<Queue> queue = join(broker.queues().get(ROOT, vhost, "q", false));
    assertThat(List.of(queue.policy(), queue.operatorPolicy())).containsExactly("p", "o");
    assertThat(queue.definition()).isEqualTo(asked.with("message-ttl", FieldValue.of(100)));
  }

  @Test
  void badRequestsAreRefusedByName() {
    ErrorCode invalid = ErrorCode.INVALID_ARGUMENT;
    refused(invalid, queue(ROOT, "é".repeat(128), EMPTY)).hasMessageContaining("255 bytes");
    refused(invalid, queue(ROOT, "q", table("x-message-ttl", "60")))
        .hasMessageContaining("'x-message-ttl' for queue 'q'");
    refused(invalid, queue(ROOT, "q", table("x-dead-letter-routing-key", "k")));
    FieldValue tooLong = FieldValue.of("é".repeat(128));
    for (String key : List.of("dead-letter-exchange", "dead-letter-routing-key")) {
      refused(
              invalid,
              queue(ROOT, "q", table("x-dead-letter-exchange", "e").with("x-" + key, tooLong)))
          .hasMessageContainingAll(key, "255 bytes");
      refused(invalid, policy(ROOT, "p", false, "", 0, EMPTY.with(key, tooLong)))
          .hasMessageContainingAll(key, "255 bytes");
    }
    refused(invalid, queue(ROOT, "q", table("note", "x".repeat(Checks.ITEM_BYTES_MAX))));
    refused(ErrorCode.UNSUPPORTED, queue(ROOT, "q", table("x-queue-type", "stream")));
    refused(ErrorCode.UNSUPPORTED, exchange(ROOT, "e", "x-none", EMPTY));
    refused(invalid, policy(ROOT, "p", false, "(", 0, table("max-length", 1)));
    refused(invalid, policy(ROOT, "p", false, "", 0, table("max-lenght", 1)))
        .hasMessageContaining("did you mean 'max-length'");
    refused(invalid, policy(ROOT, "p", true, "", 0, table("alternate-exchange", "x")));
    refused(invalid, broker.vhosts().setLimits(ROOT, vhost, table("max-channels", 1), false));
    refused(invalid, broker.queues().list(ROOT, vhost, new PageRequest(0, "1.!", false)));

    queues("q");
    join(exchange(ROOT, "f", "amqp-filter", EMPTY));
    Binding bad = new Binding(vhost, "f", Destination.queue("q"), "", table("routingkey", "a = "));
    refused(invalid, broker.bindings().bind(ROOT, bad));
    assertThat(
            meters
                .timer(
                    "warren.broker.operations", "operation", "bind", "outcome", "invalid_argument")
                .count())
        .isEqualTo(1);
  }

  @Test
  void aRetryGetsTheFirstAnswerAndAnotherWriteWithThatIdItsOwn() {
    Call call = ROOT.withRequestId("once");
    for (int attempt = 0; attempt < 2; attempt++) {
      assertThat(join(broker.users().add(call, "retried", Password.plain("p"), List.of())).effect())
          .isEqualTo(Done.Effect.CREATED);
    }
    refused(
        ErrorCode.ALREADY_EXISTS, broker.users().add(ROOT, "retried", Password.NONE, List.of()));
    join(queue(call, "q", EMPTY));
    assertThat(route(broker, "", "q")).containsExactly("q");
  }

  @Test
  void aRetryOfABindingLeavesAloneAnExchangeThatWasReplacedMeanwhile() {
    Call call = ROOT.withRequestId("bound once");
    queues("q");
    join(exchange(ROOT, "x", "direct", EMPTY));
    join(broker.bindings().bind(call, binding("x", "q", "k")));
    join(broker.exchanges().delete(ROOT, vhost, "x", false));
    join(exchange(ROOT, "x", "topic", EMPTY));

    assertThat(join(broker.bindings().bind(call, binding("x", "q", "k"))).effect())
        .isEqualTo(Done.Effect.CREATED);
    assertThat(route(broker, "x", "k")).isEmpty();
  }

  @Test
  void pagesOfEverySizeMakeUpTheSameListing() {
    for (int round = 0; round < 2; round++) {
      addVhost();
      queues("a", "b", "c");
      for (String key : List.of("x", "y")) {
        join(broker.bindings().bind(ROOT, binding("amq.topic", "b", key)));
        join(broker.bindings().bind(ROOT, binding("amq.direct", "a", key)));
      }
    }
    assertPages(7, page -> broker.bindings().list(ROOT, Bindings.Filter.in(vhost), page));
    assertPages(14, page -> broker.bindings().list(ROOT, Bindings.Filter.in(null), page));
    Bindings.Filter toB = new Bindings.Filter(vhost, null, Destination.queue("b"));
    assertPages(3, page -> broker.bindings().list(ROOT, toB, page));
    assertPages(6, page -> broker.queues().list(ROOT, null, page));
    assertPages(2, page -> broker.vhosts().list(ROOT, page));
    assertThat(join(broker.bindings().list(ROOT, toB, PageRequest.FIRST)).items())
        .containsExactly(
            binding("", "b", "b"), binding("amq.topic", "b", "x"), binding("amq.topic", "b", "y"));
  }

  private static <T> void assertPages(
      int atLeast, Function<PageRequest, CompletableFuture<Page<T>>> list) {
    List<T> whole = join(list.apply(PageRequest.FIRST)).items();
    assertThat(whole).hasSizeGreaterThanOrEqualTo(atLeast).doesNotHaveDuplicates();
    for (int size = 1; size <= 4; size++) {
      List<T> paged = new ArrayList<>();
      String token = "";
      do {
        Page<T> page = join(list.apply(new PageRequest(size, token, true)));
        assertThat(page.items()).hasSizeBetween(1, size);
        paged.addAll(page.items());
        token = page.nextToken();
      } while (!token.isEmpty());
      assertThat(paged).isEqualTo(whole);
    }
  }

  @Test
  void aNodeThatDoesNotServeRefusesToRouteAndStillAnswersLocalReads(@TempDir Path folder) {
    SingleNodeStoreFixture other = new SingleNodeStoreFixture(folder, TopologySection.INSTANCE);
    try (Broker cut =
        new Broker(other.store(), types, BrokerSettings.DEFAULT, new SimpleMeterRegistry())) {
      try (other) {
        join(cut.boot().prepare(Defaults.STOCK, List.of(), TIMEOUT));
      }
      Duration brief = Duration.ofMillis(200);
      Call guest =
          new Call(
              join(
                  cut.logins()
                      .authenticate(
                          Credentials.of("guest", "guest"),
                          InetAddress.getLoopbackAddress(),
                          brief)),
              brief);
      refused(ErrorCode.UNAVAILABLE, cut.routes().route(guest, "/", "", Message.of("q", EMPTY)));
      refused(ErrorCode.UNAVAILABLE, cut.vhosts().put(guest, VhostEdit.named("w")));
      refused(
          ErrorCode.UNAVAILABLE,
          cut.logins()
              .authenticate(Credentials.of("new", "p"), InetAddress.getLoopbackAddress(), brief));
      assertThat(join(cut.vhosts().get(guest, "/", true)).name()).isEqualTo("/");
    }
  }
}
