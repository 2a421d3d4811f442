package dev.warren.internal.membership;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.common.DurableFiles;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.proto.membership.MembershipProtos.Charter;
import dev.warren.internal.proto.membership.MembershipProtos.Identity;
import dev.warren.internal.proto.membership.MembershipProtos.Needs;
import dev.warren.internal.store.raft.GroupFolder;
import dev.warren.internal.store.state.DamagedFileException;
import dev.warren.internal.store.state.RecordFile;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A node's data folder, which one node holds at a time, and the identity that is stored in it.
 * Thread-safe.
 */
public final class DataFolder implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(DataFolder.class);
  private static final int MAGIC = 0x57524e49; // "WRNI"
  private static final int FORMAT_VERSION = 1;
  private static final String FORMER = "former";

  private final Path root;
  private final FolderLock lock;
  private final RecordFile identityFile;
  private volatile Identity identity;

  private DataFolder(Path root, FolderLock lock, String nodeName) throws IOException {
    this.root = root;
    this.lock = lock;
    identityFile = identityFile(root);
    identity = identityFile.exists() ? Identity.parseFrom(identityFile.read()) : blank(nodeName);
    if (!identityFile.exists() && !DurableFiles.list(storeFolder()).isEmpty()) {
      throw new DamagedFileException(
          identityFile.path(), "it is missing, though the folder holds a cluster's data");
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
      var lock = new FolderLock(root);
      try {
        return new DataFolder(root, lock, nodeName);
      } catch (IOException | RuntimeException e) {
        lock.close();
        throw e;
      }
    } catch (IOException e) {
      throw cannotUse(root, e);
    }
  }

  /** What a folder's data needs of a release. Works while a node runs in it, and writes nothing. */
  public static Needs peekNeeds(Path folder) {
    try {
      return Identity.parseFrom(identityFile(folder).read()).getNeeds();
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
    if (next.equals(identity) && identityFile.exists()) {
      return;
    }
    try {
      identityFile.write(next.toByteArray());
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
          Path kept = root.resolve(FORMER).resolve(folder.getFileName());
          DurableFiles.createFolders(root.resolve(FORMER));
          DurableFiles.move(folder, kept);
          LOG.warn("This node's earlier metadata is no longer used, and is kept in {}", kept);
        }
      }
    } catch (IOException e) {
      throw cannotUse(root, e);
    }
  }

  private static RecordFile identityFile(Path root) {
    return new RecordFile(root.resolve("identity"), MAGIC, FORMAT_VERSION);
  }

  private static Identity blank(String nodeName) {
    return Identity.newBuilder().setNode(NodeId.fresh(nodeName).toRef()).build();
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
