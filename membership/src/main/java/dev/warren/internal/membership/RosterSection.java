package dev.warren.internal.membership;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.warren.internal.common.Futures;
import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.link.Peer;
import dev.warren.internal.proto.link.LinkProtos.NodeRef;
import dev.warren.internal.proto.membership.MembershipProtos.Member;
import dev.warren.internal.proto.membership.MembershipProtos.Needs;
import dev.warren.internal.proto.membership.MembershipProtos.RosterCommand;
import dev.warren.internal.proto.membership.MembershipProtos.RosterCondition;
import dev.warren.internal.proto.membership.MembershipProtos.RosterRecord;
import dev.warren.internal.proto.membership.MembershipProtos.RosterReply;
import dev.warren.internal.store.Applied;
import dev.warren.internal.store.ApplyContext;
import dev.warren.internal.store.Change;
import dev.warren.internal.store.Condition;
import dev.warren.internal.store.Decision;
import dev.warren.internal.store.MetadataStore;
import dev.warren.internal.store.Section;
import dev.warren.internal.store.SectionStates;
import dev.warren.internal.store.Write;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.pcollections.TreePMap;

/** Keeps the {@link Roster}, and admits only nodes that support what the cluster needs. */
public final class RosterSection implements Section<Roster> {
  /** For reading the roster from a view. */
  public static final Section<Roster> KEY = new RosterSection(states -> Set.of());

  private static final int REMOVED_MAX = 1000;

  private final Function<SectionStates, Set<String>> neededFeatures;

  /**
   * Takes a pure function that finds, in other sections, the features that every member must have.
   */
  public RosterSection(Function<SectionStates, Set<String>> neededFeatures) {
    this.neededFeatures = neededFeatures;
  }

  Needs needs(SectionStates states) {
    return Needs.newBuilder()
        .setMachineVersion(states.state(this).machineVersion())
        .addAllFeatures(new TreeSet<>(neededFeatures.apply(states)))
        .build();
  }

  @Override
  public String name() {
    return "roster";
  }

  @Override
  public Roster empty() {
    return Roster.EMPTY;
  }

  @Override
  public Decision<Roster> apply(Roster roster, ByteString bytes, ApplyContext context)
      throws InvalidProtocolBufferException {
    RosterCommand command = RosterCommand.parseFrom(bytes);
    return switch (command.getKindCase()) {
      case ENROL -> enrol(roster, command.getEnrol(), context);
      case STRIKE ->
          strike(
              roster, NodeId.of(command.getStrike().getNode()), command.getStrike().getForGood());
      case LEAVING ->
          new Decision<>(
              new Roster(
                  roster.machineVersion(),
                  roster.members(),
                  roster.removed(),
                  command.getLeaving()),
              List.of(),
              ByteString.EMPTY);
      case KIND_NOT_SET -> throw new InvalidProtocolBufferException("an unknown kind");
    };
  }

  /**
   * For {@link Write#onlyIf}, on a command that a later machine version brought. Until every member
   * supports that version, even those that could not read the command refuse it alike.
   */
  public static Condition machineVersionAtLeast(int version) {
    return new Condition(
        KEY, RosterCondition.newBuilder().setMachineVersion(version).build().toByteString());
  }

  /**
   * For {@link Write#onlyIf}, on a command that would harm nodes of these names had they joined
   * again.
   */
  public static Condition absenceOf(Collection<String> names) {
    return new Condition(
        KEY, RosterCondition.newBuilder().addAllAbsent(names).build().toByteString());
  }

  @Override
  public @Nullable String objection(Roster roster, ByteString test)
      throws InvalidProtocolBufferException {
    RosterCondition condition = RosterCondition.parseFrom(test);
    for (NodeId member : roster.members().keySet()) {
      if (condition.getAbsentList().contains(member.name())) {
        return member.name() + " is a member";
      }
    }
    int version = condition.getMachineVersion();
    return roster.machineVersion() >= version
        ? null
        : "this needs version %d of the state machine, and the cluster is at %d; first upgrade %s"
            .formatted(
                version,
                roster.machineVersion(),
                String.join(
                    ", ",
                    roster.members().values().stream()
                        .filter(member -> member.capabilities().machineVersionMax() < version)
                        .map(member -> member.peer().name())
                        .toList()));
  }

  /** Why a node cannot be enrolled, or null if it can. */
  @Nullable String objection(Member member, SectionStates states) {
    NodeId id = NodeId.of(member.getNode());
    return states.state(this).removed().contains(id)
        ? removedMessage(id.name())
        : Capabilities.of(member).shortfall(id.name(), needs(states));
  }

  static String removedMessage(String name) {
    return name + " has been removed from its cluster";
  }

