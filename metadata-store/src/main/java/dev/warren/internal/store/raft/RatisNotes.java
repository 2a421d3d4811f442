package dev.warren.internal.store.raft;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.internal.common.DurableFiles;
import dev.warren.internal.proto.store.LogProtos.RaftNotes;
import dev.warren.internal.store.state.DamagedFileException;
import dev.warren.internal.store.state.RecordFile;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.StringReader;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Properties;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.RaftConfigurationProto;
import org.apache.ratis.server.storage.RaftStorageMetadata;
import org.apache.ratis.server.storage.RaftStorageMetadataFile;
import org.apache.ratis.thirdparty.com.google.protobuf.InvalidProtocolBufferException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a checked copy of the two files that Ratis writes without a checksum, and mends either side
 * from the other at a start. The copy has a term or a vote before any peer hears of it, and the
 * members before the log loses them, so going back to it breaks no promise. Thread-safe.
 */
final class RatisNotes {
  private static final Logger LOG = LoggerFactory.getLogger(RatisNotes.class);
  private static final int MAGIC = 0x57524e56; // "WRNV"
  private static final int FORMAT_VERSION = 1;
  private static final String TERM = "term";
  private static final String VOTE = "votedFor";

  private final Path log;
  private final Path ballotFile;
  private final Path membersFile;
  private final RecordFile copy;

  private final RaftNotes.Builder latest = RaftNotes.newBuilder();
  private volatile @Nullable RaftStorageMetadataFile ratisBallot;
  private @Nullable RaftStorageMetadata seenBallot;
  private boolean unsaved;

  RatisNotes(GroupFolder folder) {
    log = folder.log();
    ballotFile = folder.ballot();
    membersFile = log.resolve("raft-meta.conf");
    copy = new RecordFile(folder.root().resolve("raft-meta.copy"), MAGIC, FORMAT_VERSION);
  }

  /** Before Ratis opens the folder. Takes the last index of the checked log and snapshots. */
  synchronized void recover(long lastIndex) throws IOException {
    if (!Files.exists(ballotFile)) {
      return;
    }
    RaftNotes saved = readCopy();
    // Ratis leaves the file empty if the disk is full. With no copy and no log, it was its first.
    boolean isNew = !copy.exists() && lastIndex < 0 && Files.size(ballotFile) == 0;
    recoverBallot(isNew ? RaftNotes.getDefaultInstance() : saved);
    recoverMembers(saved, lastIndex);
    unsaved = !latest.build().equals(saved);
    save();
  }

  private @Nullable RaftNotes readCopy() throws IOException {
    try {
      return copy.exists() ? RaftNotes.parseFrom(copy.read()) : null;
    } catch (DamagedFileException e) {
      LOG.error("{} is damaged, and is written again from the files that it copies", copy.path());
      return null;
    }
  }

  private void recoverBallot(@Nullable RaftNotes saved) throws IOException {
    RaftNotes found = readBallot();
    if (found != null && (saved == null || follows(found, saved))) {
      latest.mergeFrom(found);
      if (saved != null && !found.equals(saved.toBuilder().clearMembers().build())) {
        LOG.warn(
            "{} has a later term or vote than its copy, from a crash during an election or from damage; either is harmless",
            ballotFile);
      }
    } else if (saved == null) {
      throw new DamagedFileException(
          ballotFile, "it does not hold a term and a vote", LogSegments.LONE_REMEDY);
    } else {
      latest.setTerm(saved.getTerm()).setVotedFor(saved.getVotedFor());
      var text = new Properties();
      text.setProperty(TERM, Long.toString(saved.getTerm()));
      text.setProperty(VOTE, saved.getVotedFor());
      restore(ballotFile, out -> text.store(new OutputStreamWriter(out, UTF_8), null));
    }
  }

  /** Raft may always move to a later term, or cast a vote that it has not cast yet. */
  private static boolean follows(RaftNotes later, RaftNotes earlier) {
    return later.getTerm() == earlier.getTerm()
        ? earlier.getVotedFor().isEmpty() || later.getVotedFor().equals(earlier.getVotedFor())
        : later.getTerm() > earlier.getTerm();
  }

  private @Nullable RaftNotes readBallot() throws IOException {
    var text = new Properties();
    try {
      text.load(new StringReader(new String(Files.readAllBytes(ballotFile), UTF_8)));
      long term = Long.parseLong(text.getProperty(TERM, ""));
      String vote = text.getProperty(VOTE);
      return vote == null ? null : RaftNotes.newBuilder().setTerm(term).setVotedFor(vote).build();
    } catch (IllegalArgumentException malformed) {
      return null;
    }
  }

