package dev.warren.system;

import static dev.warren.system.AmqpClients.FULL;
import static dev.warren.system.AmqpClients.PATIENCE;
import static dev.warren.system.AmqpClients.consume;
import static dev.warren.system.AmqpClients.eventually;
import static dev.warren.system.AmqpClients.factory;
import static dev.warren.system.AmqpClients.next;
import static dev.warren.system.AmqpClients.publish;
import static dev.warren.system.AmqpClients.put;
import static dev.warren.system.AmqpClients.refusalOf;
import static dev.warren.system.AmqpClients.report;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Command;
import com.rabbitmq.client.MessageProperties;
import com.rabbitmq.client.TrafficListener;
import dev.warren.internal.broker.messaging.Alarms;
import dev.warren.internal.broker.messaging.BodySizes;
import dev.warren.internal.broker.messaging.KnownQueue;
import dev.warren.internal.queues.QueueRequest;
import dev.warren.testcluster.Builds;
import dev.warren.testcluster.TestNode;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Large messages, large deletions, alarms and clients that stall must not harm bystanders. */
class QueueLoadTest extends SharedClusterTestBase {
  private static final int MANY = FULL ? 10_000 : 200;
  private static final int CONNECTIONS = 20;
  private static final int BODY_BYTES = 64 << 10;

  private interface Step {
    void run(int number) throws Exception;
  }

  private static FutureTask<Void> inBackground(int times, Step step) {
    var task =
        new FutureTask<Void>(
            () -> {
              for (int i = 0; i < times; i++) {
                step.run(i);
              }
              return null;
            });
    new Thread(task).start();
    return task;
  }

  /** Repeats the step while the task runs, and gives its longest time. */
  private static long slowestDuring(FutureTask<Void> task, Step step) throws Exception {
    long slowest = 0;
    int number = 0;
    do {
      long start = System.nanoTime();
      step.run(number++);
      slowest = Math.max(slowest, System.nanoTime() - start);
    } while (!task.isDone());
    task.get();
    return slowest;
  }

  /** Shares the steps out among connections to the first node, and gives those. */
  private List<Channel> inParallel(Function<Channel, Step> work) throws Exception {
    List<Channel> channels = new ArrayList<>();
    List<FutureTask<Void>> tasks = new ArrayList<>();
    for (int i = 0; i < CONNECTIONS; i++) {
      Channel channel = clients.on(a);
      int first = i * (MANY / CONNECTIONS);
      channels.add(channel);
      tasks.add(
          inBackground(MANY / CONNECTIONS, number -> work.apply(channel).run(first + number)));
    }
    for (FutureTask<Void> task : tasks) {
      task.get();
    }
    return channels;
  }

  @Test
  void confirmsGoOnWhileAQueueWithManyBindingsIsDeleted() throws Exception {
    Channel publisher = clients.on(b);
    publisher.queueDeclare("steady", false, false, false, null);
    publisher.queueBind("steady", "amq.topic", "steady");
    Channel deleter = clients.on(a);
    deleter.queueDeclare("bound", true, false, false, null);
    inParallel(
        channel -> number -> channel.queueBind("bound", "amq.topic", "key." + number + ".*"));
    assertThat(Admin.of(b).route("amq.topic", "key.7.x")).containsExactly("bound");

    var sent = new AtomicLong();
    Step confirm =
        unused ->
            assertThat(publish(publisher, "amq.topic", "steady", "m" + sent.incrementAndGet()))
                .isTrue();
    confirm.run(0);
    report(
        "slowest confirm while deleting " + MANY + " bindings",
        slowestDuring(inBackground(1, unused -> deleter.queueDelete("bound")), confirm));
    assertThat(publisher.messageCount("steady")).isEqualTo(sent.get());
    assertThat(Admin.of(b).route("amq.topic", "key.7.x")).isEmpty();
  }

