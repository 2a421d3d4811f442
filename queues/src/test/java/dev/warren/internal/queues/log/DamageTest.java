package dev.warren.internal.queues.log;

import static dev.warren.internal.queues.log.LogFixture.files;
import static dev.warren.internal.queues.log.LogFixture.message;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import dev.warren.internal.common.DurableFiles;
import dev.warren.internal.queues.store.Entry;
import dev.warren.internal.queues.store.PackedMessage;
import dev.warren.model.WarrenException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;

/** What a start, or a read, makes of files that are torn, damaged or too new. */
class DamageTest {
  private static final Duration NEVER = Duration.ofDays(1);
  private static final String SEGMENT = "0000000001.log";
  private static final List<String> BODIES = List.of("first", "second", "third");

  private final ch.qos.logback.classic.Logger logger =
      (ch.qos.logback.classic.Logger) LoggerFactory.getLogger(Damage.class);
  private final ListAppender<ILoggingEvent> reports = new ListAppender<>();
  @TempDir Path folder;

  @BeforeEach
  void listen() {
    reports.start();
    logger.addAppender(reports);
    logger.setLevel(Level.ERROR);
    logger.setAdditive(false);
  }

  @AfterEach
  void stopListening() {
    logger.detachAppender(reports);
    logger.setAdditive(true);
  }

  private LogFixture open() {
    return new LogFixture(folder, 4096, NEVER);
  }

  /** Returns where each record starts, and then where the last ends. */
  private List<Integer> write(List<String> bodies, boolean orderly) {
    List<Integer> starts = new ArrayList<>(List.of(FileHeader.BYTES));
    LogFixture disk = open();
    for (String body : bodies) {
      Entry entry = disk.append(1, starts.size(), message(body), true);
      starts.add(Segment.offsetOf(entry.location) + RecordHeader.BYTES + entry.messageBytes);
    }
    disk.log.close(orderly ? Map.of(1L, 0L) : null);
    return starts;
  }

  private List<String> restartAndRead() {
    try (LogFixture disk = open()) {
      return disk.read(disk.recovered(1));
    }
  }

  private Map<String, byte[]> snapshot() throws IOException {
    Map<String, byte[]> contents = new TreeMap<>();
    for (Path file : files(folder, "")) {
      contents.put(file.getFileName().toString(), Files.readAllBytes(file));
    }
    return contents;
  }

  private void restore(Map<String, byte[]> contents, String name, UnaryOperator<byte[]> change)
      throws IOException {
    for (Path file : files(folder, "")) {
      DurableFiles.deleteTree(file);
    }
    for (Map.Entry<String, byte[]> file : contents.entrySet()) {
      Files.write(
          folder.resolve(file.getKey()),
          file.getKey().equals(name) ? change.apply(file.getValue().clone()) : file.getValue());
    }
    reports.list.clear();
  }

  private static UnaryOperator<byte[]> flip(int at) {
    return bytes -> {
      bytes[at] ^= (byte) (1 << (at % 8));
      return bytes;
    };
  }

  private static int recordAt(List<Integer> starts, int position) {
    return (int) starts.stream().filter(start -> start <= position).count() - 1;
  }

  private void expectReportOf(String name, int at) {
    assertThat(reports.list)
        .as("reports for byte %d of %s", at, name)
        .isNotEmpty()
        .allMatch(report -> report.getFormattedMessage().contains(name + " is damaged"));
    assertThat(folder.resolve("damaged").resolve(name)).exists();
  }

  @Test
  void aTailTornAtAnyByteIsRepairedQuietly() throws IOException {
    List<Integer> starts = write(BODIES, false);
    Map<String, byte[]> sound = snapshot();
    for (int length = 0; length < sound.get(SEGMENT).length; length++) {
      int kept = length;
      restore(sound, SEGMENT, bytes -> Arrays.copyOf(bytes, kept));
      List<String> expected =
          new ArrayList<>(BODIES.subList(0, Math.max(0, recordAt(starts, length))));
      try (LogFixture disk = open()) {
        assertThat(disk.read(disk.recovered(1))).isEqualTo(expected);
        disk.append(1, 10, message("later"), true);
      }
      expected.add("later");
      assertThat(restartAndRead()).as("torn at %d", length).isEqualTo(expected);
      assertThat(reports.list).as("torn at %d", length).isEmpty();
    }
  }

  @Test
  void aMessageThatClaimsMoreThanItsFileHoldsIsNotRead() {
    try (LogFixture disk = open()) {
      Entry sound = disk.append(1, 1, message("first"), true);
      disk.sync();
      var huge = new Entry(1, Entry.NEVER, 0, Integer.MAX_VALUE - 100, 1);
      huge.location = sound.location;

      var read = new CompletableFuture<List<PackedMessage>>();
      disk.log.read(List.of(huge), read::complete);

      assertThat(read.join()).containsOnlyNulls();
      assertThat(reports.list).singleElement().asString().contains(SEGMENT, "longer than the file");
    }
  }