  private void recoverMembers(@Nullable RaftNotes saved, long lastIndex) throws IOException {
    LogEntryProto found = readMembers();
    if (saved != null && !saved.getMembers().isEmpty()) {
      latest.setMembers(saved.getMembers());
      LogEntryProto kept = LogEntryProto.parseFrom(saved.getMembers().toByteArray());
      if (kept.equals(found)) {
        return;
      }
      if (kept.getIndex() > lastIndex) {
        // They came with a snapshot whose installation was cut short.
        DurableFiles.replace(membersFile, kept::writeTo);
      } else if (found == null || !found.equals(inLog(found.getIndex()))) {
        restore(membersFile, kept::writeTo);
      } else if (found.getIndex() >= kept.getIndex()) {
        setMembers(found);
      } else {
        // Ratis was replaying its log.
        DurableFiles.replace(membersFile, kept::writeTo);
      }
    } else if (found != null && isUncontradicted(found, saved == null)) {
      setMembers(found);
    } else if (Files.exists(membersFile)) {
      throw new DamagedFileException(
          membersFile, "its members are not those in the log", LogSegments.LONE_REMEDY);
    }
  }

  private boolean isUncontradicted(LogEntryProto members, boolean copyIsLost) throws IOException {
    LogEntryProto logged = inLog(members.getIndex());
    return logged == null ? copyIsLost && members.hasConfigurationEntry() : logged.equals(members);
  }

  private @Nullable LogEntryProto readMembers() throws IOException {
    try {
      return Files.exists(membersFile)
          ? withoutTerm(LogEntryProto.parseFrom(Files.readAllBytes(membersFile)))
          : null;
    } catch (InvalidProtocolBufferException malformed) {
      return null;
    }
  }

  private @Nullable LogEntryProto inLog(long index) throws IOException {
    ByteBuffer entry = LogSegments.entryAt(log, index);
    return entry == null ? null : withoutTerm(LogEntryProto.parseFrom(entry));
  }

  /** Ratis never reads it there, and leaves it out of what comes with a snapshot. */
  private static LogEntryProto withoutTerm(LogEntryProto entry) {
    return entry.toBuilder().clearTerm().build();
  }

  private void restore(Path file, DurableFiles.Content content) throws IOException {
    LOG.error("{} is damaged or out of date, and is restored from {}", file, copy.path());
    DurableFiles.replace(file, content);
  }

  /** Takes Ratis's own view of the term and the vote. */
  void follow(RaftStorageMetadataFile ballot) {
    ratisBallot = ballot;
  }

  /** Whether Ratis has yet to write that term. */
  boolean lacksTerm(long term) throws IOException {
    RaftStorageMetadataFile ballot = ratisBallot;
    return ballot != null && ballot.getMetadata().getTerm() < term;
  }

  Path ballotFile() {
    return ballotFile;
  }

  /** For members that Ratis has written, or is about to. */
  void onMembers(long index, RaftConfigurationProto members) {
    setMembers(LogEntryProto.newBuilder().setIndex(index).setConfigurationEntry(members).build());
  }

  private synchronized void setMembers(LogEntryProto entry) {
    var members = RatisTypes.unshade(entry.toByteString());
    unsaved |= !members.equals(latest.getMembers());
    latest.setMembers(members);
  }

  /** Brings the copy up to date, which costs next to nothing if it is. */
  synchronized void save() throws IOException {
    RaftStorageMetadataFile ballot = ratisBallot;
    RaftStorageMetadata now = ballot == null ? null : ballot.getMetadata();
    if (now != null && !now.equals(seenBallot)) {
      seenBallot = now;
      String vote = now.getVotedFor().toString();
      unsaved |= now.getTerm() != latest.getTerm() || !vote.equals(latest.getVotedFor());
      latest.setTerm(now.getTerm()).setVotedFor(vote);
    }
    if (unsaved) {
      copy.write(latest.build().toByteArray());
      unsaved = false;
    }
  }

  /** For a node that may have no peer to call, and so no other reason to save. */
  void trySave() {
    try {
      save();
    } catch (IOException e) {
      LOG.debug("Cannot write {}", copy.path(), e);
    }
  }
}
