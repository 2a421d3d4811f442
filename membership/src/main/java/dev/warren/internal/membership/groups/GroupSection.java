package dev.warren.internal.membership.groups;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.warren.internal.proto.membership.GroupProtos.GroupCommand;
import dev.warren.internal.proto.membership.GroupProtos.GroupReply;
import dev.warren.internal.proto.membership.GroupProtos.StoredGroup;
import dev.warren.internal.store.ApplyContext;
import dev.warren.internal.store.Decision;
import dev.warren.internal.store.Section;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.pcollections.TreePMap;

/** Keeps each group's view by its name. */
public final class GroupSection implements Section<TreePMap<String, GroupView>> {
  public static final GroupSection INSTANCE = new GroupSection();

  private GroupSection() {}

  @Override
  public String name() {
    return "groups";
  }

  @Override
  public TreePMap<String, GroupView> empty() {
    return TreePMap.empty();
  }

  @Override
  public Decision<TreePMap<String, GroupView>> apply(
      TreePMap<String, GroupView> groups, ByteString bytes, ApplyContext context)
      throws InvalidProtocolBufferException {
    GroupCommand command = GroupCommand.parseFrom(bytes);
    GroupView wanted = GroupView.of(command.getWanted());
    GroupView present = groups.getOrDefault(wanted.name(), GroupView.absent(wanted.name()));
    // Of two members that accuse each other, the second finds itself dead here.
    boolean fenced =
        command.hasAuthor() && !present.isAlive(GroupView.MemberId.of(command.getAuthor()));
    if (present.version() != wanted.version() || fenced) {
      return Decision.unchanged(groups, reply(false, present));
    }
    if (wanted.members().isEmpty()) {
      GroupView gone = GroupView.absent(wanted.name());
      return new Decision<>(
          groups.minus(wanted.name()),
          present.equals(gone) ? List.of() : List.of(gone),
          reply(true, gone));
    }
    GroupView next = new GroupView(wanted.name(), context.commandNumber(), wanted.members());
    return new Decision<>(groups.plus(next.name(), next), List.of(next), reply(true, next));
  }

  private static ByteString reply(boolean changed, GroupView view) {
    return GroupReply.newBuilder()
        .setChanged(changed)
        .setView(view.toStored())
        .build()
        .toByteString();
  }

  @Override
  public void save(TreePMap<String, GroupView> groups, Consumer<ByteString> records) {
    groups.values().forEach(view -> records.accept(view.toStored().toByteString()));
  }

  @Override
  public TreePMap<String, GroupView> load(Iterator<ByteString> records)
      throws InvalidProtocolBufferException {
    TreePMap<String, GroupView> groups = empty();
    while (records.hasNext()) {
      GroupView view = GroupView.of(StoredGroup.parseFrom(records.next()));
      groups = groups.plus(view.name(), view);
    }
    return groups;
  }
}
