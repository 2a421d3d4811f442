package dev.warren.internal.broker;

import dev.warren.internal.auth.AuthSettings;
import dev.warren.internal.broker.access.PasswordRule;
import dev.warren.internal.broker.validation.Checks;
import dev.warren.internal.topology.PasswordHash;
import dev.warren.internal.topology.Queue;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a node's configuration tells its broker.
 *
 * @param passwordHashing for passwords that are set from now on
 * @param loopbackUsers those who may log in only over loopback
 * @param defaultQueueType for queues whose arguments and vhost name none
 * @param createsEventVhost whether the node creates that vhost as it starts
 * @param logVhost where {@code amq.rabbitmq.log} is; null if the node does not log there
 */
public record BrokerSettings(
    String nodeName,
    PasswordHash.Algorithm passwordHashing,
    Set<String> loopbackUsers,
    String defaultQueueType,
    String eventVhost,
    boolean createsEventVhost,
    @Nullable String logVhost,
    AuthSettings auth,
    PasswordRule passwordRule) {
  public static final BrokerSettings DEFAULT =
      new BrokerSettings(
          "n1",
          PasswordHash.Algorithm.SHA256,
          Set.of("guest"),
          Queue.CLASSIC,
          Defaults.STOCK.vhost(),
          false,
          null,
          AuthSettings.DEFAULT,
          PasswordRule.NONE);

  public BrokerSettings {
    loopbackUsers = Set.copyOf(loopbackUsers);
    Checks.defaultQueueType(defaultQueueType);
  }
}
