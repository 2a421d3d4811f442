package dev.warren.internal.cli.launch;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.command.Terminal;
import dev.warren.internal.cli.output.Format;
import dev.warren.internal.cli.output.Output;
import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.common.UserText;
import dev.warren.internal.config.ConfSource;
import dev.warren.internal.config.Configuration;
import dev.warren.internal.config.Key;
import dev.warren.internal.config.Keys;
import dev.warren.internal.config.ManagementKeys;
import dev.warren.internal.config.MessagingKeys;
import dev.warren.internal.config.PrometheusKeys;
import java.io.IOException;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One run of {@code cluster up}. If it fails, it leaves no node running that it started. */
final class ClusterUp {
  private static final Duration POLL_INTERVAL = Duration.ofMillis(100);
  private static final Duration WATCH_INTERVAL = Duration.ofMillis(300);

  /** The command line. What is null was not given. */
  record Request(
      Path dir,
      @Nullable Integer nodes,
      @Nullable Integer portOffset,
      @Nullable Path configFile,
      boolean detach,
      Duration timeout,
      boolean quiet) {}

  private final Request request;
  private final Terminal terminal;
  private final Output output;
  private final StopSignal stop;
  private final Map<LocalNode, Configuration> nodes = new LinkedHashMap<>();
  private final Map<LocalNode, Process> started = new LinkedHashMap<>();

  ClusterUp(Request request, Terminal terminal, StopSignal stop) {
    this.request = request;
    this.terminal = terminal;
    this.output = new Output(terminal, Format.TABLE, request.quiet(), false);
    this.stop = stop;
  }

  int run() throws IOException {
    Layout ifNew = Layout.standard().with(request.nodes(), request.portOffset());
    LocalCluster cluster = LocalCluster.in(request.dir());
    if (!cluster.exclusively(() -> start(cluster, ifNew))) {
      terminal.err().println("Error: interrupted before the cluster served");
      return ExitCode.UNAVAILABLE;
    }
    new Welcome(request, nodes).lines().forEach(line -> output.banner("%s", line));
    return request.detach() ? ExitCode.OK : watch(cluster);
  }

  /** Returns false if it was asked to stop first. */
  private boolean start(LocalCluster cluster, Layout ifNew) throws IOException {
    Optional<Layout> saved = cluster.layout();
    Layout layout = saved.orElse(ifNew);
    if (!layout.with(request.nodes(), request.portOffset()).equals(layout)) {
      throw new CliException(
          ExitCode.USAGE,
          "the cluster in %s was made with --nodes %s --port-offset %s"
              .formatted(
                  UserText.quote(request.dir().toString()), layout.nodes(), layout.portOffset()),
          "Leave those options out, or choose another --dir.");
    }
    if (saved.isEmpty()) {
      cluster.create(layout);
    }
    boolean serving = false;
    try {
      configure(cluster.nodes(layout), layout);
      launchThoseDown();
      serving = awaitServing();
    } finally {
      if (!serving) {
        stopStarted();
        if (saved.isEmpty()) {
          cluster.discard(layout);
        }
      }
    }
    return serving;
  }

  private void configure(List<LocalNode> all, Layout layout) throws IOException {
    Path file = request.configFile();
    NodeConf conf =
        new NodeConf(
            layout, file == null ? ConfSource.of(Map.of()) : ConfigFile.read(file), terminal.env());
    output.warnings(conf.review(all.get(0)));
    for (LocalNode node : all) {
      boolean changed = (file != null || Files.notExists(node.confFile())) && conf.write(node);
      if (changed && node.process().isPresent()) {
        output.warnings(
            List.of(node.name() + " is running, and takes the new settings at its next start"));
      }
      nodes.put(node, ConfigFile.load(node.confFile(), terminal));
    }
  }

  private void launchThoseDown() throws IOException {
    List<LocalNode> down =
        nodes.keySet().stream().filter(node -> node.process().isEmpty()).toList();
    for (LocalNode node : down) {
      Configuration config = requireNonNull(nodes.get(node));
      for (Key<HostPort> listener : List.of(Keys.ADMIN_LISTENER, Keys.CLUSTER_LISTENER)) {
        requireFree(node, config.get(listener), listener.name());
      }
      ManagementKeys.listener(config)
          .ifPresent(address -> requireFree(node, address, ManagementKeys.PORT.name()));
      PrometheusKeys.listener(config)
          .ifPresent(address -> requireFree(node, address, PrometheusKeys.PORT.name()));
      MessagingKeys.listeners(config)
          .forEach(address -> requireFree(node, address, "listeners.tcp"));
    }
    output.banner(
        "%s",
        down.isEmpty() ? "Every node is running already." : "Starting " + names(down) + " ...");
    NodeCommand command = new NodeCommand(terminal.env(), nodes.size(), request.detach());
    for (LocalNode node : down) {
      started.put(node, node.launch(command));
    }
  }

