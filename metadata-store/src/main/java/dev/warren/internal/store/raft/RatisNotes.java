package dev.warren.internal.store.raft;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.warren.internal.store.state.DamagedFileException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.RaftPeerProto;
import org.apache.ratis.thirdparty.com.google.protobuf.InvalidProtocolBufferException;

/** Checks, as far as can be done, the two files that Ratis keeps without a checksum. */
final class RatisNotes {
  private static final Pattern TERM = Pattern.compile("(?m)^term=[0-9]{1,18}$");
  private static final Pattern VOTE = Pattern.compile("(?m)^votedFor=(.+~[0-9a-z]+)?$");

  private RatisNotes() {}

  /** The log must have been checked. */
  static void check(Path folder) throws IOException {
    Path ballot = folder.resolve("raft-meta");
    if (Files.exists(ballot)) {
      String text = Files.readString(ballot, ISO_8859_1);
      if (!TERM.matcher(text).find() || !VOTE.matcher(text).find()) {
        throw new DamagedFileException(ballot, "it does not hold a term and a vote");
      }
    }
    Path members = folder.resolve("raft-meta.conf");
    try {
      if (Files.exists(members)
          && !agreesWithLog(LogEntryProto.parseFrom(Files.readAllBytes(members)), folder)) {
        throw new DamagedFileException(members, "its members are not those in the log");
      }
    } catch (InvalidProtocolBufferException e) {
      throw new DamagedFileException(members, "it cannot be read");
    }
  }

  private static boolean agreesWithLog(LogEntryProto copy, Path folder) throws IOException {
    for (LogSegments.Segment segment : LogSegments.list(folder)) {
      long position = copy.getIndex() - segment.firstIndex();
      if (position >= 0 && (segment.isOpen() || copy.getIndex() <= segment.lastIndex())) {
        List<ByteBuffer> entries = LogSegments.scan(segment).entries();
        if (position < entries.size()) {
          return peersOf(copy)
              .equals(peersOf(LogEntryProto.parseFrom(entries.get((int) position))));
        }
      }
    }
    return !peersOf(copy).isEmpty();
  }

  private static Set<String> peersOf(LogEntryProto entry) {
    return entry.getConfigurationEntry().getPeersList().stream()
        .map(RatisNotes::describe)
        .collect(Collectors.toSet());
  }

  private static String describe(RaftPeerProto peer) {
    return peer.getId().toStringUtf8() + " at " + peer.getAddress();
  }
}
