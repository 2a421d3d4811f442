package dev.warren.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import dev.warren.internal.common.DurableFiles;
import dev.warren.system.SampleFolder.Ending;
import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;

/**
 * The data folders that releases have written. An archive is never replaced: a new format adds one.
 */
class StoredFolderTest {
  private static final Path ARCHIVES = Path.of("src/test/resources/released");
  private static final SampleFolder NEWEST = new SampleFolder(ARCHIVES.resolve("folder-1.zip"));

  private final TestCluster cluster = TestCluster.builder().nodes(1).build();
  private final TestNode node = cluster.node(1);
  private final Logger root = (Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
  private final ListAppender<ILoggingEvent> logged = new ListAppender<>();

  @BeforeAll
  static void writeNewestIfAsked() throws Exception {
    if (Boolean.getBoolean("regenerate") && Files.notExists(NEWEST.archive())) {
      NEWEST.write();
    }
  }

  @BeforeEach
  void listen() {
    logged.start();
    root.addAppender(logged);
  }

  @AfterEach
  void stop() {
    root.detachAppender(logged);
    cluster.close();
  }

  static Stream<Arguments> samples() throws IOException {
    return DurableFiles.list(ARCHIVES).stream()
        .filter(file -> file.toString().endsWith(".zip"))
        .map(SampleFolder::new)
        .flatMap(sample -> Stream.of(Ending.values()).map(ending -> Arguments.of(sample, ending)));
  }

  @ParameterizedTest
  @MethodSource("samples")
  void opensWhole(SampleFolder sample, Ending ending) throws Exception {
    sample.unpackInto(node.dataFolder(), ending);
    node.start().awaitServing();

    sample.assertHeldBy(node, ending);
    assertThat(errors()).noneMatch(error -> error.contains(node.dataFolder().toString()));
  }

  @Test
  void aNewerFormatIsRefusedUntouched() throws Exception {
    NEWEST.unpackInto(node.dataFolder(), Ending.STOP);
    Path identity = node.dataFolder().resolve("identity");
    ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(identity));
    bytes.putInt(4, bytes.getInt(4) + 1);
    var checksum = new CRC32C();
    checksum.update(bytes.array(), 0, bytes.capacity() - 4);
    Files.write(identity, bytes.putInt(bytes.capacity() - 4, (int) checksum.getValue()).array());
    Map<Path, String> before = Flags.contents(node.dataFolder());

    assertThatThrownBy(() -> node.start().awaitServing())
        .hasMessageContaining(identity.toString())
        .hasMessageContaining("format version");
    assertThat(Flags.contents(node.dataFolder())).isEqualTo(before);
  }

  /** The message log's own tests damage every byte of its files. */
  @ParameterizedTest
  @ValueSource(strings = {"identity", "snapshot.*", "log_[0-9].*", "log_inprogress.*"})
  void aFlippedByteThatNothingMakesUpForStopsTheStartByName(String names) throws Exception {
    NEWEST.unpackInto(node.dataFolder(), Ending.STOP);
    List<Path> files = filesNamed(names);
    Path file = flip(files.get(files.size() - 1));

    assertThatThrownBy(() -> node.start().awaitServing()).hasMessageContaining(file.toString());
  }

  /** Of the snapshots it is the older. */
  @ParameterizedTest
  @ValueSource(strings = {"snapshot.* raft-meta raft-meta.conf", "raft-meta.copy"})
  void aFlippedByteInAFileThatAnotherMakesUpForIsNamedAndHarmless(String names) throws Exception {
    NEWEST.unpackInto(node.dataFolder(), Ending.STOP);
    List<Path> flipped = new ArrayList<>();
    for (String name : names.split(" ", -1)) {
      flipped.add(flip(filesNamed(name).get(0)));
    }
    node.start().awaitServing();

    assertThat(flipped)
        .allSatisfy(
            file -> assertThat(errors()).anyMatch(error -> error.startsWith(file + " is damaged")));
    NEWEST.assertHeldBy(node, Ending.STOP);
  }

  /** Oldest first: a longer number is a higher one. */
  private List<Path> filesNamed(String names) throws IOException {
    return Flags.contents(node.dataFolder()).keySet().stream()
        .filter(file -> file.getFileName().toString().matches(names))
        .sorted(Comparator.comparingInt(file -> file.toString().length()))
        .toList();
  }

  /** The first half of raft-meta is a comment. */
  private static Path flip(Path file) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    bytes[file.endsWith("raft-meta") ? bytes.length - 2 : bytes.length / 2] ^= 0x10;
    return Files.write(file, bytes);
  }

  private List<String> errors() {
    synchronized (logged) {
      return logged.list.stream()
          .filter(event -> event.getLevel().equals(Level.ERROR))
          .map(ILoggingEvent::getFormattedMessage)
          .toList();
    }
  }
}
