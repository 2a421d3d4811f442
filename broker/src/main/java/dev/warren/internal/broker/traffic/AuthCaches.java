package dev.warren.internal.broker.traffic;

import dev.warren.internal.broker.Call;
import dev.warren.internal.broker.PageRequest;
import dev.warren.internal.broker.access.Tag;
import dev.warren.internal.broker.messaging.Messaging;
import dev.warren.internal.proto.queues.Surveys.SurveyQuestion;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Every node's cache of what backends have answered. */
public final class AuthCaches {
  private final Messaging messaging;
  private final Survey survey;

  AuthCaches(Messaging messaging, Survey survey) {
    this.messaging = messaging;
    this.survey = survey;
  }

  /** Gives the members that did not answer. Needs no majority. */
  public CompletableFuture<List<String>> clear(Call call) {
    messaging.broker().logins().guard(call.caller()).require(Tag.ADMINISTRATOR);
    return survey
        .list(
            call, Survey.about(SurveyQuestion.Subject.SUBJECT_CLEAR_AUTH_CACHE), PageRequest.FIRST)
        .thenApply(Listing::silentNodes);
  }
}
