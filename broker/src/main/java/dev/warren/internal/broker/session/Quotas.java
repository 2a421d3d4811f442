package dev.warren.internal.broker.session;

import dev.warren.internal.broker.messaging.Peers;
import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.Service;
import dev.warren.internal.proto.queues.Remote.Usage;
import dev.warren.internal.proto.queues.Remote.UsageQuestion;
import dev.warren.internal.store.MetadataStore;
import dev.warren.internal.topology.Labels;
import dev.warren.internal.topology.Topology;
import dev.warren.internal.topology.User;
import dev.warren.internal.topology.Vhost;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongFunction;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Users' and vhosts' limits on connections and channels, over the whole cluster. The other nodes
 * are asked only where there is a limit, and one that is down counts for nothing. A newcomer is
 * counted before it is checked, so two at once may both be refused, but never both let in.
 * Thread-safe.
 */
public final class Quotas {
  private static final String CONNECTIONS = "max-connections";
  private static final String CHANNELS = "max-channels";
  private static final Duration ANSWER_WAIT = Duration.ofSeconds(3);

  private final ClusterLink link;
  private final Peers peers;
  private final MetadataStore store;
  private final Map<String, Integer> userConnections = new ConcurrentHashMap<>();
  private final Map<String, Integer> userChannels = new ConcurrentHashMap<>();
  private final Map<String, Integer> vhostConnections = new ConcurrentHashMap<>();

  public Quotas(ClusterLink link, Peers peers, MetadataStore store) {
    this.link = link;
    this.peers = peers;
    this.store = store;
    link.serve(
        Service.USAGE,
        (sender, request) ->
            CompletableFuture.completedFuture(
                local(UsageQuestion.parseFrom(request)).toByteString()));
  }

  void countConnection(Client client, int change) {
    count(userConnections, client.user(), change);
    count(vhostConnections, client.vhost(), change);
  }

  void countChannel(Client client, int change) {
    count(userChannels, client.user(), change);
  }

  private static void count(Map<String, Integer> counts, String key, int change) {
    counts.merge(key, change, (before, more) -> before + more == 0 ? null : before + more);
  }

  /** Fails with {@code LIMIT_REACHED}. */
  CompletableFuture<Void> checkConnection(Client client) {
    Vhost vhost = Topology.of(store.localView()).vhosts().get(client.vhost());
    String user = Labels.user(client.user());
    return check(
            client,
            vhost == null ? null : vhost.limits().get(CONNECTIONS),
            Usage::getVhostConnections,
            limit ->
                "access to %s refused for %s: connection limit (%d) is reached"
                    .formatted(Labels.vhost(client.vhost()), user, limit))
        .thenCompose(
            admitted ->
                check(
                    client,
                    userLimit(client, CONNECTIONS),
                    Usage::getUserConnections,
                    limit ->
                        "connection refused for %s: user connection limit (%d) is reached"
                            .formatted(user, limit)));
  }

  /** Fails with {@code LIMIT_REACHED}. */
  CompletableFuture<Void> checkChannel(Client client) {
    return check(
        client,
        userLimit(client, CHANNELS),
        Usage::getUserChannels,
        limit ->
            "number of channels opened for %s has reached the maximum allowed user limit of (%d)"
                .formatted(Labels.user(client.user()), limit));
  }

  private @Nullable Long userLimit(Client client, String name) {
    User user = Topology.of(store.localView()).users().get(client.user());
    return user == null ? null : user.limits().get(name);
  }

  private CompletableFuture<Void> check(
      Client client,
      @Nullable Long limit,
      ToIntFunction<Usage> used,
      LongFunction<String> refusal) {
    if (limit == null) {
      return CompletableFuture.completedFuture(null);
    }
    UsageQuestion question =
        UsageQuestion.newBuilder().setUser(client.user()).setVhost(client.vhost()).build();
    return peers.others().stream()
        .filter(member -> peers.isUp(member.name()))
        .map(
            member ->
                link.request(member, Service.USAGE, question, Usage.parser(), ANSWER_WAIT)
                    .thenApply(used::applyAsInt)
                    .exceptionally(silent -> 0))
        .reduce(
            CompletableFuture.completedFuture(used.applyAsInt(local(question))),
            (sum, more) -> sum.thenCombine(more, Integer::sum))
        .thenAccept(
            total -> {
              if (total > limit) {
                throw new WarrenException(ErrorCode.LIMIT_REACHED, refusal.apply(limit));
              }
            });
  }

  private Usage local(UsageQuestion question) {
    return Usage.newBuilder()
        .setUserConnections(userConnections.getOrDefault(question.getUser(), 0))
        .setUserChannels(userChannels.getOrDefault(question.getUser(), 0))
        .setVhostConnections(vhostConnections.getOrDefault(question.getVhost(), 0))
        .build();
  }
}
