package dev.warren.system.amqp;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.rabbitmq.client.Channel;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs a class's tests once for each way in which its queues can be declared. */
@ParameterizedClass(name = "{0}")
@EnumSource(QueueFixture.Variant.class)
abstract class QueueFixture extends AmqpFixture {
  /** A queue lives on the node through which it is declared. The tests use it through node 1. */
  enum Variant {
    LOCAL,
    REMOTE,
    /**
     * On every node, and led by another than the one in use. RabbitMQ 4 has no such queues. It
     * comes last, since its policy stays.
     */
    MIRRORED
  }

  @Parameter Variant variant;
  private Channel declaring;

  @BeforeEach
  final void mirror() {
    if (variant == Variant.MIRRORED) {
      assumeTrue(System.getProperty("amqp.uri") == null);
      vhost.set(new Broker.PolicySpec("mirrored", true, "", -1, Map.of("ha-mode", "all")));
    }
  }

  @Override
  final String declare(String name, boolean autoDelete, Map<String, Object> arguments)
      throws Exception {
    if (declaring == null) {
      declaring = (variant == Variant.LOCAL ? connection : other()).createChannel();
    }
    Map<String, Object> typed = new HashMap<>(arguments);
    typed.put("x-queue-type", "classic");
    return declaring.queueDeclare(name, true, false, autoDelete, typed).getQueue();
  }
}
