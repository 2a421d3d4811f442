package dev.warren.internal.topology;

import dev.warren.internal.proto.topology.LimitsEdit;
import dev.warren.internal.proto.topology.PutItem;
import dev.warren.internal.proto.topology.StoredTopicPermission;
import dev.warren.internal.proto.topology.StoredUser;
import dev.warren.internal.proto.topology.TopologyReply;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Decides commands about users and what they are permitted. */
final class UserRules {
  private UserRules() {}

  static TopologyReply put(Draft draft, StoredUser edit, PutItem.Mode mode) {
    User before = draft.users.get(edit.getName());
    TopologyReply refusal = Replies.againstMode(mode, before != null, Labels.user(edit.getName()));
    return refusal != null ? refusal : draft.user(before, TopologyCodec.edited(before, edit));
  }

  static TopologyReply editLimits(Draft draft, LimitsEdit edit) {
    User user = draft.users.get(edit.getOwner());
    return user == null
        ? Replies.missing(Labels.user(edit.getOwner()))
        : draft.user(user, user.withLimits(TopologyCodec.edited(user.limits(), edit)));
  }

  static TopologyReply delete(Draft draft, String name) {
    User user = draft.users.get(name);
    if (user == null) {
      return Replies.missing(Labels.user(name));
    }
    draft.topicPermissionsByUser.under(name).forEach(grant -> draft.topicPermission(grant, null));
    draft.permissionsByUser.under(name).forEach(grant -> draft.permission(grant, null));
    return draft.user(user, null);
  }

  static TopologyReply setPermission(
      Draft draft, String vhost, String user, @Nullable Permission grant) {
    return between(
        draft, vhost, user, () -> draft.permission(draft.permissions.get(vhost, user), grant));
  }

  static TopologyReply setTopicPermission(Draft draft, TopicPermission grant) {
    TopicPermission before = draft.topicPermissions.get(draft.topicPermissions.keyOf(grant));
    return between(draft, grant.vhost(), grant.user(), () -> draft.topicPermission(before, grant));
  }

  static TopologyReply clearTopicPermissions(
      Draft draft, StoredTopicPermission which, boolean allExchanges) {
    String vhost = which.getVhost();
    String user = which.getUser();
    return between(
        draft,
        vhost,
        user,
        () -> {
          if (!allExchanges) {
            Key key = new Key(vhost, user, which.getExchange());
            return draft.topicPermission(draft.topicPermissions.get(key), null);
          }
          Rows<TopicPermission> grants = draft.topicPermissions.under(vhost, user);
          grants.forEach(grant -> draft.topicPermission(grant, null));
          return grants.size() > 0 ? Replies.DELETED : Replies.UNCHANGED;
        });
  }

  private static TopologyReply between(
      Draft draft, String vhost, String user, Supplier<TopologyReply> decide) {
    return draft.users.get(user) == null
        ? Replies.missing(Labels.user(user))
        : VhostRules.within(draft, vhost, found -> decide.get());
  }
}
