package dev.warren.internal.benchmarks.cluster;

import dev.warren.admin.v1.Binding;
import dev.warren.admin.v1.BindingRequest;
import dev.warren.admin.v1.ListExchangesRequest;
import dev.warren.admin.v1.TopologyServiceGrpc;
import dev.warren.internal.benchmarks.harness.TestProcesses;
import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import java.util.Locale;

/**
 * Times how long the metadata store takes to get over its leader's death, on three fresh processes.
 */
public final class FailoverBenchmark {
  private static final int ROUNDS = 3;

  private FailoverBenchmark() {}

  public static void main(String[] args) {
    try (TestCluster cluster = TestProcesses.plan(3).start()) {
      for (int round = 1; round <= ROUNDS; round++) {
        TestNode leader = cluster.leader();
        var survivor = TopologyServiceGrpc.newBlockingStub(cluster.followers().get(0).admin());
        survivor.listExchanges(ListExchangesRequest.getDefaultInstance());
        long killedNanos = System.nanoTime();
        leader.kill();
        // A read is an entry in the log that waits for no lease.
        survivor.listExchanges(ListExchangesRequest.getDefaultInstance());
        report("from SIGKILL of the leader to the next committed entry", killedNanos);
        var binding =
            Binding.newBuilder()
                .setVhost("/")
                .setSource("amq.direct")
                .setExchange("amq.fanout")
                .setRoutingKey("k" + round);
        survivor.bind(BindingRequest.newBuilder().setBinding(binding).build());
        report("from SIGKILL of the leader to the next acknowledged binding", killedNanos);
        leader.start().awaitServing();
      }
    }
  }

  private static void report(String what, long startNanos) {
    System.out.printf(Locale.ROOT, "%s: %.2f s%n", what, (System.nanoTime() - startNanos) / 1e9);
  }
}
