package dev.warren.internal.flags;

import com.google.protobuf.ByteString;
import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.Threads;
import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.link.Service;
import dev.warren.internal.proto.flags.LocalUses;
import dev.warren.internal.store.StoreView;
import dev.warren.model.WarrenException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/** Finds what uses the deprecated features: in the replicated state, and by asking each member. */
final class UseSurvey implements AutoCloseable {
  private static final Duration ANSWER_WAIT_MAX = Duration.ofSeconds(3);
  private static final int QUESTIONS_WAITING_MAX = 64;

  private final Switchboard board;
  private final ClusterLink link;
  private final ExecutorService answers;

  UseSurvey(Switchboard board, ClusterLink link) {
    this.board = board;
    this.link = link;
    answers = Threads.pool(link.self().name() + "-feature-uses", 1, QUESTIONS_WAITING_MAX);
    link.serve(
        Service.FEATURE_USES, (sender, question) -> answer().thenApply(LocalUses::toByteString));
  }

  /** Blocks. */
  Features.Usage take(StoreView view, Deadline deadline) {
    Registry registry = board.registryAt(view);
    Duration wait = deadline.remainingUpTo(ANSWER_WAIT_MAX);
    Map<NodeId, CompletableFuture<LocalUses>> asked = new TreeMap<>();
    for (NodeId member : registry.roster().members().keySet()) {
      asked.put(
          member,
          member.equals(link.self().id())
              ? answer().orTimeout(wait.toNanos(), TimeUnit.NANOSECONDS)
              : link.request(member, Service.FEATURE_USES, ByteString.EMPTY, wait)
                  .thenApply(reply -> ClusterLink.parse(LocalUses.parser(), reply)));
    }
    Map<String, List<String>> users = new TreeMap<>();
    BiConsumer<String, List<String>> add =
        (id, more) ->
            users.merge(
                id,
                List.copyOf(more),
                (a, b) -> Users.first(Stream.concat(a.stream(), b.stream())));
    registry
        .deprecated()
        .forEach(
            feature ->
                add.accept(
                    feature.id(), Users.stored(registry.catalogue().get(feature.id()), view)));
    List<String> warnings = new ArrayList<>();
    asked.forEach(
        (member, answer) -> {
          try {
            Futures.join(answer)
                .getUsesList()
                .forEach(use -> add.accept(use.getFeature(), use.getUsersList()));
          } catch (WarrenException e) {
            warnings.add(
                member.name()
                    + " did not say what its own connections and plugins use: "
                    + e.getMessage());
          }
        });
    users.values().removeIf(List::isEmpty);
    return new Features.Usage(registry, users, warnings);
  }

  private CompletableFuture<LocalUses> answer() {
    return Features.on(
        answers,
        () -> {
          Registry registry = board.registry();
          LocalUses.Builder uses = LocalUses.newBuilder();
          for (FeatureStatus feature : registry.deprecated()) {
            List<String> users = Users.local(board, feature.id(), link.self().name());
            if (!users.isEmpty()) {
              uses.addUses(LocalUses.Use.newBuilder().setFeature(feature.id()).addAllUsers(users));
            }
          }
          return uses.build();
        });
  }

  @Override
  public void close() {
    Threads.stop(answers);
  }
}