  @Test
  void blocksThatNeverReachedTheDiskAreATornTail() throws IOException {
    write(BODIES, false);
    restore(snapshot(), SEGMENT, bytes -> Arrays.copyOf(bytes, 4096));
    assertThat(restartAndRead()).isEqualTo(BODIES);
    assertThat(reports.list).isEmpty();
  }

  /** Syncs each message by itself, and returns where each starts, and then where the last ends. */
  private List<Integer> writeUntilCrash(List<String> bodies) throws IOException {
    List<Integer> starts = new ArrayList<>(List.of(FileHeader.BYTES));
    Map<String, byte[]> crashed;
    try (var disk = new LogFixture(folder, 1 << 20, NEVER)) {
      for (String body : bodies) {
        Entry entry = disk.append(1, starts.size(), message(body), true);
        disk.sync();
        starts.add(Segment.offsetOf(entry.location) + RecordHeader.BYTES + entry.messageBytes);
      }
      crashed = snapshot();
    }
    int end = starts.get(bodies.size());
    assertThat(crashed.get(SEGMENT).length).as("filled ahead").isGreaterThan(end);
    assertThat(folder.resolve(SEGMENT)).as("closed").hasSize(end);
    restore(crashed, SEGMENT, bytes -> bytes);
    return starts;
  }

  private static List<String> twentyBodies(String text) {
    return IntStream.range(0, 20).mapToObj(number -> number + text.repeat(700)).toList();
  }

  @Test
  void aSectorOfFillerEndsTheLogQuietlyWhateverFollowsIt() throws IOException {
    List<String> bodies = twentyBodies("x");
    List<Integer> starts = writeUntilCrash(bodies);
    Map<String, byte[]> crashed = snapshot();
    for (int at = starts.get(17);
        at < starts.get(20) + 1024;
        at = (int) Filler.sectorOf(at + 512)) {
      int from = at;
      restore(
          crashed,
          SEGMENT,
          bytes -> {
            Filler.fill(ByteBuffer.wrap(bytes, from, 512 - from % 512), from);
            return bytes;
          });
      assertThat(restartAndRead())
          .as("unwritten at %d", at)
          .isEqualTo(bodies.subList(0, recordAt(starts, at)));
      assertThat(reports.list).as("unwritten at %d", at).isEmpty();
      assertThat(folder.resolve(SEGMENT)).hasSize(starts.get(recordAt(starts, at)));
    }
  }

  @Test
  void fillerThatOnlyPartlyReachedTheDiskIsNoDamage() throws IOException {
    List<String> bodies = twentyBodies("x");
    int end = writeUntilCrash(bodies).get(bodies.size());
    restore(
        snapshot(),
        SEGMENT,
        bytes -> {
          Arrays.fill(bytes, end, end + 8192, (byte) 0);
          return bytes;
        });
    assertThat(restartAndRead()).isEqualTo(bodies);
    assertThat(reports.list).isEmpty();
  }

  @Test
  void aFlippedBitBeforeTheFillerIsDamageEvenAmongZeros() throws IOException {
    List<String> bodies = twentyBodies("\0\0");
    List<Integer> starts = writeUntilCrash(bodies);
    Map<String, byte[]> crashed = snapshot();
    for (int at : List.of(starts.get(18), starts.get(19) - 1, starts.get(19), starts.get(20) - 1)) {
      restore(crashed, SEGMENT, flip(at));
      List<String> expected = new ArrayList<>(bodies);
      expected.remove(recordAt(starts, at));
      assertThat(restartAndRead()).as("flipped at %d", at).isEqualTo(expected);
      expectReportOf(SEGMENT, at);
    }
  }

  @Test
  void aFlippedBitInALastMessageThatEndsInZerosIsNoTornTail() throws IOException {
    List<Integer> starts = write(List.of("first", "last" + "\0".repeat(600)), false);
    Map<String, byte[]> sound = snapshot();
    for (int at = starts.get(1); at < starts.get(2); at += 13) {
      restore(sound, SEGMENT, flip(at));
      assertThat(restartAndRead()).containsExactly("first");
      expectReportOf(SEGMENT, at);
    }
  }

  @Test
  void aFlippedBitInTheMarkOfAnIntactLogIsNamed() throws IOException {
    try (LogFixture disk = open()) {
      disk.log.vouch();
    }
    restore(snapshot(), Damage.INTACT, flip(5));
    try (LogFixture disk = open()) {
      assertThat(disk.log.isVouchedFor()).isFalse();
    }
    assertThat(reports.list).singleElement().asString().contains("intact is damaged");
  }