  /** Also keeps another cluster's node on the same port from being taken for this one. */
  private void requireFree(LocalNode node, HostPort address, String listener) {
    try (ServerSocket socket = new ServerSocket()) {
      socket.bind(address.resolve());
    } catch (IOException e) {
      throw new CliException(
          ExitCode.UNAVAILABLE,
          "%s cannot listen on %s (%s): %s"
              .formatted(node.name(), address, listener, Futures.describe(e)),
          "Stop what holds that port, or make a new cluster with another --port-offset.");
    }
  }

  private boolean awaitServing() throws IOException {
    Logging.silence();
    Deadline deadline = Deadline.after(request.timeout());
    Map<LocalNode, HealthProbe> probes = new LinkedHashMap<>();
    nodes.forEach(
        (node, config) -> probes.put(node, new HealthProbe(config.get(Keys.ADMIN_LISTENER))));
    try {
      while (!stop.await(POLL_INTERVAL)) {
        List<LocalNode> waiting =
            probes.entrySet().stream()
                .filter(probe -> !probe.getValue().isServing())
                .map(Map.Entry::getKey)
                .toList();
        for (LocalNode node : nodes.keySet()) {
          // Ctrl-C reaches the nodes too, and then their end is no failure.
          if (!isRunning(node) && !stop.await(POLL_INTERVAL)) {
            throw new CliException(
                ExitCode.UNAVAILABLE, howItEnded(node), "Its log is " + node.logFile() + ".");
          }
        }
        if (waiting.isEmpty()) {
          return true;
        }
        if (deadline.hasPassed()) {
          throw timedOut(waiting, probes);
        }
      }
      return false;
    } finally {
      probes.values().forEach(HealthProbe::close);
    }
  }

  private CliException timedOut(List<LocalNode> waiting, Map<LocalNode, HealthProbe> probes) {
    var account =
        new StringBuilder(
            names(waiting) + " did not serve within " + request.timeout().toSeconds() + " s");
    for (LocalNode node : waiting) {
      requireNonNull(probes.get(node))
          .obstacle(node.dataDir())
          .ifPresent(
              obstacle -> account.append('\n').append(node.name()).append(": ").append(obstacle));
    }
    return new CliException(
        ExitCode.TIME_OUT,
        account.toString(),
        "See " + waiting.get(0).logFile() + ", or allow longer with --timeout.");
  }

  private void stopStarted() throws IOException {
    Map<String, ProcessHandle> processes = new LinkedHashMap<>();
    started.forEach((node, process) -> processes.put(node.name(), process.toHandle()));
    output.warnings(Processes.stop(processes));
    for (LocalNode node : started.keySet()) {
      node.forgetProcess();
    }
  }

  /**
   * Reports nodes that end, and carries on while any runs: killing one is what a local cluster is
   * for.
   */
  private int watch(LocalCluster cluster) throws IOException {
    Set<LocalNode> up = new HashSet<>(nodes.keySet());
    while (!up.isEmpty()) {
      if (stop.await(WATCH_INTERVAL)) {
        cluster.stop(output);
        return ExitCode.OK;
      }
      for (LocalNode node : nodes.keySet()) {
        if (isRunning(node)) {
          up.add(node);
        } else if (up.remove(node)) {
          Terminal.escapeLines(howItEnded(node)).lines().forEach(output::progress);
        }
      }
    }
    boolean clean = started.values().stream().allMatch(process -> process.exitValue() == 0);
    return clean ? ExitCode.OK : ExitCode.UNAVAILABLE;
  }

  private boolean isRunning(LocalNode node) {
    Process child = started.get(node);
    return (child != null && child.isAlive()) || node.process().isPresent();
  }

  private String howItEnded(LocalNode node) throws IOException {
    Process child = started.get(node);
    String reason = node.lastWords();
    return node.name()
        + " has ended"
        + (child == null || child.exitValue() == 0 ? "" : " with exit code " + child.exitValue())
        + (reason.isEmpty() ? "" : ": " + reason);
  }

  private static String names(List<LocalNode> some) {
    return some.stream().map(LocalNode::name).collect(Collectors.joining(", "));
  }
}
