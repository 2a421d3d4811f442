package dev.warren.system.amqp;

import static dev.warren.system.amqp.Method.BASIC_PUBLISH;
import static dev.warren.system.amqp.Method.EXCHANGE_BIND;
import static dev.warren.system.amqp.Method.EXCHANGE_DECLARE;
import static dev.warren.system.amqp.Method.EXCHANGE_DELETE;
import static dev.warren.system.amqp.Method.QUEUE_BIND;
import static dev.warren.system.amqp.Method.QUEUE_UNBIND;
import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.GetResponse;
import com.rabbitmq.client.Return;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExchangeTest extends AmqpFixture {
  @ParameterizedTest
  @CsvSource({
    "amq.direct, direct",
    "amq.fanout, fanout",
    "amq.topic, topic",
    "amq.headers, headers",
    "amq.match, headers"
  })
  void aStandardExchangeCanBeRedeclaredButNotDeleted(String name, String type) throws Exception {
    channel.exchangeDeclare(name, type, true);
    refusal(c -> c.exchangeDelete(name))
        .closesChannel(403, EXCHANGE_DELETE, "deletion of system exchange");
  }

  @Test
  void theAmqPrefixIsReserved() throws Exception {
    refusal(c -> c.exchangeDeclare("amq.mine", "direct"))
        .closesChannel(403, EXCHANGE_DECLARE, "reserved prefix 'amq.*'");
  }

  @Test
  void theDefaultExchangeCannotBeTouched() throws Exception {
    String queue = queue();
    String gist = "operation not permitted on the default exchange";
    refusal(c -> c.exchangeDeclare("", "direct", true)).closesChannel(403, EXCHANGE_DECLARE, gist);
    refusal(c -> c.exchangeDeclarePassive("")).closesChannel(403, EXCHANGE_DECLARE, gist);
    refusal(c -> c.exchangeDelete("")).closesChannel(403, EXCHANGE_DELETE, gist);
    refusal(c -> c.queueBind(queue, "", "k")).closesChannel(403, QUEUE_BIND, gist);
    refusal(c -> c.queueUnbind(queue, "", queue)).closesChannel(403, QUEUE_UNBIND, gist);
    refusal(c -> c.exchangeBind("", "amq.direct", "k")).closesChannel(403, EXCHANGE_BIND, gist);
    refusal(c -> c.exchangeBind("amq.direct", "", "k")).closesChannel(403, EXCHANGE_BIND, gist);
  }

  @Test
  void aRedeclarationMustBeEquivalent() throws Exception {
    String name = exchange("direct");
    channel.exchangeDeclare(name, "direct", true, false, table("anything", "else"));
    inequivalent("type", c -> c.exchangeDeclare(name, "topic", true));
    inequivalent("durable", c -> c.exchangeDeclare(name, "direct", false));
    inequivalent("auto_delete", c -> c.exchangeDeclare(name, "direct", true, true, null));
    inequivalent("internal", c -> c.exchangeDeclare(name, "direct", true, false, true, null));
    inequivalent(
        "alternate-exchange",
        c -> c.exchangeDeclare(name, "direct", true, false, table("alternate-exchange", "a")));
  }

  private void inequivalent(String what, ChannelAction action) throws Exception {
    refusal(action)
        .closesChannel(406, EXCHANGE_DECLARE, "inequivalent arg '" + what + "' for exchange");
  }

  @Test
  void anUnknownType() throws Exception {
    refusal(c -> c.exchangeDeclare(name(), "unheard-of"))
        .closesChannel(406, EXCHANGE_DECLARE, "exchange type 'unheard-of'");
  }

  @Test
  void aMissingExchange() throws Exception {
    String queue = queue();
    String gist = "no exchange 'missing' in vhost '" + vhost.name() + "'";
    refusal(c -> c.exchangeDeclarePassive("missing")).closesChannel(404, EXCHANGE_DECLARE, gist);
    refusal(c -> c.basicPublish("missing", "", null, bytes("a")))
        .closesChannel(404, BASIC_PUBLISH, gist);
    refusal(c -> c.queueBind(queue, "missing", "")).closesChannel(404, QUEUE_BIND, gist);
    refusal(c -> c.exchangeBind("missing", "amq.direct", ""))
        .closesChannel(404, EXCHANGE_BIND, gist);
    refusal(c -> c.exchangeBind("amq.direct", "missing", ""))
        .closesChannel(404, EXCHANGE_BIND, gist);
  }

  @Test
  void removingWhatIsNotThereSucceeds() throws Exception {
    channel.exchangeDelete(name());
    channel.queueUnbind(queue(), "amq.direct", "never");
    channel.queueUnbind(name(), name(), "never");
    channel.exchangeUnbind(name(), name(), "never");
    assertThat(channel.queueDelete(name()).getMessageCount()).isZero();
  }

  @Test
  void ifUnusedCountsOnlyOutgoingBindings() throws Exception {
    String source = exchange("fanout");
    String destination = exchange("fanout");
    channel.exchangeBind(destination, source, "");
    refusal(c -> c.exchangeDelete(source, true)).closesChannel(406, EXCHANGE_DELETE, "in use");
    channel.exchangeDelete(destination, true);
    channel.exchangeDelete(source, true);
  }

  @Test
  void anAutoDeleteExchangeGoesWithItsLastBindingAndSoOnUpstream() throws Exception {
    String upstream = name();
    String name = name();
    channel.exchangeDeclare(upstream, "fanout", true, true, null);
    channel.exchangeDeclare(name, "direct", true, true, null);
    channel.exchangeBind(name, upstream, "");
    String queue = boundQueue(name, "a");
    channel.queueBind(queue, name, "b");
    channel.queueUnbind(queue, name, "a");
    channel.exchangeDeclarePassive(name);
    channel.queueDelete(queue);
    assertThat(isNotFound(c -> c.exchangeDeclarePassive(name))).isTrue();
    assertThat(isNotFound(c -> c.exchangeDeclarePassive(upstream))).isTrue();
  }

  @Test
  void bindingsDoNotOutliveTheirExchange() throws Exception {
    String name = exchange("fanout");
    String queue = boundQueue(name, "");
    channel.exchangeDelete(name);
    channel.exchangeDeclare(name, "fanout");
    publish(name, "", properties(), "a");
    assertHolds(queue);
  }

  @Test
  void anInternalExchangeTakesMessagesOnlyFromExchanges() throws Exception {
    String inner = name();
    channel.exchangeDeclare(inner, "fanout", true, false, true, null);
    String queue = boundQueue(inner, "");
    channel.exchangeBind(inner, "amq.direct", inner);
    refusal(c -> c.basicPublish(inner, "", null, bytes("a")))
        .closesChannel(403, BASIC_PUBLISH, "cannot publish to internal exchange");
    publish("amq.direct", inner, properties(), "b");
    assertThat(get(queue).getEnvelope().getExchange()).isEqualTo("amq.direct");
  }

  @Test
  void cyclesAndDiamondsDeliverOnce() throws Exception {
    String one = exchange("fanout");
    String two = exchange("fanout");
    String queue = boundQueue(one, "");
    channel.queueBind(queue, two, "");
    channel.exchangeBind(two, one, "");
    channel.exchangeBind(one, two, "");
    channel.exchangeBind(one, one, "");
    publish(one, "", properties(), "a");
    assertHolds(queue, "a");
  }

  @Test
  void bindingsThatDifferInArgumentsAreDistinct() throws Exception {
    String name = exchange("topic");
    String queue = boundQueue(name, "k", "a", 1, "b", 2);
    channel.queueBind(queue, name, "k");
    channel.queueBind(queue, name, "k");
    channel.queueUnbind(queue, name, "k");
    publish(name, "k", properties(), "a");
    channel.queueUnbind(queue, name, "k", table("b", 2, "a", 1));
    publish(name, "k", properties(), "b");
    assertHolds(queue, "a");
  }

  @Test
  void aBindingMadeOnOneNodeRoutesOnAnotherAtOnce() throws Exception {
    String name = exchange("topic");
    String queue = queue();
    other().createChannel().queueBind(queue, name, "a.*.#");
    for (String key : List.of("a", "a.b", "a.", "a.b.c", "b.a")) {
      publish(name, key, properties(), key);
    }
    assertHolds(queue, "a.b", "a.", "a.b.c");
  }

  @Test
  void headersMatchAllOrAnyWhateverTheIntegersWidth() throws Exception {
    String name = exchange("headers");
    String all = boundQueue(name, "", "a", 1, "b", "x", "x-ignored", 1);
    String any = boundQueue(name, "", "x-match", "any", "a", 1, "b", "x");
    publish(name, "", headers("a", 1L, "b", "x"), "both");
    publish(name, "", headers("a", (byte) 1), "one");
    publish(name, "", properties(), "none");
    assertHolds(all, "both");
    assertHolds(any, "both", "one");
    refusal(c -> c.queueBind(all, name, "", table("x-match", "some")))
        .closesChannel(406, QUEUE_BIND, "x-match");
  }

  @Test
  void anAlternateExchangeTakesOnlyWhatMatchesNoBinding() throws Exception {
    String alternate = exchange("fanout");
    String leftovers = boundQueue(alternate, "");
    String name = exchange("direct", "alternate-exchange", alternate);
    channel.exchangeBind(exchange("fanout"), name, "dead-end");
    BlockingQueue<Return> returns = returnsOf(channel);
    channel.basicPublish(name, "unbound", true, null, bytes("a"));
    channel.basicPublish(name, "dead-end", true, null, bytes("b"));
    assertThat(take(returns).getRoutingKey()).isEqualTo("dead-end");
    assertHolds(leftovers, "a");
  }

  @Test
  void ccAndBccAddKeysAndBccIsRemoved() throws Exception {
    String first = queue();
    String second = queue();
    String third = queue();
    publish("", first, headers("CC", List.of(second, first, 7), "BCC", List.of(third)), "a");
    for (String queue : List.of(first, second, third)) {
      GetResponse got = get(queue);
      assertThat(got.getMessageCount()).isZero();
      assertThat(got.getEnvelope().getRoutingKey()).isEqualTo(first);
      assertThat(got.getProps().getHeaders()).containsOnlyKeys("CC");
    }
    refusal(c -> c.basicPublish("", first, headers("CC", second).build(), bytes("b")))
        .closesChannel(406, BASIC_PUBLISH, "CC");
  }

  @Test
  void noWaitFormsTakeEffectInOrder() throws Exception {
    String source = name();
    String destination = name();
    String queue = name();
    channel.exchangeDeclareNoWait(source, "fanout", false, false, false, null);
    channel.exchangeDeclareNoWait(destination, "fanout", false, false, false, null);
    channel.queueDeclareNoWait(queue, true, false, false, null);
    channel.exchangeBindNoWait(destination, source, "", null);
    channel.queueBindNoWait(queue, destination, "", null);
    publish(source, "", properties(), "a");
    channel.exchangeUnbindNoWait(destination, source, "", null);
    publish(source, "", properties(), "b");
    assertHolds(queue, "a");
    channel.queueDeleteNoWait(queue, false, false);
    channel.exchangeDeleteNoWait(source, false);
    roundTrip(channel);
    assertThat(isNotFound(c -> c.queueDeclarePassive(queue))).isTrue();
    assertThat(isNotFound(c -> c.exchangeDeclarePassive(source))).isTrue();
  }

  @Test
  void aBindingsFaultsAreReportedInRabbitMqsOrder() throws Exception {
    String locked = other().createChannel().queueDeclare().getQueue();
    assertThat(refusal(c -> c.queueBind(locked, "", "k")).code()).isEqualTo(403);
    assertThat(refusal(c -> c.queueBind(name(), "", "k")).code()).isEqualTo(403);
    assertThat(refusal(c -> c.queueBind(locked, name(), "k")).code()).isEqualTo(404);
    assertThat(refusal(c -> c.queueBind(locked, "amq.direct", "k")).code()).isEqualTo(405);
    assertThat(refusal(c -> c.queueBind(name(), "amq.match", "", table("x-match", "some"))).code())
        .isEqualTo(404);
    channel.queueUnbind(locked, "amq.direct", "never bound");
  }
}