  @Test
  void aLogThatCannotBeDisownedSaysSoToItsCaller() throws IOException {
    try (LogFixture disk = open()) {
      Files.createDirectories(folder.resolve(Damage.INTACT).resolve("in the way"));

      assertThatThrownBy(disk.log::disown).hasMessageContaining("has failed");
      assertThat(disk.log.failure()).isCompletedExceptionally();
    }
  }

  @Test
  void aShortFileAfterAnOrderlyStopIsDamage() throws IOException {
    write(BODIES, true);
    restore(snapshot(), SEGMENT, bytes -> Arrays.copyOf(bytes, bytes.length - 1));
    assertThat(restartAndRead()).containsExactly("first", "second");
    expectReportOf(SEGMENT, -1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aFlippedBitInASegmentCostsOnlyItsOwnMessage(boolean orderly) throws IOException {
    List<Integer> starts = write(BODIES, orderly);
    Map<String, byte[]> sound = snapshot();
    for (int at = 0; at < sound.get(SEGMENT).length; at++) {
      restore(sound, SEGMENT, flip(at));
      List<String> expected = new ArrayList<>(BODIES);
      if (at >= FileHeader.BYTES) {
        expected.remove(recordAt(starts, at));
      }
      assertThat(restartAndRead()).as("flipped at %d", at).isEqualTo(expected);
      expectReportOf(SEGMENT, at);
    }
  }

  @Test
  void damageUnderARunningLogIsFoundByTheRead() throws IOException {
    List<Integer> starts = write(BODIES, true);
    byte[] sound = Files.readAllBytes(folder.resolve(SEGMENT));
    try (LogFixture disk = open()) {
      List<Entry> entries = disk.recovered(1);
      for (int at = starts.get(1); at < starts.get(2); at++) {
        reports.list.clear();
        Files.write(folder.resolve(SEGMENT), flip(at).apply(sound.clone()));
        assertThat(disk.read(entries)).containsExactly("first", "third");
        expectReportOf(SEGMENT, at);
      }
      Files.delete(folder.resolve(SEGMENT));
      assertThat(disk.read(entries)).isEmpty();
      assertThat(disk.log.failure()).isNotDone();
    }
  }

  /** Leaves a file of each kind, and returns the bodies that are not released. */
  private List<String> writeEveryKind() {
    List<String> bodies = List.of("k".repeat(4096), "next");
    var disk = new LogFixture(folder, 4096, Duration.ZERO);
    disk.log.release(1, disk.append(1, 1, message("released"), true));
    disk.append(1, 2, message(bodies.get(0)), true);
    disk.append(1, 3, message(bodies.get(1)), true);
    disk.sync();
    await().until(() -> files(folder, Segment.INDEX).size() == 1);
    disk.log.close(Map.of(1L, 0L));
    return bodies;
  }

  @ParameterizedTest
  @ValueSource(strings = {"0000000001.index", "0000000001.released", "clean-stop"})
  void aFlippedBitInAnotherFileLosesNothing(String name) throws IOException {
    List<String> bodies = writeEveryKind();
    Map<String, byte[]> sound = snapshot();
    for (int at = 0; at < sound.get(name).length; at++) {
      restore(sound, name, flip(at));
      List<String> expected = new ArrayList<>(bodies);
      if (name.endsWith(Segment.RELEASES) && at >= FileHeader.BYTES) {
        expected.add(0, "released");
      }
      assertThat(restartAndRead()).as("flipped at %d", at).isEqualTo(expected);
      expectReportOf(name, at);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"0000000002.log", "0000000001.index", "0000000001.released", "clean-stop"})
  void aNewerFormatIsRefusedUntouched(String name) throws IOException {
    writeEveryKind();
    Files.writeString(folder.resolve("0000000001.log.partial"), "left by a compaction");
    restore(
        snapshot(),
        name,
        bytes -> {
          ByteBuffer.wrap(bytes).putInt(4, 3).putInt(8, FileHeader.checksum(bytes));
          return bytes;
        });
    Map<String, byte[]> before = snapshot();
    assertThatThrownBy(this::open)
        .isInstanceOf(WarrenException.class)
        .hasMessageContaining(name + " has version 3");
    assertThat(snapshot()).containsExactlyEntriesOf(before);
  }

  @Test
  void aSegmentInsideAMessageIsNotTakenForRecords() throws IOException {
    write(BODIES, true);
    String segment = Files.readString(folder.resolve(SEGMENT), ISO_8859_1);
    restore(Map.of(), "", bytes -> bytes);
    List<Integer> starts = write(List.of(segment, "neighbour"), true);
    restore(snapshot(), SEGMENT, flip(starts.get(0)));
    try (LogFixture disk = open()) {
      List<Entry> entries = disk.recovered(1);
      assertThat(entries).hasSize(1);
      assertThat(disk.read(entries)).containsExactly("neighbour");
    }
  }
}
