package dev.warren.internal.queues.replication;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class QueueSimulationTest {
  private static final int SEEDS = Integer.getInteger("seeds", 50);
  private static final Long REPLAYED = Long.getLong("seed");

  @Test
  @Timeout(value = 1, unit = TimeUnit.DAYS) // For a long campaign; each seed bounds itself.
  void nothingConfirmedIsLostAndTheQueueRecovers() {
    long first = REPLAYED != null ? REPLAYED : Long.getLong("firstSeed", 0);
    for (long seed = first; seed < first + (REPLAYED != null ? 1 : SEEDS); seed++) {
      var simulation = new QueueSimulation(seed);
      if (REPLAYED != null) {
        simulation.cluster.trace =
            line -> System.out.println(simulation.cluster.clock.now() + " " + line);
      }
      assertThat(simulation.runNamingSeed(seed)).isPositive();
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
