package dev.warren.system.amqp;

import com.rabbitmq.client.Channel;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs a class's tests once for each way in which its queues can be declared. */
@ParameterizedClass(name = "{0}")
@EnumSource(QueueFixture.Variant.class)
abstract class QueueFixture extends AmqpFixture {
  /** A queue lives on the node through which it is declared. The tests use it through node 1. */
  enum Variant {
    LOCAL(false, "classic"),
    REMOTE(true, "classic");

    final boolean remote;
    final String queueType;

    Variant(boolean remote, String queueType) {
      this.remote = remote;
      this.queueType = queueType;
    }
  }

  @Parameter Variant variant;
  private Channel declaring;

  @Override
  final String declare(String name, boolean autoDelete, Map<String, Object> arguments)
      throws Exception {
    if (declaring == null) {
      declaring = (variant.remote ? other() : connection).createChannel();
    }
    Map<String, Object> typed = new HashMap<>(arguments);
    typed.put("x-queue-type", variant.queueType);
    return declaring.queueDeclare(name, true, false, autoDelete, typed).getQueue();
  }
}
