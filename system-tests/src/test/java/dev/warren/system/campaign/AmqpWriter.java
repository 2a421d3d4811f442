package dev.warren.system.campaign;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ShutdownSignalException;
import dev.warren.testcluster.TestNode;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.TimeoutException;

/** Declares, binds and deletes the contended exchange over AMQP, through one node. */
final class AmqpWriter extends Client {
  private static final int WRITES_PER_SECOND = 6;

  private final TestNode home;
  private final Keys keys;
  private Connection connection;
  private Channel channel;

  AmqpWriter(Nodes nodes, History history, long seed, TestNode home, Keys keys) {
    super(nodes, history, seed);
    this.home = home;
    this.keys = keys;
  }

  @Override
  Duration step() throws IOException, TimeoutException {
    if (connection == null) {
      connection = Calls.connect(home);
    }
    if (channel == null || !channel.isOpen()) {
      channel = connection.createChannel();
    }
    Keys.Write write = keys.nextOfExchange(random);
    long start = history.now();
    String answer = Cell.UNKNOWN;
    try {
      answer = attempt(write);
    } finally {
      history.add(
          new Event.Call(
              home.name(),
              Event.Api.AMQP,
              write.key(),
              write.action(),
              write.argument(),
              answer,
              start,
              history.now()));
    }
    return sharing(WRITES_PER_SECOND);
  }

  private String attempt(Keys.Write write) throws IOException {
    try {
      switch (write.action()) {
        case DECLARE -> channel.exchangeDeclare(write.key(), write.argument(), true);
        case DELETE -> channel.exchangeDelete(write.key());
        case BIND -> channel.exchangeBind(GrpcWriter.SINK, write.key(), "");
        case UNBIND -> channel.exchangeUnbind(GrpcWriter.SINK, write.key(), "");
        default -> throw new IllegalArgumentException(write.toString());
      }
      return Cell.DONE;
    } catch (IOException failure) {
      if (!(failure.getCause() instanceof ShutdownSignalException signal
          && signal.getReason() instanceof AMQP.Channel.Close close)) {
        throw failure;
      }
      if (close.getReplyCode() == AMQP.NOT_FOUND) {
        return Cell.NOT_FOUND;
      }
      return close.getReplyCode() == AMQP.PRECONDITION_FAILED
              && write.action() == Cell.Action.DECLARE
          ? Cell.CONFLICT
          : Cell.FAILED;
    }
  }

  @Override
  void disconnect() {
    Calls.close(connection);
    connection = null;
    channel = null;
  }
}
