package dev.warren.internal.benchmarks.harness;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.ConnectionFactory;
import java.io.IOException;
import java.net.Socket;
import java.net.URISyntaxException;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;

/** The connections of one measurement. */
public final class Clients implements AutoCloseable {
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();

  /** A channel on a connection of its own. */
  public Channel channel(String uri) throws IOException {
    var factory = new ConnectionFactory();
    factory.setAutomaticRecoveryEnabled(false);
    factory.setSocketConfigurator(factory.getSocketConfigurator().andThen(sockets::add));
    try {
      factory.setUri(uri);
      return factory.newConnection().createChannel();
    } catch (URISyntaxException | GeneralSecurityException | TimeoutException e) {
      throw new IOException("cannot connect to a broker", e);
    }
  }

  /** Resets the sockets, since a slow broker would first work through all that they hold. */
  @Override
  public void close() throws IOException {
    for (Socket socket : sockets) {
      if (!socket.isClosed()) {
        socket.setSoLinger(true, 0);
        socket.close();
      }
    }
  }
}
