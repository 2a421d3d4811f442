package dev.warren.internal.cli.launch;

import dev.warren.internal.common.HostPort;
import dev.warren.internal.config.AuthKeys;
import dev.warren.internal.config.Configuration;
import dev.warren.internal.config.Keys;
import dev.warren.internal.config.ManagementKeys;
import dev.warren.internal.config.MessagingKeys;
import dev.warren.internal.config.PrometheusKeys;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** What {@code cluster up} prints once the cluster serves: its addresses, and what to try. */
final class Welcome {
  private final ClusterUp.Request request;
  private final Map<LocalNode, Configuration> nodes;
  private final List<Configuration> configs;

  Welcome(ClusterUp.Request request, Map<LocalNode, Configuration> nodes) {
    this.request = request;
    this.nodes = nodes;
    this.configs = List.copyOf(nodes.values());
  }

  List<String> lines() {
    List<String> lines = new ArrayList<>(List.of("The cluster is serving.", ""));
    lines.add(row("Node", "AMQP", "Console, HTTP API", "Admin API (gRPC)", "Cluster link", "Log"));
    nodes.forEach(
        (node, config) ->
            lines.add(
                row(
                    node.name(),
                    MessagingKeys.listeners(config).stream()
                        .map(HostPort::toString)
                        .findFirst()
                        .orElse("none"),
                    ManagementKeys.listener(config)
                        .map(address -> "http://" + address)
                        .orElse("none"),
                    config.get(Keys.ADMIN_LISTENER),
                    config.get(Keys.CLUSTER_LISTENER),
                    shown(node.logFile()))));
    nodes.forEach(
        (node, config) -> {
          MessagingKeys.tlsListeners(config)
              .forEach(
                  address -> lines.add("  " + node.name() + " has AMQP with TLS on " + address));
          config
              .get(AuthKeys.ADMIN_TLS_LISTENER)
              .ifPresent(
                  address ->
                      lines.add("  " + node.name() + " has the admin API with TLS on " + address));
        });
    List<String> metrics =
        configs.stream()
            .flatMap(config -> PrometheusKeys.listener(config).stream())
            .map(HostPort::toString)
            .toList();
    if (!metrics.isEmpty()) {
      lines.addAll(List.of("", "  Prometheus targets: " + String.join(", ", metrics)));
    }
    Path example = Path.of(System.getProperty("warren.home", ""), "examples", "definitions.json");
    lines.addAll(List.of("", "Try" + (request.detach() ? ":" : ", in another terminal:")));
    lines.add(clientCall(0, "import_definitions " + shellWord(shown(example))));
    lines.add(
        clientCall(
            1,
            "route orders order.created.eu --headers '{\"amount\":2500,\"tier\":\"new\"}' --explain"));
    lines.add(clientCall(1, "publish orders order.created.eu --body hello"));
    lines.add(clientCall(2, "get billing"));
    lines.add(clientCall(2, "cluster_status"));
    lines.add("");
    boolean defaultDir = request.dir().equals(Path.of(LocalCluster.DEFAULT_DIR));
    lines.add(
        request.detach()
            ? "Stop it with: "
                + command()
                + " cluster down"
                + (defaultDir ? "" : " --dir " + shellWord(request.dir().toString()))
            : "Ctrl-C stops it. The data is kept.");
    return lines;
  }

  private static String row(
      Object name, Object amqp, Object http, Object admin, Object link, Object log) {
    return "  %-6s%-18s%-24s%-18s%-18s%s".formatted(name, amqp, http, admin, link, log);
  }

  private String clientCall(int turn, String arguments) {
    HostPort admin = configs.get(turn % configs.size()).get(Keys.ADMIN_LISTENER);
    return "  "
        + command()
        + (admin.port() == Keys.ADMIN_PORT ? "" : " -n " + admin)
        + " "
        + arguments;
  }

  private static String command() {
    return shellWord(System.getProperty("warren.command", "warren"));
  }

  private static String shown(Path path) {
    Path here = Path.of("").toAbsolutePath();
    return (path.startsWith(here) ? here.relativize(path) : path).toString();
  }

  private static String shellWord(String text) {
    return text.matches("[\\w./@:+-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
  }
}
