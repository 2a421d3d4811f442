package dev.warren.internal.membership.groups;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.internal.common.UserText;
import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.proto.membership.GroupProtos.GroupCommand;
import dev.warren.internal.proto.membership.GroupProtos.GroupReply;
import dev.warren.internal.store.MetadataStore;
import dev.warren.internal.store.Write;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Reads and changes group views. A {@link StoreListener} hears of each new one as a {@link
 * GroupView}.
 */
public final class Groups {
  /** What a compare-and-set came to, and the view that held just after it. */
  public record Result(boolean changed, GroupView view) {}

  private final MetadataStore store;

  public Groups(MetadataStore store) {
    this.store = store;
  }

  /** The view as this node last heard it. */
  public GroupView local(String group) {
    return store
        .localView()
        .get(GroupSection.INSTANCE)
        .getOrDefault(group, GroupView.absent(group));
  }

  /**
   * Replaces a view if it is still the one that the caller saw. No members means no group.
   *
   * @param author the member that asks, which must be alive in that view; null for a creator or an
   *     operator
   */
  public CompletableFuture<Result> compareAndSet(
      GroupView seen,
      List<GroupView.Member> members,
      GroupView.@Nullable MemberId author,
      Duration timeout) {
    String fault = faultOf(seen, members);
    if (fault != null) {
      return CompletableFuture.failedFuture(
          new WarrenException(
              ErrorCode.INVALID_ARGUMENT,
              "the group " + UserText.quote(seen.name()) + " " + fault));
    }
    GroupCommand.Builder command =
        GroupCommand.newBuilder()
            .setWanted(new GroupView(seen.name(), seen.version(), members).toStored());
    if (author != null) {
      command.setAuthor(author.toStored());
    }
    // A view usually changes because a node has died, which is just when its lease would hold this
    // up.
    return store
        .write(
            new Write(GroupSection.INSTANCE, command.build().toByteString(), timeout)
                .withoutLeaseWait())
        .thenApply(applied -> ClusterLink.parse(GroupReply.parser(), applied.reply()))
        .thenApply(reply -> new Result(reply.getChanged(), GroupView.of(reply.getView())));
  }

  private static @Nullable String faultOf(GroupView seen, List<GroupView.Member> members) {
    if (seen.name().getBytes(UTF_8).length > GroupView.NAME_BYTES_MAX) {
      return "has a name of more than " + GroupView.NAME_BYTES_MAX + " bytes";
    }
    if (members.size() > GroupView.MEMBERS_MAX) {
      return "may have at most " + GroupView.MEMBERS_MAX + " members";
    }
    if (members.stream().map(GroupView.Member::id).distinct().count() < members.size()) {
      return "would list a member twice";
    }
    boolean revives =
        members.stream()
            .anyMatch(
                member ->
                    !member.dead()
                        && seen.members().contains(new GroupView.Member(member.id(), true)));
    return revives ? "would bring a dead member back" : null;
  }
}
