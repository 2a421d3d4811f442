package dev.warren.system.campaign;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.Delivery;
import com.rabbitmq.client.MessageProperties;
import com.rabbitmq.client.ShutdownSignalException;
import dev.warren.admin.v1.DefinitionsServiceGrpc;
import dev.warren.admin.v1.ExportRequest;
import dev.warren.admin.v1.ListOptions;
import dev.warren.admin.v1.ListQueuesRequest;
import dev.warren.admin.v1.ListQueuesResponse;
import dev.warren.admin.v1.QueueStatus;
import dev.warren.admin.v1.TopologyServiceGrpc;
import dev.warren.testcluster.TestNode;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Once the clients have stopped, records what the cluster is left with. */
final class FinalReading {
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final byte[] END = "end".getBytes(UTF_8);

  private final Nodes nodes;
  private final History history;

  FinalReading(Nodes nodes, History history) {
    this.nodes = nodes;
    this.history = history;
  }

  void take() {
    readEveryKey();
    if (!Pace.within(PATIENCE, this::areQueuesIdle)) {
      history.incident(
          "queues still have consumers or unsettled messages, though no client is left");
      return;
    }
    for (TestQueue queue : TestQueue.values()) {
      try {
        drain(queue, nodeFor(queue.toString()));
      } catch (IOException | TimeoutException | InterruptedException | ShutdownSignalException e) {
        history.incident("cannot drain " + queue + ": " + e);
      }
    }
    if (!Pace.within(PATIENCE, this::recordStates)) {
      history.incident("the nodes never rest at one index of the log");
    }
  }

  private void readEveryKey() {
    for (String key :
        history.all(Event.Call.class).stream().map(Event.Call::key).distinct().toList()) {
      read(key, Cell.Action.READ);
      if (key.startsWith(Keys.EXCHANGE)) {
        read(key, Cell.Action.READ_BINDING);
      }
    }
  }

  /** Spreads the reading over the members. */
  private TestNode nodeFor(String name) {
    List<TestNode> members = nodes.members();
    return members.get(Math.floorMod(name.hashCode(), members.size()));
  }

  private void read(String key, Cell.Action action) {
    TestNode node = nodeFor(key);
    if (!Pace.within(
        PATIENCE,
        () -> {
          history.add(Listings.read(node, key, action, history));
          return true;
        })) {
      history.incident("cannot read " + key + " through " + node);
    }
  }

  private boolean areQueuesIdle() {
    return Calls.stub(nodes.classicHome(), TopologyServiceGrpc::newBlockingStub)
        .listQueues(ListQueuesRequest.getDefaultInstance())
        .getQueuesList()
        .stream()
        .allMatch(
            queue ->
                queue.hasCounts()
                    && queue.getCounts().getConsumers() == 0
                    && queue.getCounts().getMessagesUnacknowledged() == 0);
  }

  /** Every confirmed message is ahead of one that is published now. */
  private void drain(TestQueue queue, TestNode node)
      throws IOException, TimeoutException, InterruptedException {
    Connection connection = Calls.connect(node);
    try {
      Channel channel = connection.createChannel();
      channel.basicPublish("", queue.toString(), MessageProperties.PERSISTENT_BASIC, END);
      BlockingQueue<Delivery> arrivals = new LinkedBlockingQueue<>();
      channel.basicConsume(
          queue.toString(), true, (tag, delivery) -> arrivals.add(delivery), cancelled -> {});
      for (Delivery next = next(arrivals);
          !Arrays.equals(next.getBody(), END);
          next = next(arrivals)) {
        Body.receive(queue, next, node, true, history);
      }
      history.add(new Event.Drained(queue, history.now()));
    } finally {
      Calls.close(connection);
    }
  }

  private static Delivery next(BlockingQueue<Delivery> arrivals)
      throws InterruptedException, TimeoutException {
    Delivery next = arrivals.poll(PATIENCE.toSeconds(), TimeUnit.SECONDS);
    if (next == null) {
      throw new TimeoutException("its deliveries have stopped");
    }
    return next;
  }

  /** Only states of one and the same index can be compared. */
  private boolean recordStates() {
    Set<Long> indexes = new HashSet<>();
    List<Event.FinalState> states = new ArrayList<>();
    for (TestNode node : nodes.members()) {
      indexes.add(localQueues(node).getPage().getIndex());
      states.add(new Event.FinalState(node.name(), stateOf(node), history.now()));
      indexes.add(localQueues(node).getPage().getIndex());
    }
    if (indexes.size() == 1) {
      states.forEach(history::add);
    }
    return indexes.size() == 1;
  }

  private static List<String> stateOf(TestNode node) {
    List<ByteString> export = new ArrayList<>();
    Calls.stub(node, DefinitionsServiceGrpc::newBlockingStub)
        .exportDefinitions(ExportRequest.newBuilder().setLocal(true).build())
        .forEachRemaining(part -> export.add(part.getChunk()));
    List<String> lines =
        new ArrayList<>(
            ByteString.copyFrom(export).toStringUtf8().lines().map(String::strip).toList());
    new TreeMap<>(Listings.flags(node, true))
        .forEach((flag, state) -> lines.add(flag + " is " + state));
    for (QueueStatus queue : localQueues(node).getQueuesList()) {
      lines.add(
          "%s is led by %s, on %s, in sync on %s"
              .formatted(
                  queue.getQueue().getName(),
                  queue.getLeader(),
                  queue.getMembersList(),
                  queue.getInSyncList()));
    }
    lines.add("the members are " + Nodes.membersKnownTo(node));
    return lines;
  }

  private static ListQueuesResponse localQueues(TestNode node) {
    return Calls.stub(node, TopologyServiceGrpc::newBlockingStub)
        .listQueues(
            ListQueuesRequest.newBuilder()
                .setOmitCounts(true)
                .setOptions(ListOptions.newBuilder().setLocal(true))
                .build());
  }
}
