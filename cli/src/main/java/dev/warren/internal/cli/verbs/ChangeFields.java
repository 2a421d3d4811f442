package dev.warren.internal.cli.verbs;

import dev.warren.admin.v1.Binding;
import dev.warren.admin.v1.Change;
import dev.warren.admin.v1.Exchange;
import dev.warren.admin.v1.GlobalParameter;
import dev.warren.admin.v1.Parameter;
import dev.warren.admin.v1.Permission;
import dev.warren.admin.v1.Policy;
import dev.warren.admin.v1.Queue;
import dev.warren.admin.v1.TopicPermission;
import dev.warren.admin.v1.User;
import dev.warren.admin.v1.Vhost;
import dev.warren.internal.cli.output.Json;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The subject of a change, with the field names of a definitions file. */
final class ChangeFields {
  private ChangeFields() {}

  static Map<String, @Nullable Object> of(Change change) {
    return switch (change.getSubjectCase()) {
      case VHOST -> of(change.getVhost());
      case USER -> of(change.getUser());
      case PERMISSION -> of(change.getPermission());
      case TOPIC_PERMISSION -> of(change.getTopicPermission());
      case EXCHANGE -> of(change.getExchange());
      case QUEUE -> of(change.getQueue());
      case BINDING -> of(change.getBinding());
      case POLICY -> of(change.getPolicy());
      case PARAMETER -> of(change.getParameter());
      case GLOBAL_PARAMETER -> of(change.getGlobalParameter());
      case SUBJECT_NOT_SET -> Json.object();
    };
  }

  private static Map<String, @Nullable Object> of(Vhost vhost) {
    return Json.object(
        "name", vhost.getName(),
        "description", vhost.getDescription(),
        "tags", vhost.getTagsList(),
        "default_queue_type", vhost.getDefaultQueueType(),
        "protected_from_deletion", vhost.getProtectedFromDeletion(),
        "limits", vhost.getLimits());
  }

  private static Map<String, @Nullable Object> of(User user) {
    return Json.object(
        "name", user.getName(),
        "tags", user.getTagsList(),
        "has_password", user.getHasPassword(),
        "limits", user.getLimits());
  }

  private static Map<String, @Nullable Object> of(Permission permission) {
    return Json.object(
        "vhost", permission.getVhost(),
        "user", permission.getUser(),
        "configure", permission.getConfigure(),
        "write", permission.getWrite(),
        "read", permission.getRead());
  }

  private static Map<String, @Nullable Object> of(TopicPermission permission) {
    return Json.object(
        "vhost", permission.getVhost(),
        "user", permission.getUser(),
        "exchange", permission.getExchange(),
        "write", permission.getWrite(),
        "read", permission.getRead());
  }

  private static Map<String, @Nullable Object> of(Exchange exchange) {
    return Json.object(
        "vhost", exchange.getVhost(),
        "name", exchange.getName(),
        "type", exchange.getType(),
        "durable", exchange.getDurable(),
        "auto_delete", exchange.getAutoDelete(),
        "internal", exchange.getInternal(),
        "arguments", exchange.getArguments());
  }

  private static Map<String, @Nullable Object> of(Queue queue) {
    return Json.object(
        "vhost", queue.getVhost(),
        "name", queue.getName(),
        "durable", queue.getDurable(),
        "auto_delete", queue.getAutoDelete(),
        "arguments", queue.getArguments());
  }

  private static Map<String, @Nullable Object> of(Binding binding) {
    return Json.object(
        "vhost", binding.getVhost(),
        "source", binding.getSource(),
        "destination", BindingVerbs.destinationName(binding),
        "destination_type", BindingVerbs.destinationKind(binding),
        "routing_key", binding.getRoutingKey(),
        "arguments", binding.getArguments());
  }

  private static Map<String, @Nullable Object> of(Policy policy) {
    return Json.object(
        "vhost", policy.getVhost(),
        "name", policy.getName(),
        "operator", policy.getOperator(),
        "pattern", policy.getPattern(),
        "apply-to", policy.getApplyTo(),
        "priority", policy.getPriority(),
        "definition", policy.getDefinition());
  }

  private static Map<String, @Nullable Object> of(Parameter parameter) {
    return Json.object(
        "vhost", parameter.getVhost(),
        "component", parameter.getComponent(),
        "name", parameter.getName(),
        "value", parameter.getValue());
  }

  private static Map<String, @Nullable Object> of(GlobalParameter parameter) {
    return Json.object("name", parameter.getName(), "value", parameter.getValue());
  }
}
