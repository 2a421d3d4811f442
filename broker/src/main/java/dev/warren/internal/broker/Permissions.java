package dev.warren.internal.broker;

import dev.warren.internal.broker.access.Tag;
import dev.warren.internal.proto.topology.DeleteItem;
import dev.warren.internal.topology.Items;
import dev.warren.internal.topology.Permission;
import dev.warren.internal.topology.Rows;
import dev.warren.internal.topology.TopicPermission;
import dev.warren.internal.topology.Topology;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Permissions and topic permissions, for administrators. */
public final class Permissions {
  private final Requests requests;

  Permissions(Requests requests) {
    this.requests = requests;
  }

  public CompletableFuture<Done> set(Call call, Permission grant) {
    return requests.administer(
        "set_permission", call, request -> Commands.put(request.checks().permission(grant)));
  }

  public CompletableFuture<Done> clear(Call call, String vhost, String user) {
    return requests.administer(
        "clear_permission",
        call,
        request -> Commands.delete(Items.of(new Permission(vhost, user, "", "", ""))));
  }

  public CompletableFuture<Done> setTopic(Call call, TopicPermission grant) {
    return requests.administer(
        "set_topic_permission",
        call,
        request -> Commands.put(request.checks().topicPermission(grant)));
  }

  /** Clears those of one exchange, or of all for null. */
  public CompletableFuture<Done> clearTopic(
      Call call, String vhost, String user, @Nullable String exchange) {
    TopicPermission which =
        new TopicPermission(vhost, user, Objects.requireNonNullElse(exchange, ""), "", "");
    return requests.administer(
        "clear_topic_permissions",
        call,
        request ->
            Commands.delete(
                DeleteItem.newBuilder()
                    .setItem(Items.of(which))
                    .setAllExchanges(exchange == null)));
  }

  /** By vhost and then user. A null vhost or user stands for all. */
  public CompletableFuture<Page<Permission>> list(
      Call call, @Nullable String vhost, @Nullable String user, PageRequest page) {
    return requests.list(
        "list_permissions",
        call,
        page,
        (request, pager) -> {
          Topology all = request.topology();
          return pager.of(select(request, all.permissions(), all.permissionsByUser(), vhost, user));
        });
  }

  /** By vhost, user and exchange. A null vhost or user stands for all. */
  public CompletableFuture<Page<TopicPermission>> listTopic(
      Call call, @Nullable String vhost, @Nullable String user, PageRequest page) {
    return requests.list(
        "list_topic_permissions",
        call,
        page,
        (request, pager) -> {
          Topology all = request.topology();
          return pager.of(
              select(request, all.topicPermissions(), all.topicPermissionsByUser(), vhost, user));
        });
  }

  private static <T> Rows<T> select(
      Request request,
      Rows<T> byVhost,
      Rows<T> byUser,
      @Nullable String vhost,
      @Nullable String user) {
    request.guard().require(Tag.ADMINISTRATOR);
    request.lookInto(vhost);
    if (user == null) {
      return vhost == null ? byVhost : byVhost.under(vhost);
    }
    request.user(user);
    return vhost == null ? byUser.under(user) : byVhost.under(vhost, user);
  }
}
