package dev.warren.internal.membership;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.common.DurableFiles;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.proto.membership.MembershipProtos.Charter;
import dev.warren.internal.proto.membership.MembershipProtos.Identity;
import dev.warren.internal.proto.membership.MembershipProtos.Needs;
import dev.warren.internal.store.raft.GroupFolder;
import dev.warren.internal.store.state.DamagedFileException;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A node's data folder, which one process holds at a time, and the identity that is stored in it.
 * The identity file is a magic number, the format version, the record, and a CRC-32C. Thread-safe.
 */
public final class DataFolder implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(DataFolder.class);
  private static final int MAGIC = 0x57524e49; // "WRNI"
  private static final int FORMAT_VERSION = 1;
  private static final int HEADER_BYTES = 8;

  private final Path root;
  private final FileChannel lock;
  private volatile Identity identity;

  private DataFolder(Path root, FileChannel lock, String nodeName) throws IOException {
    this.root = root;
    this.lock = lock;
    identity = Files.exists(identityFile()) ? read(identityFile()) : blank(nodeName);
    if (!Files.exists(identityFile()) && !DurableFiles.list(storeFolder()).isEmpty()) {
      throw new DamagedFileException(
          identityFile(), "it is missing, though the folder holds a cluster's data");
    }
    if (!id().name().equals(nodeName)) {
      throw new WarrenException(
          ErrorCode.PRECONDITION_FAILED,
          "%s holds the data of the node %s, not %s; set node.name = %s, or use another data_dir"
              .formatted(root, id().name(), nodeName, id().name()));
    }
  }

  /** Takes the folder, creating it if need be. An existing one is not changed. */
  public static DataFolder open(Path folder, String nodeName) {
    Path root = folder.toAbsolutePath().normalize();
    try {
      DurableFiles.createFolders(root);
      FileChannel lock =
          FileChannel.open(
              root.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      try {
        if (lock.tryLock() == null) {
          throw new OverlappingFileLockException();
        }
        return new DataFolder(root, lock, nodeName);
      } catch (IOException | RuntimeException e) {
        lock.close();
        throw e;
      }
    } catch (OverlappingFileLockException e) {
      throw new WarrenException(
          ErrorCode.PRECONDITION_FAILED,
          root + " is in use by a running node; stop it, or use another data_dir",
          e);
    } catch (IOException e) {
      throw cannotUse(root, e);
    }
  }

  /** What a folder's data needs of a release. Works while a node runs in it, and writes nothing. */
  public static Needs peekNeeds(Path folder) {
    try {
      return read(folder.resolve("identity")).getNeeds();
    } catch (NoSuchFileException e) {
      throw new WarrenException(ErrorCode.NOT_FOUND, folder + " is not a node's data folder");
    } catch (IOException e) {
      throw cannotUse(folder, e);
    }
  }

  public Path root() {
    return root;
  }

  public Path storeFolder() {
    return root.resolve("metadata");
  }

  public Path messagesFolder() {
    return root().resolve("messages");
  }

  public NodeId id() {
    return NodeId.of(identity.getNode());
  }

  /** Whether an earlier run has stored a cluster's state here. */
  public boolean hasLog() {
    return identity.getHasLog();
  }

  /** The feature flags that the stored state needs, as last recorded. */
  public Set<String> neededFeatures() {
    return Set.copyOf(identity.getNeeds().getFeaturesList());
  }

  Identity identity() {
    return identity;
  }

  @Nullable UUID clusterId() {
    return identity.hasCharter() ? UUID.fromString(identity.getCharter().getClusterId()) : null;
  }

  boolean isFounder() {
    return identity.getCharter().getFoundersList().stream().map(NodeId::of).anyMatch(id()::equals);
  }

  GroupFolder groupFolder() {
    return GroupFolder.of(storeFolder(), id(), requireNonNull(clusterId()));
  }

  /** Changes the identity, and returns once the change is on disk. */
  synchronized void update(UnaryOperator<Identity.Builder> change) {
    Identity next = change.apply(identity.toBuilder()).build();
    if (next.equals(identity) && Files.exists(identityFile())) {
      return;
    }
    byte[] record = next.toByteArray();
    ByteBuffer bytes =
        ByteBuffer.allocate(HEADER_BYTES + record.length + Integer.BYTES)
            .putInt(MAGIC)
            .putInt(FORMAT_VERSION)
            .put(record);
    bytes.putInt(checksum(bytes.array()));
    try {
      DurableFiles.replace(identityFile(), out -> out.write(bytes.array()));
    } catch (IOException e) {
      throw cannotUse(root, e);
    }
    identity = next;
  }

  /**
   * Begins a new incarnation: blank and held, or bound for a cluster. The old one's data is set
   * aside.
   */
  synchronized void renew(NodeId next, @Nullable Charter charter, List<String> contacts) {
    Identity.Builder renewed = Identity.newBuilder().setNode(next.toRef()).addAllContacts(contacts);
    update(unused -> charter == null ? renewed.setHeld(true) : renewed.setCharter(charter));
    setFormerDataAside();
  }

  /**
   * Moves other incarnations' data to {@code former/}, where it stays until an operator deletes it.
   */
  void setFormerDataAside() {
    try {
      for (Path folder : DurableFiles.list(storeFolder())) {
        if (!folder.getFileName().toString().equals(id().incarnation())) {
          Path kept = root.resolve("former").resolve(folder.getFileName());
          DurableFiles.createFolders(root.resolve("former"));
          DurableFiles.move(folder, kept);
          LOG.warn("This node's earlier metadata is no longer used, and is kept in {}", kept);
        }
      }
    } catch (IOException e) {
      throw cannotUse(root, e);
    }
  }

  private Path identityFile() {
    return root.resolve("identity");
  }

  private static Identity blank(String nodeName) {
    return Identity.newBuilder().setNode(NodeId.fresh(nodeName).toRef()).build();
  }

  private static Identity read(Path file) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    ByteBuffer buffer = ByteBuffer.wrap(bytes);
    int end = bytes.length - Integer.BYTES;
    if (end < HEADER_BYTES || buffer.getInt(0) != MAGIC || buffer.getInt(end) != checksum(bytes)) {
      throw new DamagedFileException(file, "its checksum is wrong");
    }
    int version = buffer.getInt(Integer.BYTES);
    if (version != FORMAT_VERSION) {
      throw new WarrenException(
          ErrorCode.UNSUPPORTED,
          file
              + " has format version "
              + version
              + ", which this release cannot read; run the release that wrote it, or a later one");
    }
    return Identity.parseFrom(buffer.position(HEADER_BYTES).limit(end));
  }

  private static int checksum(byte[] file) {
    CRC32C checksum = new CRC32C();
    checksum.update(file, 0, file.length - Integer.BYTES);
    return (int) checksum.getValue();
  }

  static WarrenException cannotUse(Path root, IOException cause) {
    return new WarrenException(
        ErrorCode.INTERNAL, "cannot use the data folder " + root + ": " + cause, cause);
  }

  @Override
  public void close() {
    try {
      lock.close();
    } catch (IOException e) {
      LOG.warn("Cannot unlock {}", root, e);
    }
  }
}
