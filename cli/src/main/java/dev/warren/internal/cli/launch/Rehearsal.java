package dev.warren.internal.cli.launch;

import dev.warren.internal.cli.Main;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.config.Configuration;
import dev.warren.internal.server.Node;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Runs a node and some client verbs once, in the given scratch folder. bin/warren records which
 * classes this loads and archives them, so that later JVMs start faster.
 */
public final class Rehearsal {
  private static final Duration READY_TIMEOUT = Duration.ofMinutes(1);

  private Rehearsal() {}

  public static void main(String[] args) throws Exception {
    Path scratch = Path.of(args[0]);
    Path file =
        Files.writeString(
            scratch.resolve("warren.conf"),
            "data_dir = data\nlisteners.tcp.1 = 0\nadmin.listener = 0\ncluster.listener = 0\n");
    Configuration config = Configuration.load(file);
    Logging logging = Logging.configure(config);
    call("help");
    call("check_config", file.toString());
    try (Node node = logging.startNode()) {
      node.ready().get(READY_TIMEOUT.toSeconds(), TimeUnit.SECONDS);
      HostPort admin = node.adminAddress();
      try (HealthProbe probe = new HealthProbe(admin)) {
        probe.isServing();
      }
      String export = scratch.resolve("definitions.json").toString();
      for (List<String> verb :
          List.of(
              List.of("declare_queue", "q", "--arguments", "{\"a\":1}"),
              List.of("bind", "amq.topic", "q", "--key", "#"),
              List.of("route", "amq.topic", "k", "--explain"),
              List.of("publish", "amq.topic", "k", "--body", "b"),
              List.of("get", "q"),
              List.of("list_connections"),
              List.of("list_queues"),
              List.of("list_bindings", "--formatter", "json"),
              List.of("export_definitions", export),
              List.of("import_definitions", export),
              List.of("cluster_status"))) {
        call(
            Stream.concat(verb.stream(), Stream.of("-n", admin.toString())).toArray(String[]::new));
      }
      AmqpRehearsal.run(node.amqpAddresses().get(0), "q");
    }
  }

  private static void call(String... args) {
    int code =
        Main.run(
            List.of(args),
            Map.of(),
            InputStream.nullInputStream(),
            OutputStream.nullOutputStream(),
            System.err);
    if (code != ExitCode.OK) {
      throw new IllegalStateException(args[0] + " ended with exit code " + code);
    }
  }
}
