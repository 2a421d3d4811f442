package dev.warren.internal.membership;

import com.google.protobuf.ByteString;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.link.Peer;
import dev.warren.internal.proto.membership.MembershipProtos.Charter;
import dev.warren.internal.proto.membership.MembershipProtos.Needs;
import dev.warren.internal.store.Section;
import dev.warren.internal.store.StoreView;
import dev.warren.internal.store.raft.GroupFolder;
import dev.warren.internal.store.raft.Salvage;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;

/**
 * Makes a stopped node the only member of a new cluster that holds its data. The new id keeps any
 * old member that returns from mixing its log with this one.
 */
public final class Rebuild {
  private final DataFolder folder;
  private final List<Section<?>> sections;
  private final Salvage salvage;

  /**
   * Reads the folder and changes nothing.
   *
   * @param obstacles what would keep this release from serving data with those needs
   */
  public Rebuild(
      DataFolder folder, List<Section<?>> sections, Function<Needs, List<String>> obstacles) {
    this.folder = folder;
    this.sections = sections;
    if (!folder.hasLog()) {
      throw new WarrenException(
          ErrorCode.PRECONDITION_FAILED, folder.root() + " holds no cluster's data");
    }
    refuseIfAny(obstacles.apply(folder.identity().getNeeds()));
    try {
      salvage = Salvage.read(folder.groupFolder(), sections);
    } catch (IOException e) {
      throw DataFolder.cannotUse(folder.root(), e);
    }
    // The log may run on past what the node had applied, and so past what it recorded.
    for (Section<?> section : sections) {
      if (section instanceof RosterSection roster) {
        refuseIfAny(obstacles.apply(roster.needs(view())));
      }
    }
  }

  /** A new snapshot would drop, without a word, whatever this release does not understand. */
  private void refuseIfAny(List<String> obstacles) {
    if (!obstacles.isEmpty()) {
      throw new WarrenException(
          ErrorCode.PRECONDITION_FAILED,
          "cannot rebuild from " + folder.root() + ": " + String.join("; ", obstacles));
    }
  }

  /** The state that the new cluster would start with. */
  public StoreView view() {
    return salvage.image().view();
  }

  /** When the last entry that this node has was written. Anything acknowledged later is lost. */
  public Instant lastEntryTime() {
    return Instant.ofEpochMilli(salvage.image().timeMillis());
  }

  /** The files that cannot be read whole. */
  public List<String> damage() {
    return salvage.damage();
  }

  /** The members that would be dropped. */
  public List<String> otherMembers() {
    return view().get(RosterSection.KEY).members().keySet().stream()
        .map(NodeId::name)
        .filter(name -> !name.equals(folder.id().name()))
        .toList();
  }

  /**
   * Does it, and returns the new cluster's id. The old files are set aside, not deleted.
   *
   * @param farewell a command of that section, which rids it of the other members
   */
  public String perform(HostPort ownAddress, Section<?> section, ByteString farewell) {
    NodeId next = NodeId.fresh(folder.id().name());
    Charter charter = Founding.charterOf(List.of(new Peer(next, ownAddress)));
    try {
      salvage
          .after(section, farewell, sections)
          .seed(
              GroupFolder.of(folder.storeFolder(), next, UUID.fromString(charter.getClusterId())),
              sections);
    } catch (IOException e) {
      throw DataFolder.cannotUse(folder.root(), e);
    }
    var needs = folder.identity().getNeeds();
    folder.update(
        identity ->
            identity
                .clear()
                .setNode(next.toRef())
                .setCharter(charter)
                .setHasLog(true)
                .setNeeds(needs));
    folder.setFormerDataAside();
    return charter.getClusterId();
  }
}
