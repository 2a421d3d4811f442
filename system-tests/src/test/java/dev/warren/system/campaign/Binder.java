package dev.warren.system.campaign;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import dev.warren.admin.v1.Binding;
import dev.warren.admin.v1.BindingRequest;
import dev.warren.admin.v1.TopologyServiceGrpc;
import dev.warren.testcluster.TestNode;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeoutException;

/**
 * Makes new bindings through one node, by gRPC or AMQP. The moment one is acknowledged, it has
 * every node's publisher send a message by it.
 */
final class Binder extends Client {
  static final String EXCHANGE = "probes";

  private static final int BINDINGS_PER_SECOND = 4;

  private final TestNode home;
  private final List<Publisher> publishers;
  private final List<String> bound = new ArrayList<>();
  private int attempts;
  private Connection connection;
  private Channel channel;

  Binder(Nodes nodes, History history, long seed, TestNode home, List<Publisher> publishers) {
    super(nodes, history, seed);
    this.home = home;
    this.publishers = publishers;
  }

  @Override
  Duration step() throws IOException, TimeoutException {
    String key = home.name() + "." + attempts++;
    if (random.nextBoolean() ? bindByAmqp(key) : Pace.holds(() -> bindByGrpc(key))) {
      history.add(new Event.Bound(key, home.name(), history.now()));
      publishers.forEach(publisher -> publisher.probe(key));
      // An old one too, which a node may by now have from a snapshot.
      bound.add(key);
      publishers
          .get(random.nextInt(publishers.size()))
          .probe(bound.get(random.nextInt(bound.size())));
    }
    return sharing(BINDINGS_PER_SECOND);
  }

  private boolean bindByAmqp(String key) throws IOException, TimeoutException {
    if (connection == null) {
      connection = Calls.connect(home);
      channel = connection.createChannel();
    }
    channel.queueBind(TestQueue.PROBED.toString(), EXCHANGE, key);
    return true;
  }

  private boolean bindByGrpc(String key) {
    var binding =
        Binding.newBuilder()
            .setVhost(Calls.VHOST)
            .setSource(EXCHANGE)
            .setQueue(TestQueue.PROBED.toString())
            .setRoutingKey(key);
    Calls.stub(home, TopologyServiceGrpc::newBlockingStub)
        .bind(BindingRequest.newBuilder().setBinding(binding).build());
    return true;
  }

  @Override
  void disconnect() {
    Calls.close(connection);
    connection = null;
  }
}
