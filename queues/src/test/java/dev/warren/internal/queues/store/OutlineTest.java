package dev.warren.internal.queues.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OutlineTest {
  private static Entry entry(long sequence, int returns) {
    var entry = new Entry(sequence, Long.MAX_VALUE, 0, 20, 10);
    entry.returns = returns;
    return entry;
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5})
  void namesEachEntryOnceAndChangesNothing(long seed) {
    var random = new Random(seed);
    var set = new EntrySet();
    var expected = new TreeMap<Long, Integer>();
    for (long sequence = 1; sequence < 5000; sequence += random.nextInt(200) == 0 ? 3 : 1) {
      expected.put(sequence, random.nextInt(300) == 0 ? 2 : 0);
      set.add(entry(sequence, expected.get(sequence)));
    }
    for (int i = 0; i < 20; i++) {
      long sequence = random.nextInt(400);
      assertThat(set.remove(sequence) != null).isEqualTo(expected.remove(sequence) != null);
    }

    List<Map.Entry<Long, Integer>> outlined = new ArrayList<>();
    for (Stretch stretch : set.outline()) {
      for (long sequence = stretch.from(); sequence < stretch.to(); sequence++) {
        outlined.add(Map.entry(sequence, stretch.returns()));
      }
    }
    assertThat(outlined).isEqualTo(List.copyOf(expected.entrySet()));
    List<Long> drained = new ArrayList<>();
    set.drain().forEachRemaining(entry -> drained.add(entry.sequence));
    assertThat(drained).isEqualTo(List.copyOf(expected.keySet()));
  }

  @Test
  void aBacklogIsOneStretchAndScatteredEntriesHaveNoOutline() {
    var backlog = new EntrySet();
    var scattered = new EntrySet();
    for (long sequence = 1; sequence <= 30_000; sequence++) {
      backlog.add(entry(sequence, 0));
      scattered.add(entry(2 * sequence, 0));
    }
    assertThat(backlog.outline()).containsExactly(new Stretch(1, 30_001, 0));
    assertThat(scattered.outline()).isNull();
  }
}
