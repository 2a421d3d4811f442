package dev.warren.internal.broker.traffic;

import dev.warren.internal.broker.Call;
import dev.warren.internal.broker.PageRequest;
import dev.warren.internal.broker.access.Guard;
import dev.warren.internal.broker.access.Tag;
import dev.warren.internal.broker.messaging.Messaging;
import dev.warren.internal.broker.validation.Names;
import dev.warren.internal.common.UserText;
import dev.warren.internal.proto.queues.Surveys.SurveyQuestion;
import dev.warren.internal.proto.queues.Surveys.SurveyQuestion.Subject;
import dev.warren.internal.topology.Labels;
import dev.warren.internal.topology.Topology;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The cluster's connections, channels and consumers. None of this needs a majority. A null vhost
 * stands for all that the caller may see.
 */
public final class Connections {
  /**
   * Which connections to close. What is null selects all.
   *
   * @param all must be set if neither an id nor a user is, so that no mistake closes everything
   * @param limit 0 for none
   */
  public record Selection(
      @Nullable String id,
      @Nullable String user,
      @Nullable String vhost,
      boolean all,
      boolean onlyThisNode,
      int limit) {}

  /** How many were told to close, and the members that did not answer. */
  public record Closed(int count, List<String> silentNodes) {
    Closed plus(int more) {
      return new Closed(count + more, silentNodes);
    }

    Closed without(String node) {
      return new Closed(count, Stream.concat(silentNodes.stream(), Stream.of(node)).toList());
    }
  }

  private final Messaging messaging;
  private final Survey survey;

  Connections(Messaging messaging, Survey survey) {
    this.messaging = messaging;
    this.survey = survey;
  }

  /** The caller's own, or with the monitoring tag everyone's. */
  public CompletableFuture<Listing> list(Call call, @Nullable String vhost, PageRequest page) {
    return survey.list(
        call, ownUnless(Tag.MONITORING, Subject.SUBJECT_CONNECTIONS, call, vhost), page);
  }

  public CompletableFuture<Listing> channels(Call call, @Nullable String vhost, PageRequest page) {
    return survey.list(
        call, ownUnless(Tag.MONITORING, Subject.SUBJECT_CHANNELS, call, vhost), page);
  }

  public CompletableFuture<Listing> consumers(Call call, @Nullable String vhost, PageRequest page) {
    return survey.list(call, survey.about(Subject.SUBJECT_CONSUMERS, guard(call), vhost), page);
  }

  /** Only an administrator may close those of other users. */
  public CompletableFuture<Closed> close(Call call, Selection which, String reason) {
    SurveyQuestion.Builder question =
        ownUnless(Tag.ADMINISTRATOR, Subject.SUBJECT_CLOSE, call, which.vhost());
    String user = which.user();
    if (user == null ? which.id() == null : !guard(call).isCaller(user)) {
      guard(call).require(Tag.ADMINISTRATOR);
    }
    if (user == null && which.id() == null && !which.all()) {
      throw Names.invalid("name a connection or a user, or set 'all'");
    }
    if (user != null) {
      if (messaging.broker().logins().hasOnlyInternalUsers()
          && Topology.of(messaging.store().localView()).users().get(user) == null) {
        throw new WarrenException(ErrorCode.NOT_FOUND, "no " + Labels.user(user));
      }
      question.setUser(user);
    }
    if (which.id() != null) {
      question.setConnection(which.id());
    }
    question.setReason(
        Names.nameOrEmpty("a reason", reason).isEmpty() ? "closed by an operator" : reason);
    int limit = which.id() != null ? 1 : which.limit() > 0 ? which.limit() : Integer.MAX_VALUE;
    List<String> nodes =
        which.onlyThisNode() ? List.of(messaging.peers().selfName()) : survey.members();
    Duration wait =
        Collections.min(List.of(Survey.ANSWER_WAIT_MAX, call.timeout().dividedBy(nodes.size())));
    // One node after another, so that together they keep to the limit.
    var closed = CompletableFuture.completedFuture(new Closed(0, List.of()));
    for (String node : nodes) {
      closed =
          closed.thenCompose(
              sofar ->
                  sofar.count() == limit
                      ? CompletableFuture.completedFuture(sofar)
                      : survey
                          .ask(node, question.setCountMax(limit - sofar.count()).build(), wait)
                          .thenApply(
                              answer ->
                                  answer
                                      .map(done -> sofar.plus(done.getClosed()))
                                      .orElseGet(() -> sofar.without(node))));
    }
    return closed.thenApply(result -> requireFound(which.id(), result));
  }

  private static Closed requireFound(@Nullable String id, Closed result) {
    if (id == null || result.count() > 0) {
      return result;
    }
    throw result.silentNodes().isEmpty()
        ? new WarrenException(
            ErrorCode.NOT_FOUND,
            "no connection " + UserText.quote(id) + " that this user may close")
        : new WarrenException(
            ErrorCode.OUTCOME_UNKNOWN,
            "no connection %s was found, but there was no answer from %s"
                .formatted(UserText.quote(id), String.join(", ", result.silentNodes())));
  }

  private SurveyQuestion.Builder ownUnless(
      Tag tag, Subject subject, Call call, @Nullable String vhost) {
    SurveyQuestion.Builder question = survey.about(subject, guard(call), vhost);
    return guard(call).has(tag) ? question : question.setUser(call.caller().name());
  }

  private Guard guard(Call call) {
    return messaging.broker().logins().guard(call.caller());
  }
}
