package dev.warren.system.amqp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.amqp.AmqpRejectAndDontRequeueException;
import org.springframework.amqp.core.BindingBuilder;
import org.springframework.amqp.core.Message;
import org.springframework.amqp.core.MessageListener;
import org.springframework.amqp.core.Queue;
import org.springframework.amqp.core.QueueBuilder;
import org.springframework.amqp.core.TopicExchange;
import org.springframework.amqp.rabbit.connection.CachingConnectionFactory;
import org.springframework.amqp.rabbit.connection.CorrelationData;
import org.springframework.amqp.rabbit.core.RabbitAdmin;
import org.springframework.amqp.rabbit.core.RabbitTemplate;
import org.springframework.amqp.rabbit.listener.AbstractMessageListenerContainer;
import org.springframework.amqp.rabbit.listener.DirectMessageListenerContainer;
import org.springframework.amqp.rabbit.listener.SimpleMessageListenerContainer;
import org.springframework.amqp.rabbit.transaction.RabbitTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/** Spring publishes through node 1 and listens through node 2. */
class SpringAmqpTest extends AmqpFixture {
  enum Container {
    SIMPLE,
    DIRECT
  }

  private final List<AbstractMessageListenerContainer> containers = new ArrayList<>();
  private CachingConnectionFactory publishing;
  private CachingConnectionFactory listening;
  private RabbitTemplate template;

  @BeforeEach
  void configureSpring() {
    publishing = new CachingConnectionFactory(vhost.factory(1));
    listening = new CachingConnectionFactory(vhost.factory(2));
    template = new RabbitTemplate(publishing);
    template.setReplyTimeout(PATIENCE.toMillis());
  }

  @AfterEach
  void stopSpring() {
    containers.forEach(AbstractMessageListenerContainer::stop);
    template.stop();
    publishing.destroy();
    listening.destroy();
  }

  private void listen(Container kind, String queue, boolean transacted, MessageListener listener) {
    AbstractMessageListenerContainer container;
    if (kind == Container.SIMPLE) {
      var simple = new SimpleMessageListenerContainer(listening);
      simple.setReceiveTimeout(20);
      container = simple;
    } else {
      container = new DirectMessageListenerContainer(listening);
    }
    container.setQueueNames(queue);
    container.setChannelTransacted(transacted);
    container.setMessageListener(listener);
    container.afterPropertiesSet();
    container.start();
    containers.add(container);
  }

  private static String text(Message message) {
    return new String(message.getBody(), UTF_8);
  }

  @Test
  void rabbitAdminManagesTheTopology() {
    RabbitAdmin admin = new RabbitAdmin(publishing);
    Queue queue = QueueBuilder.durable(name()).ttl(600_000).maxLength(10).build();
    TopicExchange exchange = new TopicExchange(name());
    admin.declareQueue(queue);
    admin.declareExchange(exchange);
    admin.declareBinding(BindingBuilder.bind(queue).to(exchange).with("orders.#"));
    template.convertAndSend(exchange.getName(), "orders.new", "a");
    template.convertAndSend(exchange.getName(), "orders.old", "b");
    awaitReady(queue.getName(), 2);
    assertThat(admin.getQueueInfo(queue.getName()).getMessageCount()).isEqualTo(2);
    assertThat(template.receiveAndConvert(queue.getName())).isEqualTo("a");
    assertThat(admin.purgeQueue(queue.getName())).isEqualTo(1);
    assertThat(admin.deleteQueue(queue.getName())).isTrue();
    assertThat(admin.deleteExchange(exchange.getName())).isTrue();
    assertThat(admin.getQueueInfo(queue.getName())).isNull();
    assertThat(admin.declareQueue().getName()).startsWith("amq.gen-");
  }

  @Test
  void confirmsAndReturnsAreCorrelated() throws Exception {
    publishing.setPublisherConfirmType(CachingConnectionFactory.ConfirmType.CORRELATED);
    publishing.setPublisherReturns(true);
    template.setMandatory(true);
    String queue = queue("x-max-length", 1, "x-overflow", "reject-publish");
    assertThat(confirmed(queue, true).getReturned()).isNull();
    assertThat(confirmed(queue, false).getReturned()).isNull();
    assertThat(confirmed("nowhere", true).getReturned().getReplyCode()).isEqualTo(312);
  }

  private CorrelationData confirmed(String key, boolean acked) throws Exception {
    CorrelationData correlation = new CorrelationData();
    template.convertAndSend("", key, "a", correlation);
    assertThat(correlation.getFuture().get(PATIENCE.toSeconds(), TimeUnit.SECONDS).ack())
        .isEqualTo(acked);
    return correlation;
  }

  @Test
  void requestsAreAnsweredThroughDirectReplyTo() throws Exception {
    String queue = queue();
    RabbitTemplate server = new RabbitTemplate(listening);
    listen(
        Container.DIRECT,
        queue,
        false,
        request -> {
          String address = request.getMessageProperties().getReplyTo();
          server.send(
              "",
              address,
              new Message(
                  bytes(text(request) + " via " + address), request.getMessageProperties()));
        });
    for (String request : List.of("a", "b")) {
      assertThat((String) template.convertSendAndReceive(queue, (Object) request))
          .startsWith(request + " via amq.rabbitmq.reply-to.");
    }
  }

  @ParameterizedTest
  @CsvSource({"SIMPLE, false", "SIMPLE, true", "DIRECT, false", "DIRECT, true"})
  void aContainerAcksRequeuesAndDeadLetters(Container kind, boolean transacted) throws Exception {
    String dead = queue();
    String queue = queue("x-dead-letter-exchange", "", "x-dead-letter-routing-key", dead);
    BlockingQueue<String> handled = new LinkedBlockingQueue<>();
    listen(
        kind,
        queue,
        transacted,
        message -> {
          if (text(message).equals("poison")) {
            throw new AmqpRejectAndDontRequeueException("never");
          } else if (text(message).equals("flaky")
              && !message.getMessageProperties().isRedelivered()) {
            throw new IllegalStateException("not yet");
          }
          handled.add(text(message));
        });
    for (String body : List.of("good", "flaky")) {
      template.convertAndSend(queue, body);
      assertThat(take(handled)).isEqualTo(body);
    }
    template.convertAndSend(queue, "poison");
    assertHolds(dead, "poison");
    containers.get(0).stop();
    assertHolds(queue);
  }

  @Test
  void aTransactionMovesAMessageOrLeavesIt() throws Exception {
    String from = queue();
    String to = queue();
    send(from, "a");
    template.setChannelTransacted(true);
    TransactionTemplate transaction =
        new TransactionTemplate(new RabbitTransactionManager(publishing));
    transaction.executeWithoutResult(
        status -> {
          template.send(to, template.receive(from));
          status.setRollbackOnly();
        });
    awaitReady(from, 1);
    assertHolds(to);
    transaction.executeWithoutResult(status -> template.send(to, template.receive(from)));
    assertHolds(to, "a");
    assertHolds(from);
  }
}
