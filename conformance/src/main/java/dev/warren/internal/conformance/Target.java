package dev.warren.internal.conformance;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import com.rabbitmq.client.ShutdownSignalException;
import java.io.IOException;
import java.net.URISyntaxException;
import java.security.GeneralSecurityException;
import java.util.concurrent.TimeoutException;

/** One of the two brokers. */
final class Target {
  private static final int REPLY_TIMEOUT_MILLIS = 20_000;

  private final ConnectionFactory factory = new ConnectionFactory();
  private final boolean withTexts;

  Target(String uri, boolean withTexts) {
    this.withTexts = withTexts;
    try {
      factory.setUri(uri);
    } catch (URISyntaxException | GeneralSecurityException e) {
      // The cause is left out, because it repeats the URI's password.
      throw new IllegalArgumentException(
          "A URI must have the form amqp://USER:PASSWORD@HOST:PORT/VHOST");
    }
    factory.setAutomaticRecoveryEnabled(false);
    factory.setChannelRpcTimeout(REPLY_TIMEOUT_MILLIS);
  }

  Connection connect() throws IOException, TimeoutException {
    return factory.newConnection(new InlineExecutor());
  }

  String describe(ShutdownSignalException signal) {
    if (signal.getReason() instanceof AMQP.Channel.Close close) {
      return describe(
          "channel",
          close.getReplyCode(),
          close.getClassId(),
          close.getMethodId(),
          close.getReplyText());
    } else if (signal.getReason() instanceof AMQP.Connection.Close close) {
      return describe(
          "connection",
          close.getReplyCode(),
          close.getClassId(),
          close.getMethodId(),
          close.getReplyText());
    }
    return "connection lost: " + signal.getCause();
  }

  private String describe(String scope, int code, int classId, int methodId, String text) {
    String neutral =
        text.replace("vhost '" + factory.getVirtualHost() + "'", "vhost '*'")
            .replace("'" + factory.getUsername() + "'", "'*'");
    // A text of 255 bytes was cut, at a place that depends on the length of the vhost's name.
    String shown = neutral.substring(0, Math.min(neutral.length(), 180));
    return "%s error %d at %d.%d%s"
        .formatted(scope, code, classId, methodId, withTexts ? " " + shown : "");
  }

  @Override
  public String toString() {
    return factory.getHost() + ":" + factory.getPort() + " vhost " + factory.getVirtualHost();
  }
}
