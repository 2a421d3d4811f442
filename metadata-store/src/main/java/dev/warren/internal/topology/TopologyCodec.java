package dev.warren.internal.topology;

import dev.warren.internal.proto.topology.LimitsEdit;
import dev.warren.internal.proto.topology.StoredBinding;
import dev.warren.internal.proto.topology.StoredExchange;
import dev.warren.internal.proto.topology.StoredGlobalParameter;
import dev.warren.internal.proto.topology.StoredItem;
import dev.warren.internal.proto.topology.StoredParameter;
import dev.warren.internal.proto.topology.StoredPassword;
import dev.warren.internal.proto.topology.StoredPermission;
import dev.warren.internal.proto.topology.StoredPolicy;
import dev.warren.internal.proto.topology.StoredQueue;
import dev.warren.internal.proto.topology.StoredTopicPermission;
import dev.warren.internal.proto.topology.StoredUser;
import dev.warren.internal.proto.topology.StoredVhost;
import dev.warren.model.Binding;
import dev.warren.model.Destination;
import dev.warren.model.Exchange;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.pcollections.TreePMap;

/** Reads stored items. {@link Items} writes them. */
public final class TopologyCodec {
  private TopologyCodec() {}

  static Vhost edited(@Nullable Vhost before, StoredVhost edit) {
    Vhost base =
        before != null
            ? before
            : new Vhost(edit.getName(), "", List.of(), "", false, TreePMap.empty());
    return new Vhost(
        base.name(),
        edit.hasDescription() ? edit.getDescription() : base.description(),
        edit.hasTags() ? List.copyOf(edit.getTags().getNamesList()) : base.tags(),
        edit.hasDefaultQueueType() ? edit.getDefaultQueueType() : base.defaultQueueType(),
        edit.hasProtectedFromDeletion()
            ? edit.getProtectedFromDeletion()
            : base.protectedFromDeletion(),
        merged(base.limits(), edit.getLimitsMap()));
  }

  static User edited(@Nullable User before, StoredUser edit) {
    User base =
        before != null
            ? before
            : new User(edit.getName(), PasswordHash.NONE, List.of(), TreePMap.empty());
    return new User(
        base.name(),
        edit.hasPassword() ? password(edit.getPassword()) : base.password(),
        edit.hasTags() ? List.copyOf(edit.getTags().getNamesList()) : base.tags(),
        merged(base.limits(), edit.getLimitsMap()));
  }

  static SortedMap<String, Long> edited(SortedMap<String, Long> before, LimitsEdit edit) {
    return merged(edit.getReplace() ? TreePMap.empty() : before, edit.getLimitsMap());
  }

  static Permission permission(StoredPermission stored) {
    return new Permission(
        stored.getVhost(),
        stored.getUser(),
        stored.getConfigure(),
        stored.getWrite(),
        stored.getRead());
  }

  static TopicPermission topicPermission(StoredTopicPermission stored) {
    return new TopicPermission(
        stored.getVhost(),
        stored.getUser(),
        stored.getExchange(),
        stored.getWrite(),
        stored.getRead());
  }

  /** Takes the vhost's name apart from the item, so that the caller can share one string. */
  static Exchange exchange(String vhost, StoredExchange stored) {
    return new Exchange(
        vhost,
        stored.getName(),
        stored.getType(),
        stored.getDurable(),
        stored.getAutoDelete(),
        stored.getInternal(),
        FieldCodec.fromProto(stored.getArguments()));
  }

  static Queue queue(String vhost, StoredQueue stored) {
    return new Queue(
        vhost,
        stored.getName(),
        stored.getDurable(),
        stored.getAutoDelete(),
        FieldCodec.fromProto(stored.getArguments()),
        stored.getIncarnation(),
        Placement.of(stored.getPlacement()));
  }

  public static Binding binding(StoredBinding stored) {
    return binding(stored.getVhost(), stored.getSource(), stored);
  }

  static Binding binding(String vhost, String source, StoredBinding stored) {
    return new Binding(
        vhost,
        source,
        stored.getToExchange()
            ? Destination.exchange(stored.getDestination())
            : Destination.queue(stored.getDestination()),
        stored.getRoutingKey(),
        FieldCodec.fromProto(stored.getArguments()));
  }

  static Policy policy(StoredPolicy stored) {
    return new Policy(
        stored.getVhost(),
        stored.getName(),
        stored.getOperator(),
        stored.getPattern(),
        stored.getApplyTo(),
        stored.getPriority(),
        FieldCodec.fromProto(stored.getDefinition()));
  }

  static Parameter parameter(StoredParameter stored) {
    return new Parameter(
        stored.getVhost(),
        stored.getComponent(),
        stored.getName(),
        FieldCodec.fromProto(stored.getValue()));
  }

  static GlobalParameter globalParameter(StoredGlobalParameter stored) {
    return new GlobalParameter(stored.getName(), FieldCodec.fromProto(stored.getValue()));
  }

  static IllegalStateException unknownKind(StoredItem item) {
    return new IllegalStateException("a topology item cannot be of kind " + item.getKindCase());
  }

  private static PasswordHash password(StoredPassword stored) {
    return new PasswordHash(
        PasswordHash.Algorithm.valueOf(stored.getAlgorithm()), stored.getHash());
  }

  private static SortedMap<String, Long> merged(
      SortedMap<String, Long> before, Map<String, Long> edits) {
    SortedMap<String, Long> limits = new TreeMap<>(before);
    limits.putAll(edits);
    limits.values().removeIf(value -> value < 0);
    return Collections.unmodifiableSortedMap(limits);
  }
}