  @Test
  void othersCanDeclareWhileManyExclusiveQueuesAreCleanedUp() throws Exception {
    List<Channel> owners =
        inParallel(
            channel ->
                number -> {
                  channel.queueDeclare("mass-" + number, false, true, false, null);
                  channel.queueBind("mass-" + number, "amq.direct", "mass");
                });
    assertThat(Admin.of(b).route("amq.direct", "mass")).hasSize(MANY);
    Channel bystander = clients.on(b);
    long start = System.nanoTime();
    for (Channel owner : owners) {
      clients.hangUp(owner);
    }
    long slowest =
        slowestDuring(
            inBackground(1, unused -> awaitNoQueue("mass-")),
            number -> bystander.queueDeclare("bystander-" + number, false, true, false, null));
    report("clean-up of " + MANY + " exclusive queues", System.nanoTime() - start);
    report("slowest declaration meanwhile", slowest);
    assertThat(Admin.of(c).route("amq.direct", "mass")).isEmpty();
    assertThat(Admin.of(c).queues()).contains("bystander-0");
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "disk"})
  void anAlarmOnOneNodeBlocksPublishersOnAllWhileConsumersCarryOn(String resource)
      throws Exception {
    Channel consumer = clients.on(c);
    clients.on(a).queueDeclare(resource, true, false, false, null);
    put(clients.on(a), resource, "early");
    List<Channel> publishers = new ArrayList<>();
    BlockingQueue<String> notices = new LinkedBlockingQueue<>();
    for (TestNode node : cluster.nodes()) {
      Channel publisher = clients.on(node);
      publisher.getConnection().addBlockedListener(notices::add, () -> notices.add("unblocked"));
      publishers.add(publisher);
    }
    Alarms alarms = Builds.inside(a).messaging().alarms();
    BlockingQueue<String> inbox;
    try {
      if (resource.equals("memory")) {
        alarms.setMemoryLimit(0);
      } else {
        alarms.setDiskFreeMin(Long.MAX_VALUE);
      }
      eventually()
          .until(
              () ->
                  cluster.nodes().stream()
                      .noneMatch(
                          node -> Builds.inside(node).messaging().alarms().raised().isEmpty()));
      for (Channel publisher : publishers) {
        publisher.basicPublish("", resource, null, new byte[] {'1'});
        assertThat(next(notices)).isEqualTo("low on " + resource);
        publisher.basicPublish("", resource, null, new byte[] {'2'});
      }
      inbox = consume(consumer, resource);
      assertThat(next(inbox)).isEqualTo("early");
      for (Channel publisher : publishers) {
        assertThatThrownBy(() -> publisher.waitForConfirms(100))
            .isInstanceOf(TimeoutException.class);
      }
      assertThat(inbox).doesNotContain("2");
    } finally {
      alarms.setMemoryLimit(Long.MAX_VALUE);
      alarms.setDiskFreeMin(0);
    }
    for (Channel publisher : publishers) {
      assertThat(next(notices)).isEqualTo("unblocked");
      assertThat(publisher.waitForConfirms(PATIENCE.toMillis())).isTrue();
    }
    eventually().until(() -> inbox.size() == 2 * publishers.size());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void aConsumerThatNeverReadsLeavesItsMessagesInTheQueue(int node) throws Exception {
    String queue = "stalled-" + node;
    int count = 1000;
    Channel publisher = clients.on(a);
    publisher.queueDeclare(queue, false, false, false, null);
    var reading = new Semaphore(1);
    var factory = factory(cluster.node(node));
    // It is called on the thread that reads the socket.
    factory.setTrafficListener(
        new TrafficListener() {
          @Override
          public void write(Command outbound) {}

          @Override
          public void read(Command inbound) {
            reading.acquireUninterruptibly();
            reading.release();
          }
        });
    factory.setSocketConfigurator(socket -> socket.setReceiveBufferSize(BODY_BYTES));
    Channel stalled = clients.connect(factory).createChannel();
    var received = new AtomicInteger();
    stalled.basicConsume(queue, true, (tag, delivery) -> received.incrementAndGet(), tag -> {});
    reading.acquire();
    try {
      for (int i = 0; i < count; i++) {
        publisher.basicPublish("", queue, null, new byte[BODY_BYTES]);
      }
      assertThat(publisher.waitForConfirms(PATIENCE.toMillis())).isTrue();
      assertThat(publisher.messageCount(queue)).isGreaterThan(count * 3 / 4);

      // The same queue, over the same link.
      Channel bystander = clients.on(cluster.node(node));
      bystander.basicConsume(queue, true, (tag, delivery) -> received.incrementAndGet(), tag -> {});
      eventually().until(() -> publisher.messageCount(queue) == 0);
      assertThat(received.get()).isLessThan(count);
    } finally {
      reading.release();
    }
    eventually().until(() -> received.get() == count);
  }

  @Test
  void aPublisherIsNotReadWhileAQueueOnAnotherNodeTakesNothing() throws Exception {
    int count = 600;
    clients.on(a).queueDeclare("slow", false, false, false, null);
    KnownQueue slow = Builds.inside(a).messaging().directory().find("/", "slow");
    Channel publisher = clients.on(b);
    Channel bystander = clients.on(b);
    clients.on(a).queueDeclare("quick", false, false, false, null);
    BodySizes read = Builds.inside(b).messaging().meters().received();
    long before = read.messages();
    slow.ask(QueueRequest.HOLD_IF_EMPTY).join();
    FutureTask<Void> flood =
        inBackground(
            count,
            i ->
                publisher.basicPublish(
                    "", "slow", null, ByteBuffer.allocate(BODY_BYTES).putInt(i).array()));
    try {
      eventually().until(() -> read.messages() - before >= 60);
      eventually().during(Duration.ofMillis(500)).until(() -> read.messages() - before < 100);
      put(bystander, "quick", "passes");
      assertThat(flood).isNotDone();
    } finally {
      slow.ask(QueueRequest.RESUME).join();
    }
    flood.get();
    assertThat(publisher.waitForConfirms(PATIENCE.toMillis())).isTrue();
    for (int i = 0; i < count; i++) {
      assertThat(ByteBuffer.wrap(bystander.basicGet("slow", true).getBody()).getInt()).isEqualTo(i);
    }
  }

  @Test
  void theLargestMessageCrossesTwoLinksAndALargerOneClosesItsChannel() throws Exception {
    byte[] body = new byte[16 << 20];
    new Random(1).nextBytes(body);
    clients.on(a).queueDeclare("large", true, false, false, null);
    Channel publisher = clients.on(b);
    publisher.basicPublish("", "large", MessageProperties.PERSISTENT_BASIC, body);
    assertThat(publisher.waitForConfirms(PATIENCE.toMillis())).isTrue();
    assertThat(Arrays.equals(clients.on(c).basicGet("large", true).getBody(), body)).isTrue();

    assertThat(refusalOf(() -> publish(publisher, "", "large", "x".repeat(body.length + 1))))
        .startsWith("406")
        .contains("larger than configured max size");
    assertThat(publisher.getConnection().createChannel().messageCount("large")).isZero();
  }
}
