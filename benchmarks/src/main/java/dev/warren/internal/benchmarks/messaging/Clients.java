package dev.warren.internal.benchmarks.messaging;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import java.io.IOException;
import java.net.URISyntaxException;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeoutException;

/** The connections of one measurement. */
final class Clients implements AutoCloseable {
  private final List<Connection> connections = new ArrayList<>();

  /** A channel on a connection of its own. */
  Channel channel(String uri) throws IOException {
    var factory = new ConnectionFactory();
    factory.setAutomaticRecoveryEnabled(false);
    try {
      factory.setUri(uri);
      Connection connection = factory.newConnection();
      connections.add(connection);
      return connection.createChannel();
    } catch (URISyntaxException | GeneralSecurityException | TimeoutException e) {
      throw new IOException("cannot connect to a broker", e);
    }
  }

  @Override
  public void close() {
    connections.forEach(connection -> connection.abort(5_000));
  }
}
