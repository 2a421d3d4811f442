package dev.warren.internal.broker.messaging;

import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.link.Service;
import dev.warren.internal.proto.queues.Remote.LivenessAnswer;
import dev.warren.internal.proto.queues.Remote.LivenessQuestion;
import dev.warren.internal.topology.Placement;
import dev.warren.internal.topology.Queue;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;

/**
 * Finds out whether what a temporary queue depends on, its node's run and its connection, has
 * ended. A node counts as dead only if a majority say that they cannot reach it, and no member can.
 * Thread-safe.
 */
public final class Liveness {
  private static final Duration ANSWER_WAIT = Duration.ofSeconds(3);

  private final ClusterLink link;
  private final Peers peers;
  private final long run;
  private final Predicate<String> isConnected;

  Liveness(ClusterLink link, Peers peers, long run, Predicate<String> isConnected) {
    this.link = link;
    this.peers = peers;
    this.run = run;
    this.isConnected = isConnected;
    link.serve(
        Service.LIVENESS,
        (sender, request) ->
            ask(LivenessQuestion.parseFrom(request))
                .exceptionally(unreachable -> LivenessAnswer.newBuilder().setAlive(false).build())
                .thenApply(LivenessAnswer::toByteString));
  }

  /** For a queue of this node. */
  boolean isStale(Queue queue) {
    return queue.isTemporary() && !isAliveHere(question(queue));
  }

  /** Never fails. */
  public CompletableFuture<Boolean> hasEnded(Queue queue) {
    if (!queue.isTemporary()) {
      return CompletableFuture.completedFuture(false);
    }
    return isAlive(question(queue)).thenApply(alive -> !alive);
  }

  /** True unless the node counts as dead. Never fails. */
  CompletableFuture<Boolean> isRunning(String node) {
    return isAlive(LivenessQuestion.newBuilder().setNode(node).build());
  }

  private CompletableFuture<Boolean> isAlive(LivenessQuestion question) {
    return ask(question)
        .thenApply(LivenessAnswer::getAlive)
        .exceptionallyCompose(unreachable -> askOthers(question));
  }

  /** A node that is cut off reaches nobody, which says nothing about the others. */
  private CompletableFuture<Boolean> askOthers(LivenessQuestion question) {
    List<NodeId> others = peers.others();
    List<CompletableFuture<Optional<Boolean>>> asked =
        others.stream()
            .filter(
                member -> !member.name().equals(question.getNode()) && peers.isUp(member.name()))
            .map(
                member ->
                    send(member, question, ANSWER_WAIT.multipliedBy(2))
                        .thenApply(answer -> Optional.of(answer.getAlive()))
                        .exceptionally(silence -> Optional.empty()))
            .toList();
    return CompletableFuture.allOf(asked.toArray(CompletableFuture[]::new))
        .thenApply(
            all -> {
              List<Boolean> answers = asked.stream().flatMap(each -> each.join().stream()).toList();
              boolean majority = 2 * (answers.size() + 1) > others.size() + 1;
              return answers.contains(true) || !majority;
            });
  }

  private CompletableFuture<LivenessAnswer> ask(LivenessQuestion question) {
    NodeId member = peers.idOf(question.getNode());
    if (member != null) {
      return send(member, question, ANSWER_WAIT);
    }
    boolean alive = peers.isSelf(question.getNode()) && isAliveHere(question);
    return CompletableFuture.completedFuture(LivenessAnswer.newBuilder().setAlive(alive).build());
  }

  private CompletableFuture<LivenessAnswer> send(
      NodeId member, LivenessQuestion question, Duration timeout) {
    return link.request(member, Service.LIVENESS, question, LivenessAnswer.parser(), timeout);
  }

  private boolean isAliveHere(LivenessQuestion question) {
    return (question.getRun() == 0 || question.getRun() == run)
        && (question.getConnection().isEmpty() || isConnected.test(question.getConnection()));
  }

  private static LivenessQuestion question(Queue queue) {
    Placement placement = queue.placement();
    return LivenessQuestion.newBuilder()
        .setNode(placement.node())
        .setRun(placement.run())
        .setConnection(placement.owner())
        .build();
  }
}
