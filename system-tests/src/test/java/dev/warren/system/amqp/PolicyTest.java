package dev.warren.system.amqp;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PolicyTest extends QueueFixture {
  @Test
  void aLengthPolicyTrimsALiveQueueUntilItIsCleared() throws Exception {
    String queue = queue();
    send(queue, "a", "b", "c");
    Broker.PolicySpec policy = vhost.policy(queue, Map.of("max-length", 1));
    assertHolds(queue, "c");
    vhost.clear(policy);
    send(queue, "d", "e");
    assertHolds(queue, "d", "e");
  }

  @Test
  void aTtlPolicyAppliesToNewMessagesOnly() throws Exception {
    String queue = queue();
    send(queue, "old");
    vhost.policy(queue, Map.of("message-ttl", 0));
    send(queue, "new");
    assertThat(get(queue).getBody()).isEqualTo(bytes("old"));
    assertHolds(queue);
  }

  @ParameterizedTest(name = "argument {0}, policy {1}, operator policy {2}")
  @CsvSource({"1, 2, 3", "2, 1, 3", "3, 2, 1"})
  void theSmallestLimitWins(int argument, int policy, int operator) throws Exception {
    String queue = queue("x-max-length", argument);
    vhost.policy(queue, Map.of("max-length", policy));
    vhost.operatorPolicy(queue, Map.of("max-length", operator));
    send(queue, "a", "b", "c");
    assertHolds(queue, "c");
  }

  @Test
  void aDeadLetterArgumentBeatsThePolicyKeyByKey() throws Exception {
    String dead = queue();
    String queue = queue("x-dead-letter-exchange", "");
    vhost.policy(
        queue,
        Map.of(
            "dead-letter-exchange",
            "amq.fanout",
            "dead-letter-routing-key",
            dead,
            "max-length-bytes",
            1));
    send(queue, "a", "b");
    assertHolds(dead, "a");
  }

  @Test
  void anOverflowArgumentBeatsThePolicy() throws Exception {
    String plain = queue();
    String dropping = queue("x-overflow", "drop-head");
    for (String queue : List.of(plain, dropping)) {
      vhost.policy(queue, Map.of("max-length", 1, "overflow", "reject-publish"));
      send(queue, "a");
    }
    assertThat(isAcked("", plain, properties(), "b")).isFalse();
    assertThat(isAcked("", dropping, properties(), "b")).isTrue();
  }

  @Test
  void onlyTheHighestPriorityPolicyAppliesAndPatternsTakeLookaheads() throws Exception {
    String prefix = name();
    vhost.set(new Broker.PolicySpec(name(), false, "^" + prefix, 1, Map.of("max-length", 1)));
    vhost.set(
        new Broker.PolicySpec(
            name(), false, "^" + prefix + "(?!-small)", 2, Map.of("max-length-bytes", 2)));
    String small = declare(prefix + "-small", false, Map.of());
    String large = declare(prefix + "-large", false, Map.of());
    send(small, "a", "b", "c");
    send(large, "a", "b", "c");
    assertHolds(small, "c");
    assertHolds(large, "b", "c");
  }

  @Test
  void aPolicyGivesALiveExchangeAnAlternate() throws Exception {
    String alternate = exchange("fanout");
    String queue = boundQueue(alternate, "");
    String exchange = exchange("direct");
    vhost.policy(exchange, Map.of("alternate-exchange", alternate));
    publish(exchange, "unbound", properties(), "a");
    assertHolds(queue, "a");
  }
}
