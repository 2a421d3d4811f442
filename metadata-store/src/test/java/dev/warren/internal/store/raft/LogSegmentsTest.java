package dev.warren.internal.store.raft;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.StateMachineLogEntryProto;
import org.apache.ratis.server.raftlog.segmented.SegmentedRaftLogOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Works on segments that Ratis's own writer made, so that a change of its format fails here. */
class LogSegmentsTest {
  private static final int ENTRIES = 4;
  private static final int PREALLOCATED = 8192;

  @TempDir Path folder;
  private Path file;
  private byte[] whole;

  @BeforeEach
  void writeSegment() throws IOException {
    file = folder.resolve("log_inprogress_0");
    Random random = new Random(1);
    try (var out =
        new SegmentedRaftLogOutputStream(
            file.toFile(), false, 1 << 20, PREALLOCATED, ByteBuffer.allocate(1 << 16))) {
      for (int index = 0; index < ENTRIES; index++) {
        byte[] data = new byte[100 + 300 * index];
        random.nextBytes(data);
        out.write(
            LogEntryProto.newBuilder()
                .setTerm(1)
                .setIndex(index)
                .setStateMachineLogEntry(
                    StateMachineLogEntryProto.newBuilder().setLogData(RatisTypes.shade(data)))
                .build());
      }
    }
    whole = Files.readAllBytes(file);
  }

  private LogSegments.Scan scan(byte[] written) throws IOException {
    Files.write(file, Arrays.copyOf(written, PREALLOCATED));
    return LogSegments.scan(LogSegments.list(folder).get(0));
  }

  @Test
  void aWriteCutAtAnySectorIsTornAndNotDamaged() throws IOException {
    assertThat(scan(whole).entries()).hasSize(ENTRIES);
    for (int cut = 512; cut < whole.length; cut += 512) {
      LogSegments.Scan scan = scan(Arrays.copyOf(whole, cut));
      assertThat(scan.torn()).as("cut at %d", cut).isTrue();
      assertThat(scan.damaged()).isFalse();
      assertThat(scan.soundBytes()).isLessThan(cut);
    }
  }

  @Test
  void aFlippedBitAnywhereIsDamage() throws IOException {
    for (int position = 0; position < whole.length; position++) {
      for (int bit : new int[] {0x01, 0x10, 0x80}) {
        byte[] flipped = whole.clone();
        flipped[position] ^= (byte) bit;
        assertThat(scan(flipped).damaged()).as("bit %x of byte %d", bit, position).isTrue();
      }
    }
  }
}
