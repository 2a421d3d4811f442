package dev.warren.internal.admin;

import dev.warren.admin.v1.Alarm;
import dev.warren.admin.v1.AppliedPolicies;
import dev.warren.admin.v1.Binding;
import dev.warren.admin.v1.Effect;
import dev.warren.admin.v1.Exchange;
import dev.warren.admin.v1.GlobalParameter;
import dev.warren.admin.v1.Limits;
import dev.warren.admin.v1.Member;
import dev.warren.admin.v1.NodeLoad;
import dev.warren.admin.v1.Parameter;
import dev.warren.admin.v1.Permission;
import dev.warren.admin.v1.Policy;
import dev.warren.admin.v1.Queue;
import dev.warren.admin.v1.TopicPermission;
import dev.warren.admin.v1.User;
import dev.warren.admin.v1.Vhost;
import dev.warren.admin.v1.WriteResult;
import dev.warren.internal.broker.Done;
import dev.warren.internal.broker.Governed;
import dev.warren.internal.broker.messaging.Alarms;
import dev.warren.internal.membership.MemberStatus;
import dev.warren.internal.topology.FieldCodec;
import dev.warren.model.Destination;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.types.v1.Fields.Table;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The broker's values as the API's messages. */
final class ToApi {
  private ToApi() {}

  static WriteResult result(Done done) {
    return WriteResult.newBuilder()
        .setIndex(done.index())
        .addAllWarnings(done.warnings())
        .setEffect(
            switch (done.effect()) {
              case CREATED -> Effect.EFFECT_CREATED;
              case UPDATED -> Effect.EFFECT_UPDATED;
              case UNCHANGED -> Effect.EFFECT_UNCHANGED;
              case DELETED -> Effect.EFFECT_DELETED;
            })
        .build();
  }

  static Vhost vhost(dev.warren.internal.topology.Vhost vhost) {
    return Vhost.newBuilder()
        .setName(vhost.name())
        .setDescription(vhost.description())
        .addAllTags(vhost.tags())
        .setDefaultQueueType(vhost.defaultQueueType())
        .setProtectedFromDeletion(vhost.protectedFromDeletion())
        .setLimits(integers(vhost.limits()))
        .build();
  }

  static User user(dev.warren.internal.topology.User user) {
    return User.newBuilder()
        .setName(user.name())
        .addAllTags(user.tags())
        .setHasPassword(user.password().isSet())
        .setLimits(integers(user.limits()))
        .build();
  }

  static Limits limits(String owner, Map<String, Long> limits) {
    return Limits.newBuilder().setOwner(owner).setValues(integers(limits)).build();
  }

  static Permission permission(dev.warren.internal.topology.Permission grant) {
    return Permission.newBuilder()
        .setVhost(grant.vhost())
        .setUser(grant.user())
        .setConfigure(grant.configure())
        .setWrite(grant.write())
        .setRead(grant.read())
        .build();
  }

  static TopicPermission topicPermission(dev.warren.internal.topology.TopicPermission grant) {
    return TopicPermission.newBuilder()
        .setVhost(grant.vhost())
        .setUser(grant.user())
        .setExchange(grant.exchange())
        .setWrite(grant.write())
        .setRead(grant.read())
        .build();
  }

  static Policy policy(dev.warren.internal.topology.Policy policy) {
    return Policy.newBuilder()
        .setVhost(policy.vhost())
        .setName(policy.name())
        .setOperator(policy.operator())
        .setPattern(policy.pattern())
        .setApplyTo(policy.applyTo())
        .setPriority(policy.priority())
        .setDefinition(FieldCodec.toProto(policy.definition()))
        .build();
  }

  static Parameter parameter(dev.warren.internal.topology.Parameter parameter) {
    return Parameter.newBuilder()
        .setVhost(parameter.vhost())
        .setComponent(parameter.component())
        .setName(parameter.name())
        .setValue(FieldCodec.toProto(parameter.value()))
        .build();
  }

  static GlobalParameter globalParameter(dev.warren.internal.topology.GlobalParameter parameter) {
    return GlobalParameter.newBuilder()
        .setName(parameter.name())
        .setValue(FieldCodec.toProto(parameter.value()))
        .build();
  }

  static Exchange exchange(dev.warren.model.Exchange exchange) {
    return Exchange.newBuilder()
        .setVhost(exchange.vhost())
        .setName(exchange.name())
        .setType(exchange.type())
        .setDurable(exchange.durable())
        .setAutoDelete(exchange.autoDelete())
        .setInternal(exchange.internal())
        .setArguments(FieldCodec.toProto(exchange.arguments()))
        .build();
  }

  static Queue queue(dev.warren.internal.topology.Queue queue) {
    return Queue.newBuilder()
        .setVhost(queue.vhost())
        .setName(queue.name())
        .setDurable(queue.durable())
        .setAutoDelete(queue.autoDelete())
        .setArguments(FieldCodec.toProto(queue.arguments()))
        .build();
  }

  static Binding binding(dev.warren.model.Binding binding) {
    Binding.Builder message =
        Binding.newBuilder()
            .setVhost(binding.vhost())
            .setSource(binding.source())
            .setRoutingKey(binding.routingKey())
            .setArguments(FieldCodec.toProto(binding.arguments()));
    Destination destination = binding.destination();
    return switch (destination.kind()) {
      case QUEUE -> message.setQueue(destination.name()).build();
      case EXCHANGE -> message.setExchange(destination.name()).build();
    };
  }

  static AppliedPolicies policies(Governed<?> governed) {
    return AppliedPolicies.newBuilder()
        .setPolicy(governed.policy())
        .setOperatorPolicy(governed.operatorPolicy())
        .setDefinition(FieldCodec.toProto(governed.definition()))
        .build();
  }

  static Member member(MemberStatus member) {
    return Member.newBuilder()
        .setName(member.name())
        .setAddress(member.address().toString())
        .setState(word(member.phase()))
        .setDetail(member.detail())
        .setReachable(member.isReachable())
        .setRunning(member.isRunning())
        .setServing(member.isServing())
        .setAppliedIndex(Math.max(0, member.appliedIndex()))
        .setVersion(member.release())
        .build();
  }

  static NodeLoad load(FieldTable facts) {
    return FactMessages.fill(NodeLoad.newBuilder(), facts).build();
  }

  static List<Alarm> alarms(List<Alarms.Alarm> alarms) {
    return alarms.stream()
        .map(
            alarm -> Alarm.newBuilder().setNode(alarm.node()).setResource(alarm.resource()).build())
        .toList();
  }

  static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  private static Table integers(Map<String, Long> values) {
    Map<String, FieldValue> fields = new HashMap<>();
    values.forEach((name, value) -> fields.put(name, FieldValue.of(value)));
    return FieldCodec.toProto(FieldTable.copyOf(fields));
  }
}
