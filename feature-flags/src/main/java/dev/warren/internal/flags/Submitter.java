package dev.warren.internal.flags;

import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.proto.flags.Attempt;
import dev.warren.internal.proto.flags.Ending;
import dev.warren.internal.proto.flags.FeatureCommand;
import dev.warren.internal.proto.flags.FeatureCondition;
import dev.warren.internal.store.MetadataStore;
import dev.warren.internal.store.StoreView;
import dev.warren.internal.store.Write;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Plans a change against the present state, begins it, and waits for its end. Blocks. */
final class Submitter {
  private final Switchboard board;
  private final MetadataStore store;

  Submitter(Switchboard board, MetadataStore store) {
    this.board = board;
    this.store = store;
  }

  /** The request is planned again whenever another gets in first. */
  Features.Result submit(Consumer<Plan> request, String requestId, Deadline deadline) {
    while (true) {
      StoreView view = Futures.join(store.read(deadline.remaining()));
      Registry registry = board.registryAt(view);
      Plan plan = new Plan(registry, id -> Users.stored(registry.catalogue().get(id), view));
      request.accept(plan);
      if (plan.steps().isEmpty()) {
        return plan.result(view.index());
      }
      Long attempt = registry.step() == null ? begin(plan, requestId, deadline) : null;
      if (attempt != null) {
        awaitEnd(attempt, deadline);
        return plan.result(spread(deadline));
      }
      long seen = registry.stored().getRevision();
      board.await(now -> now.stored().getRevision() > seen && now.step() == null, deadline);
      if (deadline.hasPassed() || Thread.currentThread().isInterrupted()) {
        throw new WarrenException(
            ErrorCode.UNAVAILABLE,
            "another change of features is under way" + waiting() + "; nothing was changed");
      }
    }
  }

  /** The attempt's id, or null if the plan is out of date. */
  private @Nullable Long begin(Plan plan, String requestId, Deadline deadline) {
    Write write =
        FeatureSection.write(
                FeatureCommand.newBuilder()
                    .setBegin(Attempt.newBuilder().addAllSteps(plan.steps())),
                deadline.remaining())
            .withRequestId(requestId)
            .onlyIf(
                FeatureSection.condition(
                    FeatureCondition.newBuilder()
                        .setRevision(plan.registry().stored().getRevision())));
    try {
      return ClusterLink.parse(Ending.parser(), Futures.join(store.write(write)).reply())
          .getAttempt();
    } catch (WarrenException e) {
      if (e.code() == ErrorCode.PRECONDITION_FAILED) {
        return null;
      }
      throw e;
    }
  }

  private void awaitEnd(long attempt, Deadline deadline) {
    Predicate<Registry> ended =
        now ->
            now.stored().getRevision() >= attempt && now.stored().getAttempt().getId() != attempt;
    Registry registry = board.await(ended, deadline);
    Ending ending =
        registry.stored().getEndingsList().stream()
            .filter(each -> each.getAttempt() == attempt)
            .findFirst()
            .orElseThrow(
                () ->
                    new WarrenException(
                        ErrorCode.OUTCOME_UNKNOWN,
                        ended.test(registry)
                            ? "the change has ended, and how is no longer known"
                            : "the change is still under way"
                                + waiting()
                                + "; it will finish or roll back by itself"));
    if (!ending.getErrorCode().isEmpty()) {
      throw new WarrenException(ErrorCode.valueOf(ending.getErrorCode()), ending.getReason());
    }
  }

  /**
   * Another node may have taken the last step, and only a write's own sender learns when all have
   * it.
   */
  private long spread(Deadline deadline) {
    try {
      return Futures.join(
              store.write(FeatureSection.write(FeatureCommand.newBuilder(), deadline.remaining())))
          .index();
    } catch (WarrenException e) {
      throw new WarrenException(
          ErrorCode.OUTCOME_UNKNOWN,
          "the change was made, but may not have reached every node yet",
          e);
    }
  }

  private String waiting() {
    List<String> members = board.registry().stored().getAttempt().getWaitingForList();
    return members.isEmpty()
        ? ""
        : members.stream()
            .map(member -> NodeId.parse(member).name())
            .collect(Collectors.joining(", ", ", waiting for ", ""));
  }
}
