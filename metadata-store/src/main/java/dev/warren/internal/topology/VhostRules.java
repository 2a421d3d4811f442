package dev.warren.internal.topology;

import dev.warren.internal.proto.topology.LimitsEdit;
import dev.warren.internal.proto.topology.PutItem;
import dev.warren.internal.proto.topology.StoredVhost;
import dev.warren.internal.proto.topology.TopologyReply;
import dev.warren.model.ErrorCode;
import java.util.function.Function;

/** Decides commands about vhosts. */
final class VhostRules {
  private VhostRules() {}

  static TopologyReply put(Draft draft, StoredVhost edit, PutItem.Mode mode) {
    Vhost before = draft.vhosts.get(edit.getName());
    TopologyReply refusal = Replies.againstMode(mode, before != null, Labels.vhost(edit.getName()));
    if (refusal != null) {
      return refusal;
    }
    TopologyReply reply = draft.vhost(before, TopologyCodec.edited(before, edit));
    if (before == null) {
      Reserved.exchanges(edit.getName()).forEach(exchange -> draft.exchange(null, exchange));
    }
    return reply;
  }

  static TopologyReply editLimits(Draft draft, LimitsEdit edit) {
    Vhost vhost = draft.vhosts.get(edit.getOwner());
    if (vhost == null) {
      return Replies.missing(Labels.vhost(edit.getOwner()));
    }
    TopologyReply reply =
        draft.vhost(vhost, vhost.withLimits(TopologyCodec.edited(vhost.limits(), edit)));
    return vhost.limits().isEmpty() && reply.equals(Replies.UPDATED) ? Replies.CREATED : reply;
  }

  static TopologyReply delete(Draft draft, String name) {
    Vhost vhost = draft.vhosts.get(name);
    if (vhost == null) {
      return Replies.missing(Labels.vhost(name));
    }
    if (vhost.protectedFromDeletion()) {
      return Replies.refused(
          ErrorCode.PRECONDITION_FAILED, Labels.vhost(name) + " is protected from deletion");
    }
    draft.bindings.in(name).forEach(draft::removeBinding);
    draft.queues.under(name).forEach(queue -> draft.queue(queue, null));
    draft.exchanges.under(name).forEach(exchange -> draft.exchange(exchange, null));
    draft.policies(false).under(name).forEach(policy -> draft.policy(policy, null));
    draft.policies(true).under(name).forEach(policy -> draft.policy(policy, null));
    draft.parameters.under(name).forEach(parameter -> draft.parameter(parameter, null));
    draft.topicPermissions.under(name).forEach(grant -> draft.topicPermission(grant, null));
    draft.permissions.under(name).forEach(grant -> draft.permission(grant, null));
    return draft.vhost(vhost, null);
  }

  /** Decides only if the vhost exists. */
  static TopologyReply within(Draft draft, String name, Function<Vhost, TopologyReply> decide) {
    Vhost vhost = draft.vhosts.get(name);
    return vhost == null ? Replies.missing(Labels.vhost(name)) : decide.apply(vhost);
  }
}
