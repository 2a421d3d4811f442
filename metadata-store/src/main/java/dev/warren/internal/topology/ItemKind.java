package dev.warren.internal.topology;

import dev.warren.internal.proto.topology.StoredItem;

/** What an import counts, each kind after those that it depends on. The names are stored. */
public enum ItemKind {
  VHOST,
  USER,
  PERMISSION,
  TOPIC_PERMISSION,
  LIMITS,
  GLOBAL_PARAMETER,
  PARAMETER,
  POLICY,
  OPERATOR_POLICY,
  EXCHANGE,
  QUEUE,
  BINDING;

  public static ItemKind of(StoredItem item) {
    return switch (item.getKindCase()) {
      case VHOST -> VHOST;
      case USER -> USER;
      case PERMISSION -> PERMISSION;
      case TOPIC_PERMISSION -> TOPIC_PERMISSION;
      case VHOST_LIMITS, USER_LIMITS -> LIMITS;
      case GLOBAL_PARAMETER -> GLOBAL_PARAMETER;
      case PARAMETER -> PARAMETER;
      case POLICY -> item.getPolicy().getOperator() ? OPERATOR_POLICY : POLICY;
      case EXCHANGE -> EXCHANGE;
      case QUEUE -> QUEUE;
      case BINDING -> BINDING;
      case KIND_NOT_SET -> throw TopologyCodec.unknownKind(item);
    };
  }
}