  private Decision<Roster> enrol(Roster roster, RosterCommand.Enrol command, ApplyContext context) {
    String objection = objection(command.getMember(), context);
    if (objection != null) {
      return Decision.unchanged(
          roster, RosterReply.newBuilder().setRefusal(objection).build().toByteString());
    }
    TreePMap<NodeId, Roster.Entry> members = roster.members();
    for (NodeRef voter : command.getVotersList()) {
      if (!members.containsKey(NodeId.of(voter)) && !roster.removed().contains(NodeId.of(voter))) {
        members =
            members.plus(NodeId.of(voter), entryOf(Member.newBuilder().setNode(voter).build()));
      }
    }
    Roster.Entry entry = entryOf(command.getMember());
    List<Change> changes = new ArrayList<>();
    if (!entry.equals(members.get(entry.peer().id()))) {
      changes.add(new Roster.MemberEnrolled(entry));
    }
    return raiseVersion(
        new Roster(
            roster.machineVersion(),
            members.plus(entry.peer().id(), entry),
            roster.removed(),
            roster.leaving()),
        changes);
  }

  private static Decision<Roster> strike(Roster roster, NodeId id, boolean forGood) {
    List<NodeId> removed = new ArrayList<>(roster.removed());
    if (forGood && !removed.contains(id)) {
      removed.add(id);
    }
    List<Change> changes = new ArrayList<>();
    if (roster.members().containsKey(id)) {
      changes.add(new Roster.MemberRemoved(id));
    }
    List<NodeId> kept =
        List.copyOf(removed.subList(Math.max(0, removed.size() - REMOVED_MAX), removed.size()));
    String leaving = roster.leaving().equals(id.name()) ? "" : roster.leaving();
    return raiseVersion(
        new Roster(roster.machineVersion(), roster.members().minus(id), kept, leaving), changes);
  }

  private static Decision<Roster> raiseVersion(Roster roster, List<Change> changes) {
    int common =
        roster.members().values().stream()
            .mapToInt(member -> member.capabilities().machineVersionMax())
            .min()
            .orElse(0);
    if (common <= roster.machineVersion()) {
      return new Decision<>(roster, changes, ByteString.EMPTY);
    }
    changes.add(new Roster.MachineVersionRaised(common));
    return new Decision<>(
        new Roster(common, roster.members(), roster.removed(), roster.leaving()),
        changes,
        ByteString.EMPTY);
  }

  private static Roster.Entry entryOf(Member member) {
    return new Roster.Entry(Peer.of(member.getNode()), Capabilities.of(member));
  }

  @Override
  public void save(Roster roster, Consumer<ByteString> records) {
    RosterRecord.Builder record =
        RosterRecord.newBuilder()
            .setMachineVersion(roster.machineVersion())
            .setLeaving(roster.leaving());
    roster
        .members()
        .values()
        .forEach(member -> record.addMembers(member.capabilities().describe(member.peer())));
    roster.removed().forEach(id -> record.addRemoved(id.toRef()));
    records.accept(record.build().toByteString());
  }

  @Override
  public Roster load(Iterator<ByteString> records) throws InvalidProtocolBufferException {
    RosterRecord record = RosterRecord.parseFrom(records.next());
    TreePMap<NodeId, Roster.Entry> members = TreePMap.empty();
    for (Member member : record.getMembersList()) {
      members = members.plus(NodeId.of(member.getNode()), entryOf(member));
    }
    return new Roster(
        record.getMachineVersion(),
        members,
        record.getRemovedList().stream().map(NodeId::of).toList(),
        record.getLeaving());
  }

  /** Writes an enrolment and waits for it. A refusal is thrown as {@code PRECONDITION_FAILED}. */
  void enrol(MetadataStore store, Member member, List<Peer> voters, Duration timeout) {
    var enrol =
        RosterCommand.Enrol.newBuilder()
            .setMember(member)
            .addAllVoters(voters.stream().map(Peer::toRef).toList());
    write(store, RosterCommand.newBuilder().setEnrol(enrol).build(), timeout);
  }

  void strike(MetadataStore store, NodeId id, boolean forGood, Duration timeout) {
    write(
        store,
        RosterCommand.newBuilder()
            .setStrike(RosterCommand.Strike.newBuilder().setNode(id.toRef()).setForGood(forGood))
            .build(),
        timeout);
  }

  /** Routing does not read this, so it waits for no lease. */
  void setLeaving(MetadataStore store, String name, Duration timeout) {
    ByteString command = RosterCommand.newBuilder().setLeaving(name).build().toByteString();
    Futures.join(store.write(new Write(this, command, timeout).withoutLeaseWait()));
  }

  private void write(MetadataStore store, RosterCommand command, Duration timeout) {
    Applied applied = Futures.join(store.write(new Write(this, command.toByteString(), timeout)));
    String refusal = ClusterLink.parse(RosterReply.parser(), applied.reply()).getRefusal();
    if (!refusal.isEmpty()) {
      throw new WarrenException(ErrorCode.PRECONDITION_FAILED, refusal);
    }
  }
}
