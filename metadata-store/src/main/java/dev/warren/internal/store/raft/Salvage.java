package dev.warren.internal.store.raft;

import com.google.protobuf.ByteString;
import dev.warren.internal.common.DurableFiles;
import dev.warren.internal.proto.store.LogProtos.Batch;
import dev.warren.internal.proto.store.LogProtos.Envelope;
import dev.warren.internal.store.Section;
import dev.warren.internal.store.state.DamagedFileException;
import dev.warren.internal.store.state.Image;
import dev.warren.internal.store.state.Replica;
import dev.warren.internal.store.state.SnapshotFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.util.SizeInBytes;

/**
 * What can be read from a stopped node's folder: its newest sound snapshot and every sound entry
 * that follows on from it, committed or not. Reading changes nothing on disk.
 *
 * @param damage each file that could not be read whole
 */
public record Salvage(Image image, List<String> damage) {
  public static Salvage read(GroupFolder folder, List<Section<?>> sections) throws IOException {
    Replica replica = new Replica(sections);
    List<String> damage = new ArrayList<>();
    loadSnapshot(folder, replica, damage);
    for (LogSegments.Segment segment : LogSegments.list(folder.log())) {
      long next = replica.applied().reached() + 1;
      if (segment.firstIndex() > next) {
        damage.add(
            "entry "
                + next
                + " is missing or unreadable, so "
                + segment.file()
                + " and later files are dropped");
        break;
      }
      LogSegments.Scan scan = LogSegments.scan(segment);
      for (ByteBuffer entry : scan.entries()) {
        replay(LogEntryProto.parseFrom(entry), replica);
      }
      if (scan.damaged()) {
        damage.add(
            segment.file()
                + " is unreadable from entry "
                + (segment.firstIndex() + scan.entries().size())
                + " on");
      }
    }
    return new Salvage(replica.image(), List.copyOf(damage));
  }

  private static void loadSnapshot(GroupFolder folder, Replica replica, List<String> damage)
      throws IOException {
    for (var snapshot : Snapshots.newestFirstIn(folder.snapshots())) {
      try {
        replica.replaceWith(SnapshotFile.read(snapshot.getFile().getPath(), replica.sections()));
        return;
      } catch (DamagedFileException e) {
        damage.add(snapshot.getFile().getPath() + " is damaged and is not used");
      }
    }
  }

  private static void replay(LogEntryProto entry, Replica replica) throws IOException {
    if (entry.getIndex() <= replica.applied().reached()) {
      return;
    }
    if (entry.hasStateMachineLogEntry()) {
      replica.apply(
          entry.getTerm(),
          entry.getIndex(),
          Batch.parseFrom(entry.getStateMachineLogEntry().getLogData().toByteArray()));
    } else {
      replica.skip(entry.getTerm(), entry.getIndex());
    }
  }

  /** The state after one more command. */
  public Salvage after(Section<?> section, ByteString command, List<Section<?>> sections) {
    Replica replica = new Replica(sections);
    replica.replaceWith(image);
    Envelope.Builder envelope =
        Envelope.newBuilder()
            .setSession(new SecureRandom().nextLong() | 1)
            .setSequence(1)
            .setSection(section.name())
            .setPayload(command);
    replica.apply(
        image.term(), image.index() + 1, Batch.newBuilder().addCommands(envelope).build());
    return new Salvage(replica.image(), damage);
  }

  /** Makes this state the first snapshot of a new cluster, whose terms start again from 0. */
  public void seed(GroupFolder folder, List<Section<?>> sections) throws IOException {
    Image first =
        new Image(0, image.view(), image.commandCount(), image.timeMillis(), image.retries());
    DurableFiles.createFolders(folder.root());
    // Ratis empties a folder that it finds unformatted, so the snapshot must come second.
    try (RaftStorage storage =
        RaftStorage.newBuilder()
            .setDirectory(folder.root().toFile())
            .setOption(RaftStorage.StartupOption.FORMAT)
            .setStorageFreeSpaceMin(SizeInBytes.ZERO)
            .build()) {
      storage.initialize();
    }
    DurableFiles.sync(folder.log());
    DurableFiles.sync(folder.root());
    SnapshotFile.write(Snapshots.fileFor(folder.snapshots(), first), first, sections);
  }
}
