package dev.warren.internal.benchmarks.messaging;

import dev.warren.internal.cli.launch.ServerJvm;
import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * Runs each workload on fresh Warren processes, and then on a peer. Each argument is a workload's
 * name (by default all), the AMQP URI of one of the peer's nodes, or the process id of one.
 */
public final class ThroughputBenchmark {
  private ThroughputBenchmark() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    List<String> peer = new ArrayList<>();
    List<ProcessHandle> peerProcesses = new ArrayList<>();
    List<Workload> workloads = new ArrayList<>();
    for (String argument : args) {
      if (argument.startsWith("amqp")) {
        peer.add(argument);
      } else if (argument.matches("[0-9]+")) {
        peerProcesses.add(ProcessHandle.of(Long.parseLong(argument)).orElseThrow());
      } else if (!argument.equals("true")) {
        workloads.add(Workload.valueOf(argument.toUpperCase(Locale.ROOT)));
      }
    }
    for (Workload workload : workloads.isEmpty() ? List.of(Workload.values()) : workloads) {
      System.out.println(workload.title);
      Workload.Result ours = runOnWarren(workload);
      print("Warren", ours);
      if (peer.size() >= workload.nodes) {
        Workload.Result theirs = workload.run(peer, peerProcesses);
        print("Peer", theirs);
        System.out.printf(Locale.ROOT, "  Ratio   %.1f%n", ours.median() / theirs.median());
      }
    }
  }

  private static Workload.Result runOnWarren(Workload workload)
      throws IOException, InterruptedException {
    try (TestCluster cluster = shipped(workload.nodes)) {
      return workload.run(
          cluster.nodes().stream().map(TestNode::amqpUri).toList(),
          ProcessHandle.current().children().toList());
    }
  }

  /** Fresh processes with the options that they are shipped with. */
  static TestCluster shipped(int nodes) {
    return plan(nodes).start();
  }

  static TestCluster.Builder plan(int nodes) {
    List<String> options = new ArrayList<>(ServerJvm.options(nodes));
    Stream.of(System.getenv().getOrDefault("WARREN_JAVA_OPTS", "").split("\\s+"))
        .filter(option -> !option.isEmpty())
        .forEach(options::add);
    return TestCluster.builder().nodes(nodes).processes(options);
  }

  private static void print(String who, Workload.Result result) {
    List<Double> rates = result.rates();
    System.out.printf(
        Locale.ROOT,
        "  %-7s %,.0f/s (%,.0f to %,.0f)",
        who,
        result.median(),
        rates.get(0),
        rates.get(rates.size() - 1));
    if (result.microsPerMessage() > 0) {
      System.out.printf(
          Locale.ROOT, ", %.1f us of processor time a message", result.microsPerMessage());
    }
    System.out.println();
  }
}
