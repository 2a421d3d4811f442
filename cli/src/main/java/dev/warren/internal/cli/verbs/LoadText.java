package dev.warren.internal.cli.verbs;

import dev.warren.admin.v1.Alarm;
import dev.warren.admin.v1.Listener;
import dev.warren.admin.v1.NodeLoad;
import dev.warren.internal.cli.output.Json;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Alarms and listeners, as status reports show them. */
final class LoadText {
  private LoadText() {}

  static List<String> alarms(List<Alarm> alarms) {
    return alarms.isEmpty() ? List.of("(none)") : alarms.stream().map(LoadText::alarm).toList();
  }

  static String alarm(Alarm alarm) {
    return (alarm.getResource().equals("disk") ? "Free disk space" : "Memory")
        + " alarm on node "
        + alarm.getNode();
  }

  static List<Map<String, @Nullable Object>> alarmObjects(List<Alarm> alarms) {
    return alarms.stream()
        .map(
            alarm ->
                Json.object(
                    "type",
                    "resource_limit",
                    "resource",
                    alarm.getResource(),
                    "node",
                    alarm.getNode()))
        .toList();
  }

  static List<String> listeners(NodeLoad load) {
    return load.getListenersList().stream()
        .map(
            each ->
                "Interface: %s, port: %d, protocol: %s, purpose: %s"
                    .formatted(each.getHost(), each.getPort(), each.getProtocol(), purpose(each)))
        .toList();
  }

  static List<Map<String, @Nullable Object>> listenerObjects(NodeLoad load) {
    return load.getListenersList().stream()
        .map(
            each ->
                Json.object(
                    "node",
                    load.getNode(),
                    "protocol",
                    each.getProtocol(),
                    "interface",
                    each.getHost(),
                    "port",
                    each.getPort(),
                    "purpose",
                    purpose(each)))
        .toList();
  }

  private static String purpose(Listener listener) {
    return switch (listener.getProtocol()) {
      case "amqp" -> "AMQP 0-9-1";
      case "amqp/ssl" -> "AMQP 0-9-1 over TLS";
      case "admin/ssl" -> "gRPC admin API over TLS";
      case "admin" -> "admin API (gRPC)";
      case "clustering" -> "inter-node communication";
      default -> listener.getProtocol();
    };
  }
}
