package dev.warren.internal.store.raft;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.link.Peer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.RaftConfigurationProto;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.server.storage.RaftStorageImpl;
import org.apache.ratis.server.storage.RaftStorageMetadata;
import org.apache.ratis.util.SizeInBytes;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;

/** Ratis itself writes the files and reads them back. The log no longer has the members. */
class RatisNotesTest {
  private static final Peer PEER = new Peer(new NodeId("rabbit@a", "1f"), new HostPort("a", 25672));
  private static final RaftStorageMetadata BALLOT =
      RaftStorageMetadata.valueOf(57, RatisTypes.peerId(PEER.id()));
  private static final LogEntryProto MEMBERS =
      LogEntryProto.newBuilder()
          .setTerm(57)
          .setIndex(900)
          .setConfigurationEntry(
              RaftConfigurationProto.newBuilder()
                  .addPeers(RatisTypes.raftPeers(List.of(PEER)).get(0).getRaftPeerProto()))
          .build();

  @TempDir Path root;
  private final Logger logger = (Logger) LoggerFactory.getLogger(RatisNotes.class);
  private final ListAppender<ILoggingEvent> said = new ListAppender<>();
  private String soundMembers;

  private RaftStorageImpl open() throws IOException {
    RaftStorage storage =
        RaftStorage.newBuilder()
            .setDirectory(root.toFile())
            .setOption(RaftStorage.StartupOption.RECOVER)
            .setStorageFreeSpaceMin(SizeInBytes.ZERO)
            .build();
    storage.initialize();
    return (RaftStorageImpl) storage;
  }

  private void recover() throws IOException {
    new RatisNotes(new GroupFolder(root)).recover(MEMBERS.getIndex());
  }

  @BeforeEach
  void write() throws IOException {
    said.start();
    logger.addAppender(said);
    try (RaftStorageImpl storage = open()) {
      storage.getMetadataFile().persist(BALLOT);
      storage.writeRaftConfiguration(MEMBERS);
      soundMembers = storage.readRaftConfiguration().toString();
      var notes = new RatisNotes(new GroupFolder(root));
      notes.follow(storage.getMetadataFile());
      notes.onMembers(MEMBERS.getIndex(), MEMBERS.getConfigurationEntry());
      notes.save();
    }
  }

  @AfterEach
  void stopListening() {
    logger.detachAppender(said);
  }

  @ParameterizedTest
  @ValueSource(strings = {"current/raft-meta", "current/raft-meta.conf", "raft-meta.copy"})
  void noFlippedBitTakesBackATermOrAVoteOrChangesTheMembers(String name) throws IOException {
    Path file = root.resolve(name);
    Path copy = root.resolve("raft-meta.copy");
    byte[] soundCopy = Files.readAllBytes(copy);
    byte[] sound = Files.readAllBytes(file);
    int named = 0;
    for (int position = 0; position < sound.length; position++) {
      byte[] flipped = sound.clone();
      flipped[position] ^= (byte) (1 << (position % 3));
      Files.write(copy, soundCopy);
      Files.write(file, flipped);
      said.list.clear();

      recover();

      boolean isNamed =
          said.list.stream().anyMatch(line -> line.getFormattedMessage().startsWith(file + " "));
      named += isNamed ? 1 : 0;
      try (RaftStorageImpl storage = open()) {
        RaftStorageMetadata ballot = storage.getMetadataFile().getMetadata();
        assertThat(ballot.equals(BALLOT) || (isNamed && ballot.getTerm() > BALLOT.getTerm()))
            .as("%s after byte %d", ballot, position)
            .isTrue();
        assertThat(storage.readRaftConfiguration())
            .as("byte %d", position)
            .hasToString(soundMembers);
      }
    }
    // The rest are in comments, and in a term that nothing reads.
    assertThat(named).isGreaterThan(sound.length / 3);
  }

  @Test
  void anElectionThatACrashKeptFromTheCopyStands() throws IOException {
    var later = RaftStorageMetadata.valueOf(58, RaftPeerId.valueOf("rabbit@b~2e"));
    try (RaftStorageImpl storage = open()) {
      storage.getMetadataFile().persist(later);
    }
    recover();
    Files.writeString(root.resolve("current/raft-meta"), "term=57\nvotedFor=\n");

    recover();

    try (RaftStorageImpl storage = open()) {
      assertThat(storage.getMetadataFile().getMetadata()).isEqualTo(later);
    }
  }

  @Test
  void aSnapshotThatWasNotInstalledLeavesNoReportOfDamage() throws IOException {
    var notes = new RatisNotes(new GroupFolder(root));
    notes.recover(MEMBERS.getIndex());
    notes.onMembers(MEMBERS.getIndex() + 100, MEMBERS.getConfigurationEntry());
    notes.save();

    recover();

    assertThat(said.list).isEmpty();
    try (RaftStorageImpl storage = open()) {
      assertThat(storage.readRaftConfiguration().getLogEntryIndex())
          .isEqualTo(MEMBERS.getIndex() + 100);
    }
  }

  @Test
  void aFirstBallotThatAFullDiskLeftEmptyIsWrittenAgain() throws IOException {
    Files.delete(root.resolve("raft-meta.copy"));
    Files.delete(root.resolve("current/raft-meta.conf"));
    Files.writeString(root.resolve("current/raft-meta"), "");

    assertThatThrownBy(this::recover).hasMessageContaining("raft-meta is damaged");
    new RatisNotes(new GroupFolder(root)).recover(-1);

    try (RaftStorageImpl storage = open()) {
      assertThat(storage.getMetadataFile().getMetadata().getTerm()).isZero();
    }
  }

  @Test
  void withoutItsCopyAnUnreadableBallotIsRefusedByName() throws IOException {
    Files.delete(root.resolve("raft-meta.copy"));
    Path ballot = Files.writeString(root.resolve("current/raft-meta"), "term=5x\nvotedFor=\n");
    assertThatThrownBy(this::recover).hasMessageContaining(ballot + " is damaged");
  }
}
