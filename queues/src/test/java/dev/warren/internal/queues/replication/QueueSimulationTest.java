package dev.warren.internal.queues.replication;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class QueueSimulationTest {
  private static final int SEEDS = 100;

  @Test
  void nothingConfirmedIsLostAndTheQueueRecovers() {
    for (long seed = 0; seed < SEEDS; seed++) {
      assertThat(new QueueSimulation(seed).runNamingSeed(seed)).isPositive();
    }
  }

  @Test
  void aDiskThatOnlyPretendsToSyncIsCaught() {
    var simulation = new QueueSimulation(1);
    simulation.cluster.disks.values().forEach(disk -> disk.liesAboutSyncs = true);

    assertThatThrownBy(() -> simulation.runNamingSeed(1))
        .hasMessageContaining("has not synced the confirmed");
  }

  @Test
  void aSeedAlwaysPlaysOutTheSameWay() {
    List<List<String>> traces = List.of(new ArrayList<>(), new ArrayList<>());
    for (List<String> trace : traces) {
      var simulation = new QueueSimulation(7);
      simulation.cluster.trace = line -> trace.add(simulation.cluster.clock.now() + line);
      simulation.runNamingSeed(7);
    }

    assertThat(traces.get(0)).isNotEmpty().isEqualTo(traces.get(1));
  }
}
