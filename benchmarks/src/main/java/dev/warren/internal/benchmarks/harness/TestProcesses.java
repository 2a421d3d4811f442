package dev.warren.internal.benchmarks.harness;

import dev.warren.internal.cli.launch.ServerJvm;
import dev.warren.testcluster.TestCluster;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * For benchmarks that inject faults: a test cluster with the JVM options that nodes are shipped
 * with.
 */
public final class TestProcesses {
  private TestProcesses() {}

  public static TestCluster.Builder plan(int nodes) {
    List<String> options = new ArrayList<>(ServerJvm.options(nodes));
    Stream.of(System.getenv().getOrDefault("WARREN_JAVA_OPTS", "").split("\\s+", -1))
        .filter(option -> !option.isEmpty())
        .forEach(options::add);
    return TestCluster.builder().nodes(nodes).processes(options);
  }
}
