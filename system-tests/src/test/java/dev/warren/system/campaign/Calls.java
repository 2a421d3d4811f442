package dev.warren.system.campaign;

import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import com.rabbitmq.client.impl.ForgivingExceptionHandler;
import dev.warren.admin.v1.ListOptions;
import dev.warren.testcluster.TestNode;
import io.grpc.Metadata;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.AbstractStub;
import java.io.IOException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;

/** How the campaign reaches a node. */
final class Calls {
  static final String VHOST = "/";
  static final ListOptions WHOLE = ListOptions.newBuilder().setPageSize(10_000).build();

  /** Longer than a write waits for a dead node's lease. */
  private static final Duration TIMEOUT = Duration.ofSeconds(4);

  private static final int CONNECT_MILLIS = 2_000;
  private static final int CLOSE_MILLIS = 1_000;
  private static final Metadata.Key<String> ERROR_CODE =
      Metadata.Key.of("warren-error-code", Metadata.ASCII_STRING_MARSHALLER);

  private Calls() {}

  /** Throws {@link UncheckedIOException} for a node that has never run. */
  static <S extends AbstractStub<S>> S stub(TestNode node, Function<io.grpc.Channel, S> newStub) {
    return newStub.apply(node.admin()).withDeadlineAfter(TIMEOUT);
  }

  /** Warren's own code for a failure, or an empty one if it did not come from a node. */
  static String errorCode(StatusRuntimeException failure) {
    return failure.getTrailers() == null
        ? ""
        : Objects.requireNonNullElse(failure.getTrailers().get(ERROR_CODE), "");
  }

  static Connection connect(TestNode node) throws IOException, TimeoutException {
    var factory = new ConnectionFactory();
    factory.setHost("127.0.0.1");
    factory.setPort(node.amqpPort());
    factory.setAutomaticRecoveryEnabled(false);
    factory.setConnectionTimeout(CONNECT_MILLIS);
    factory.setHandshakeTimeout(2 * CONNECT_MILLIS);
    factory.setChannelRpcTimeout((int) TIMEOUT.toMillis());
    factory.setExceptionHandler(
        new ForgivingExceptionHandler() {
          @Override
          public void handleUnexpectedConnectionDriverException(Connection lost, Throwable why) {
            // Losing connections is the point, and each client notices it by itself.
          }
        });
    return factory.newConnection();
  }

  /** Takes null too. */
  static void close(Connection connection) {
    if (connection != null) {
      connection.abort(CLOSE_MILLIS);
    }
  }
}
