package dev.warren.internal.auth;

import dev.warren.auth.Credentials;
import dev.warren.auth.Identity;
import dev.warren.auth.Question;
import dev.warren.internal.auth.backend.Backend;
import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Recent;
import dev.warren.internal.common.UserText;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What one login may do. It remembers the answers that came from outside the node, so that the work
 * which waited for one finds it, and a publisher does not ask for each message. Thread-safe.
 */
public final class Grant {
  private static final Logger LOG = LoggerFactory.getLogger(Grant.class);
  private static final int ANSWERS_MAX = 1024;
  private static final int VHOSTS_MAX = 200_000;
  private static final int VHOSTS_AT_ONCE = 256;

  /** One backend, and the user as it knows it. */
  record Half(Backend backend, Identity identity) {}

  /** The subject has the tags of both halves. */
  private record Terms(Half authn, Half authz, Identity subject, Credentials credentials) {}

  private record Answer(Decision decision, Deadline end) {}

  private final String address;
  private final Duration recheckInterval;
  private final Recent<Question, CompletableFuture<Answer>> answers = new Recent<>(ANSWERS_MAX);
  private final Recent<Question, CompletableFuture<Answer>> vhosts = new Recent<>(VHOSTS_MAX);
  private volatile Terms terms;
  private volatile boolean askedOfVhost;
  private volatile boolean outdated;

  Grant(Half authn, Half authz, Credentials credentials, String address, Duration recheckInterval) {
    Identity known = authz.identity();
    terms =
        new Terms(
            authn,
            authz,
            new Identity(
                known.name(), union(authn.identity().tags(), known.tags()), known.detail()),
            credentials);
    this.address = address;
    this.recheckInterval = recheckInterval;
  }

  private static List<String> union(List<String> first, List<String> second) {
    return Stream.concat(first.stream(), second.stream()).distinct().toList();
  }

  public String user() {
    return terms.authn().identity().name();
  }

  /** The client's IP address. */
  public String address() {
    return address;
  }

  public Backend authenticator() {
    return terms.authn().backend();
  }

  public Backend authoriser() {
    return terms.authz().backend();
  }

  public List<String> tags() {
    if (end().isPresent()) {
      return List.of();
    }
    Terms now = terms;
    List<String> first = now.authn().backend().tags(now.authn().identity());
    return now.authn().backend().equals(now.authz().backend())
        ? first
        : union(first, now.authz().backend().tags(now.authz().identity()));
  }

  /** Why its connections must end, if they must: its user is deleted, or its token has expired. */
  public Optional<String> end() {
    Terms now = terms;
    return now.authn()
        .backend()
        .endOf(now.authn().identity())
        .or(() -> now.authz().backend().endOf(now.authz().identity()));
  }

  /**
   * Whether its password has been set anew, its token has expired, or it has been found to hold no
   * longer.
   */
  public boolean isOutdated() {
    return outdated || authenticator().isOutdated(terms.authn().identity());
  }

  public void outdate() {
    outdated = true;
  }

  /** Whether a new token can extend it. */
  public boolean isRenewable() {
    return authenticator().takesTokens() || authoriser().takesTokens();
  }

  public boolean limitsTopics(String vhost, String exchange) {
    return authoriser().limitsTopics(terms.subject(), vhost, exchange);
  }

  /** Asks the backend, whatever is remembered. The future never fails. */
  public CompletableFuture<Decision> ask(Question question) {
    Terms now = terms;
    Backend backend = now.authz().backend();
    return backend
        .check(now.subject(), question, now.credentials())
        .handle(
            (verdict, failure) ->
                failure == null
                    ? new Decision(backend.name(), verdict, false)
                    : Decision.ofFailure(
                        backend, question + " for " + UserText.quote(user()), failure));
  }

  /**
   * A refusal is given once; after that the backend is asked again.
   *
   * @throws Undecided if the backend has yet to answer
   */
  public Decision decide(Question question) {
    if (authoriser().isLocal()) {
      return ask(question).join();
    }
    Decision decision = await(answerIn(answers, question));
    if (!decision.isAllowed()) {
      answers.remove(question);
    }
    if (decision.isDenial()) {
      LOG.info("{} is denied {} by {}", UserText.quote(user()), question, decision);
    }
    return decision;
  }

  /** Likewise, for the first of the questions that is allowed, or else the last. */
  public Decision decideAny(List<Question> questions) {
    if (!authoriser().isLocal()) {
      // Refusals must stay until the last answer is there.
      boolean unused =
          questions.stream().anyMatch(question -> await(answerIn(answers, question)).isAllowed());
    }
    Decision decision = decide(questions.get(0));
    for (int i = 1; i < questions.size() && !decision.isAllowed(); i++) {
      decision = decide(questions.get(i));
    }
    return decision;
  }

  /**
   * For one of many vhosts that a listing goes through. Refusals are kept too, and from the second
   * vhost on, a batch of the others is asked about at the same time.
   *
   * @throws Undecided if the backend has yet to answer
   */
  public Decision decideAmong(Question question, Supplier<Stream<Question>> others) {
    if (authoriser().isLocal()) {
      return ask(question).join();
    }
    CompletableFuture<Answer> answer = answerIn(vhosts, question);
    if (!answer.isDone() && askedOfVhost) {
      Stream<CompletableFuture<Answer>> batch =
          others
              .get()
              .map(other -> answerIn(vhosts, other))
              .filter(other -> !other.isDone())
              .limit(VHOSTS_AT_ONCE);
      throw new Undecided(
          CompletableFuture.allOf(batch.toArray(CompletableFuture[]::new))
              .thenCompose(all -> answer));
    }
    askedOfVhost = true;
    return await(answer);
  }

  private CompletableFuture<Answer> answerIn(
      Recent<Question, CompletableFuture<Answer>> known, Question question) {
    CompletableFuture<Answer> answer = known.get(question);
    if (answer == null || (answer.isDone() && answer.join().end().hasPassed())) {
      answer =
          ask(question)
              .thenApply(decision -> new Answer(decision, Deadline.after(recheckInterval)));
      known.put(question, answer);
    }
    return answer;
  }

  private static Decision await(CompletableFuture<Answer> answer) {
    if (!answer.isDone()) {
      throw new Undecided(answer);
    }
    return answer.join().decision();
  }

  public void forgetAnswers() {
    answers.clear();
    vhosts.clear();
  }

  void replaceWith(Grant renewed) {
    terms = renewed.terms;
    forgetAnswers();
  }
}
