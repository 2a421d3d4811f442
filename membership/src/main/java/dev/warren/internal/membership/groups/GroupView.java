package dev.warren.internal.membership.groups;

import dev.warren.internal.link.NodeId;
import dev.warren.internal.proto.membership.GroupProtos.StoredGroup;
import dev.warren.internal.proto.membership.GroupProtos.StoredGroupMember;
import dev.warren.internal.store.Change;
import java.util.List;

/**
 * Who is in a group, in order. As a {@link Change}, it is the view that now holds.
 *
 * @param version rises with each change, even across a deletion; 0 while the group does not exist
 */
public record GroupView(String name, long version, List<Member> members) implements Change {
  public static final int MEMBERS_MAX = 256;
  public static final int NAME_BYTES_MAX = 1024;

  /** One membership of one node. A node that joins again does so with another incarnation. */
  public record MemberId(NodeId node, long incarnation) {
    StoredGroupMember.Builder toStored() {
      return StoredGroupMember.newBuilder().setNode(node.toRef()).setIncarnation(incarnation);
    }

    static MemberId of(StoredGroupMember stored) {
      return new MemberId(NodeId.of(stored.getNode()), stored.getIncarnation());
    }
  }

  /**
   * A dead member stays listed until its heir has finished its work, and never comes back to life.
   */
  public record Member(MemberId id, boolean dead) {}

  public GroupView {
    members = List.copyOf(members);
  }

  static GroupView absent(String name) {
    return new GroupView(name, 0, List.of());
  }

  public boolean isAlive(MemberId id) {
    return members.contains(new Member(id, false));
  }

  StoredGroup toStored() {
    return StoredGroup.newBuilder()
        .setName(name)
        .setVersion(version)
        .addAllMembers(
            members.stream()
                .map(member -> member.id().toStored().setDead(member.dead()).build())
                .toList())
        .build();
  }

  static GroupView of(StoredGroup stored) {
    return new GroupView(
        stored.getName(),
        stored.getVersion(),
        stored.getMembersList().stream()
            .map(member -> new Member(MemberId.of(member), member.getDead()))
            .toList());
  }
}
