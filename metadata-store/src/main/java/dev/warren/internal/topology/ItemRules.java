package dev.warren.internal.topology;

import static dev.warren.internal.topology.VhostRules.within;

import dev.warren.internal.proto.topology.DeleteItem;
import dev.warren.internal.proto.topology.PutItem;
import dev.warren.internal.proto.topology.SeedDefaults;
import dev.warren.internal.proto.topology.StoredBinding;
import dev.warren.internal.proto.topology.StoredItem;
import dev.warren.internal.proto.topology.StoredParameter;
import dev.warren.internal.proto.topology.StoredPolicy;
import dev.warren.internal.proto.topology.StoredQueue;
import dev.warren.internal.proto.topology.TopologyReply;
import dev.warren.model.Binding;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Sends each command about one item to the rules for its kind. A refusal edits nothing. */
final class ItemRules {
  private ItemRules() {}

  static TopologyReply put(Draft draft, StoredItem item, PutItem.Mode mode) {
    return switch (item.getKindCase()) {
      case VHOST -> VhostRules.put(draft, item.getVhost(), mode);
      case VHOST_LIMITS -> VhostRules.editLimits(draft, item.getVhostLimits());
      case USER -> UserRules.put(draft, item.getUser(), mode);
      case USER_LIMITS -> UserRules.editLimits(draft, item.getUserLimits());
      case PERMISSION -> {
        Permission grant = TopologyCodec.permission(item.getPermission());
        yield UserRules.setPermission(draft, grant.vhost(), grant.user(), grant);
      }
      case TOPIC_PERMISSION ->
          UserRules.setTopicPermission(
              draft, TopologyCodec.topicPermission(item.getTopicPermission()));
      case EXCHANGE ->
          within(
              draft,
              item.getExchange().getVhost(),
              vhost -> ExchangeRules.declare(draft, vhost, item.getExchange()));
      case QUEUE -> declareQueue(draft, item.getQueue(), true);
      case BINDING -> bind(draft, item.getBinding(), draft::addBinding);
      case POLICY -> setPolicy(draft, item.getPolicy(), TopologyCodec.policy(item.getPolicy()));
      case PARAMETER ->
          setParameter(draft, item.getParameter(), TopologyCodec.parameter(item.getParameter()));
      case GLOBAL_PARAMETER -> {
        GlobalParameter parameter = TopologyCodec.globalParameter(item.getGlobalParameter());
        yield draft.globalParameter(draft.globalParameters.get(parameter.name()), parameter);
      }
      case KIND_NOT_SET -> throw TopologyCodec.unknownKind(item);
    };
  }

  static TopologyReply declareQueue(Draft draft, StoredQueue queue, boolean limited) {
    return within(
        draft, queue.getVhost(), vhost -> QueueRules.declare(draft, vhost, queue, limited));
  }

  static TopologyReply bind(
      Draft draft, StoredBinding binding, Function<Binding, TopologyReply> add) {
    return within(
        draft, binding.getVhost(), vhost -> ExchangeRules.bind(draft, vhost, binding, add));
  }

  static TopologyReply delete(Draft draft, DeleteItem command) {
    StoredItem item = command.getItem();
    return switch (item.getKindCase()) {
      case VHOST -> VhostRules.delete(draft, item.getVhost().getName());
      case USER -> UserRules.delete(draft, item.getUser().getName());
      case PERMISSION ->
          UserRules.setPermission(
              draft, item.getPermission().getVhost(), item.getPermission().getUser(), null);
      case TOPIC_PERMISSION ->
          UserRules.clearTopicPermissions(
              draft, item.getTopicPermission(), command.getAllExchanges());
      case EXCHANGE ->
          within(
              draft,
              item.getExchange().getVhost(),
              vhost ->
                  ExchangeRules.delete(
                      draft, vhost.name(), item.getExchange().getName(), command.getIfUnused()));
      case QUEUE ->
          within(draft, item.getQueue().getVhost(), vhost -> QueueRules.delete(draft, command));
      case BINDING ->
          within(
              draft,
              item.getBinding().getVhost(),
              vhost -> ExchangeRules.unbind(draft, item.getBinding()));
      case POLICY -> setPolicy(draft, item.getPolicy(), null);
      case PARAMETER -> setParameter(draft, item.getParameter(), null);
      case GLOBAL_PARAMETER ->
          draft.globalParameter(
              draft.globalParameters.get(item.getGlobalParameter().getName()), null);
      case VHOST_LIMITS, USER_LIMITS, KIND_NOT_SET -> throw TopologyCodec.unknownKind(item);
    };
  }

  /** Never touches a vhost or a user that someone has made already. */
  static TopologyReply seed(Draft draft, SeedDefaults defaults) {
    if (!draft.markSeeded()) {
      return Replies.UNCHANGED;
    }
    VhostRules.put(draft, defaults.getVhost(), PutItem.Mode.CREATE);
    if (defaults.hasUser()
        && !Replies.isRefusal(UserRules.put(draft, defaults.getUser(), PutItem.Mode.CREATE))) {
      Permission grant = TopologyCodec.permission(defaults.getPermission());
      UserRules.setPermission(draft, grant.vhost(), grant.user(), grant);
    }
    return Replies.CREATED;
  }

  private static TopologyReply setPolicy(Draft draft, StoredPolicy which, @Nullable Policy policy) {
    Policy before = draft.policies(which.getOperator()).get(which.getVhost(), which.getName());
    return within(draft, which.getVhost(), vhost -> draft.policy(before, policy));
  }

  private static TopologyReply setParameter(
      Draft draft, StoredParameter which, @Nullable Parameter parameter) {
    Parameter before =
        draft.parameters.get(new Key(which.getVhost(), which.getComponent(), which.getName()));
    return within(draft, which.getVhost(), vhost -> draft.parameter(before, parameter));
  }
}
