package dev.warren.internal.queues;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class NumberedItemsTest {
  static LongStream seeds() {
    return LongStream.range(0, 20);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void behavesAsASortedMap(long seed) {
    var random = new Random(seed);
    var items = new NumberedItems<Long>();
    var model = new TreeMap<Long, Long>();
    List<Long> removed = new ArrayList<>();
    int addShare = 30 + random.nextInt(40);
    long last = 0;
    for (int step = 0; step < 8000; step++) {
      int choice = random.nextInt(100);
      long near = last + 2 - random.nextInt(random.nextBoolean() ? 5 : 3000);
      if (choice < addShare) {
        assertThat(items.add(++last)).isEqualTo(last);
        model.put(last, last);
      } else if (choice < addShare + 10) {
        assertThat(items.skip()).isEqualTo(++last);
      } else if (choice < 97) {
        assertThat(items.get(near)).isEqualTo(model.get(near));
        if (model.containsKey(near)) {
          removed.add(near);
        }
        assertThat(items.remove(near)).isEqualTo(model.remove(near));
      } else if (choice < 99 && !removed.isEmpty()) {
        long number = removed.remove(random.nextInt(removed.size()));
        items.restore(number, number);
        model.put(number, number);
      } else if (random.nextInt(10) == 0) {
        List<Long> taken = new ArrayList<>();
        items.removeUpTo(near, taken::add);
        assertThat(taken).isEqualTo(List.copyOf(model.headMap(near, true).values()));
        model.headMap(near, true).clear();
      }
      assertThat(items.size()).isEqualTo(model.size());
    }
    List<Long> rest = new ArrayList<>();
    items.forEach(rest::add);
    assertThat(rest).isEqualTo(List.copyOf(model.values()));
  }
}
