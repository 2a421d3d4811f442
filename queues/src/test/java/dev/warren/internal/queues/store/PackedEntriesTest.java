package dev.warren.internal.queues.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PackedEntriesTest {
  private static Entry next(Random random, long sequence) {
    boolean wild = random.nextInt(4) == 0;
    int body = wild ? random.nextInt(1 << 29) : 1000;
    var entry =
        new Entry(
            sequence,
            wild ? random.nextLong() : Entry.NEVER,
            wild ? random.nextInt(256) : 0,
            body + (wild ? 17 + random.nextInt(1 << 17) : 30),
            body);
    entry.location = wild ? random.nextLong(Long.MAX_VALUE) : sequence * 1080;
    entry.returns = wild ? random.nextInt(Integer.MAX_VALUE) : 0;
    return entry;
  }

  private static List<Number> fieldsOf(Entry entry) {
    return List.of(
        entry.sequence,
        entry.expiresAtMillis,
        entry.priority,
        entry.messageBytes,
        entry.bodyBytes,
        entry.location,
        entry.returns);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5})
  void behavesAsAList(long seed) {
    var random = new Random(seed);
    var packed = new PackedEntries();
    var model = new ArrayDeque<Entry>();
    Consumer<Entry> expect =
        entry -> assertThat(fieldsOf(entry)).isEqualTo(fieldsOf(model.removeFirst()));
    long sequence = 0;
    for (int step = 0; step < 5000; step++) {
      int choice = random.nextInt(100);
      if (choice < 96) {
        sequence += 1 + random.nextInt(2);
        model.addLast(next(random, sequence));
        packed.add(model.getLast());
      } else if (choice < 97) {
        var front = new PackedEntries();
        List<Entry> entries =
            Stream.generate(() -> next(random, 0)).limit(random.nextInt(150)).toList();
        entries.forEach(front::add);
        packed.prepend(front);
        new ArrayDeque<>(entries).descendingIterator().forEachRemaining(model::addFirst);
      } else if (!packed.isEmpty()) {
        packed.takeChunk().forEach(expect);
      }
      assertThat(packed.size()).isEqualTo(model.size());
    }
    assertThat(packed.highestSequence()).isEqualTo(sequence);
    assertThat(packed.bodyBytes())
        .isEqualTo(model.stream().mapToLong(entry -> entry.bodyBytes).sum());
    packed.drainTo(expect);
    assertThat(model).isEmpty();
    assertThat(packed.bodyBytes()).isZero();
  }
}
