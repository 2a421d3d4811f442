package dev.warren.system.campaign;

import dev.warren.testcluster.TestNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** All the clients, running from its creation until it is closed. */
final class Workload implements AutoCloseable {
  private final List<Client> clients = new ArrayList<>();

  /** Nodes that are no members get clients too, which they must refuse. */
  Workload(Nodes nodes, History history, Random seeds) {
    var keys = new Keys();
    List<Publisher> publishers =
        nodes.all().stream()
            .map(node -> new Publisher(nodes, history, seeds.nextLong(), node))
            .toList();
    clients.addAll(publishers);
    for (TestNode node : nodes.all()) {
      clients.add(new GrpcWriter(nodes, history, seeds.nextLong(), node, keys));
      clients.add(new GrpcReader(nodes, history, seeds.nextLong(), node, keys));
      clients.add(new AmqpWriter(nodes, history, seeds.nextLong(), node, keys));
      clients.add(new Binder(nodes, history, seeds.nextLong(), node, publishers));
    }
    for (TestQueue queue : TestQueue.values()) {
      if (queue.reading != TestQueue.Reading.AT_THE_END) {
        clients.add(new QueueConsumer(nodes, history, seeds.nextLong(), queue));
      }
    }
    clients.forEach(Client::start);
  }

  @Override
  public void close() {
    clients.forEach(Client::stop);
    clients.forEach(Client::awaitEnd);
  }
}
