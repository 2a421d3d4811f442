package dev.warren.internal.queues.log;

import static dev.warren.internal.queues.log.LogFixture.files;
import static dev.warren.internal.queues.log.LogFixture.message;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.warren.internal.queues.store.Entry;
import dev.warren.internal.queues.store.PackedEntries;
import dev.warren.internal.queues.store.PackedMessage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MessageLogTest {
  private static final int QUEUES = 3;
  private static final int SEGMENT_BYTES = 64 << 10;

  private record Held(Entry entry, String body, boolean durable) {}

  @TempDir Path folder;

  private LogFixture open() {
    return new LogFixture(folder, SEGMENT_BYTES, Duration.ZERO);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void behavesAsListsOfMessagesThroughCompactionsAndRestarts(long seed) {
    var random = new Random(seed);
    List<List<Held>> model = Stream.<List<Held>>generate(ArrayList::new).limit(QUEUES).toList();
    long sequence = 0;
    for (int run = 0; run < 4; run++) {
      try (LogFixture disk = open()) {
        for (int queue = 0; queue < QUEUES; queue++) {
          recover(disk, queue, model.get(queue));
        }
        for (int step = 0; step < 200; step++) {
          String body =
              ++sequence + "x".repeat(random.nextInt(random.nextInt(50) == 0 ? 300_000 : 3000));
          PackedMessage shared = message(body);
          for (int queue = 0; queue < QUEUES; queue++) {
            boolean durable = random.nextInt(4) > 0;
            if (random.nextBoolean()) {
              model
                  .get(queue)
                  .add(new Held(disk.append(queue, sequence, shared, durable), body, durable));
            }
          }
        }
        for (int queue = 0; queue < QUEUES; queue++) {
          List<Held> held = model.get(queue);
          for (int left = held.size() * 4 / 5; left > 0; left--) {
            disk.log.release(queue, held.remove(random.nextInt(held.size())).entry());
          }
          expect(disk, held);
        }
        await().pollInterval(Duration.ofMillis(10)).until(() -> disk.count("compactions") > 0);
        model.forEach(held -> expect(disk, held));
        assertThat(disk.count("damage")).isZero();
      }
    }
  }

  private static void recover(LogFixture disk, int queue, List<Held> held) {
    held.removeIf(each -> !each.durable());
    List<Entry> found = disk.recovered(queue);
    assertThat(found.stream().map(entry -> entry.sequence).toList())
        .isEqualTo(held.stream().map(each -> each.entry().sequence).toList());
    Iterator<Entry> entries = found.iterator();
    held.replaceAll(each -> new Held(entries.next(), each.body(), true));
    expect(disk, held);
  }

  private static void expect(LogFixture disk, List<Held> held) {
    assertThat(disk.read(held.stream().map(Held::entry).toList()))
        .isEqualTo(held.stream().map(Held::body).toList());
  }

  @Test
  void aSharedBodyIsStoredOnceAndOutlivesTheQueueThatStoredIt() throws IOException {
    String body = "s".repeat(2000);
    try (LogFixture disk = open()) {
      PackedMessage shared = message(body);
      Entry first = disk.append(1, 1, shared, true);
      disk.append(2, 1, shared, true);
      Entry filler = disk.append(3, 1, message("f".repeat(SEGMENT_BYTES)), true);
      disk.append(3, 2, message("in the next segment"), true);
      disk.log.release(1, first);
      disk.log.release(3, filler);
      disk.sync();
      await().until(() -> disk.count("compactions") > 0);
    }
    assertThat(Files.size(files(folder, Segment.RECORDS).get(0))).isBetween(2000L, 2200L);
    try (LogFixture disk = open()) {
      assertThat(disk.log.recoveredQueues()).containsExactlyInAnyOrder(2L, 3L);
      assertThat(disk.read(disk.recovered(2))).containsExactly(body);
    }
  }

  /** Each queue takes the whole batch before the next does, with or without others' traffic. */
  @ParameterizedTest
  @CsvSource({
    "1, 100000, false",
    "1, 100000, true",
    "2, 40000, false",
    "30, 10000, false",
    "30, 10000, true"
  })
  void aFanOutThatFillsSegmentsIsStoredAtMostTwice(int messages, int bodyBytes, boolean traffic)
      throws IOException {
    int queues = 20;
    List<String> bodies =
        IntStream.range(0, messages).mapToObj(n -> n + "b".repeat(bodyBytes)).toList();
    List<PackedMessage> batch = bodies.stream().map(LogFixture::message).toList();
    try (LogFixture disk = open()) {
      for (int queue = 1; queue <= queues; queue++) {
        for (int n = 0; n < messages; n++) {
          disk.append(queue, n + 1, batch.get(n), true);
        }
        if (traffic) {
          disk.append(0, queue, message("between"), true);
        }
      }
      disk.sync();
      assertThat(disk.count("written")).isLessThan(2L * messages * (bodyBytes + 100 * queues));
    }
    try (LogFixture disk = open()) {
      for (int queue = 1; queue <= queues; queue++) {
        assertThat(disk.read(disk.recovered(queue))).isEqualTo(bodies);
      }
    }
  }

  @Test
  void emptySegmentsAreDeletedWithTheFilesBesideThem() throws IOException {
    try (LogFixture disk = open()) {
      var entries = new PackedEntries();
      for (int i = 1; i <= 100; i++) {
        entries.add(disk.append(1, i, message("m".repeat(5000)), true));
      }
      disk.sync();
      await().until(() -> files(folder, Segment.INDEX).size() > 5);
      var gone = new CompletableFuture<Void>();
      disk.log.releaseAll(1, entries, () -> gone.complete(null));
      gone.join();
      assertThat(files(folder, "")).as("the newest segment and its releases").hasSize(2);
    }
    try (LogFixture disk = open()) {
      assertThat(disk.log.recoveredQueues()).isEmpty();
      await().until(() -> files(folder, "").isEmpty());
    }
  }

  @Test
  void onlyTheStopJustBeforeSaysWhatWasDelivered() {
    LogFixture first = open();
    IntStream.rangeClosed(1, 5).forEach(i -> first.append(1, i, message("m"), true));
    first.log.close(Map.of(1L, 2L));
    // A run in which the queue never started passes the note on.
    open().log.close(Map.of());
    try (LogFixture disk = open()) {
      assertThat(disk.log.takeRecovered(1).deliveredUpTo()).isEqualTo(2);
    }
    try (LogFixture disk = open()) {
      assertThat(disk.log.takeRecovered(1).deliveredUpTo()).isEqualTo(5);
    }
  }

  @Test
  void aWriteThatFailsIsNeverCalledSynced() throws IOException {
    var confirmed = new AtomicBoolean();
    LogFixture disk = open();
    Files.createDirectory(folder.resolve("0000000001.log"));
    disk.append(1, 1, message("m"), true);
    disk.log.whenSynced(() -> confirmed.set(true));
    assertThatThrownBy(disk.log.failure()::join).hasMessageContaining("0000000001.log");
    disk.log.whenSynced(() -> confirmed.set(true));
    disk.log.close(Map.of(1L, 0L));
    assertThat(confirmed).isFalse();
    assertThat(folder.resolve("clean-stop")).doesNotExist();
  }

  @Test
  void aBacklogThatASecondQueueStoresLateFillsSegmentsOfBoundedSize() throws IOException {
    List<PackedMessage> backlog =
        IntStream.range(0, 200).mapToObj(i -> message("x".repeat(100_000))).toList();
    try (var disk = new LogFixture(folder, 1 << 20, Duration.ofDays(1))) {
      for (int queue = 1; queue <= 2; queue++) {
        for (int i = 0; i < backlog.size(); i++) {
          disk.append(queue, i + 1, backlog.get(i), true);
        }
      }
    }
    assertThat(LogFixture.files(folder, ".log"))
        .allSatisfy(file -> assertThat(Files.size(file)).isLessThan(10 << 20));
  }
}
