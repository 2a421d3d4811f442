package dev.warren.internal.broker;

import dev.warren.auth.Access;
import dev.warren.auth.Credentials;
import dev.warren.auth.Question;
import dev.warren.auth.Verdict;
import dev.warren.internal.auth.Chain;
import dev.warren.internal.auth.Decision;
import dev.warren.internal.auth.Grant;
import dev.warren.internal.broker.access.Tag;
import dev.warren.internal.broker.validation.Names;
import dev.warren.internal.common.UserText;
import dev.warren.model.Destination;
import dev.warren.model.Exchange;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Tells an administrator which backend and which rule decide for a user. It takes the way that a
 * client would.
 */
public final class Explanations {
  /**
   * What to explain, each part after those before it.
   *
   * @param vhost null for the login alone
   * @param resource null for the vhost alone
   * @param routingKey for a topic exchange; null to leave topic permissions out
   */
  public record Wish(
      Credentials credentials,
      InetAddress address,
      @Nullable String vhost,
      @Nullable Destination resource,
      Access access,
      @Nullable String routingKey) {}

  /** One question, in words, and its answer. */
  public record Step(String subject, Decision decision) {}

  /** The steps end at the one that denies. The user and the tags are those that the login gave. */
  public record Outcome(boolean allowed, String user, List<String> tags, List<Step> steps) {}

  private final Requests requests;
  private final Chain chain;
  private final Set<String> loopbackUsers;

  Explanations(Requests requests, Chain chain, Set<String> loopbackUsers) {
    this.requests = requests;
    this.chain = chain;
    this.loopbackUsers = loopbackUsers;
  }

  /** The wish is read only once the caller is known to be an administrator. */
  public CompletableFuture<Outcome> explain(Call call, Supplier<Wish> asked) {
    return requests.run(
        "explain_access",
        call,
        requests.currentView(call.timeout()),
        request -> {
          request.guard().require(Tag.ADMINISTRATOR);
          Wish wish = asked.get();
          List<Question> questions = questionsOf(wish, request);
          return chain
              .logIn(wish.credentials(), wish.address().getHostAddress(), call.timeout())
              .thenCompose(attempt -> goOn(wish, attempt, questions));
        });
  }

  private static List<Question> questionsOf(Wish wish, Request request) {
    String vhost = wish.vhost();
    Destination resource = wish.resource();
    List<Question> questions = new ArrayList<>();
    if (vhost == null) {
      return questions;
    }
    questions.add(
        Question.vhost(request.vhost(vhost).name(), Access.WRITE, wish.address().getHostAddress()));
    if (resource != null) {
      questions.add(Question.resource(vhost, resource, wish.access()));
    }
    if (wish.routingKey() != null) {
      if (resource == null
          || resource.kind() != Destination.Kind.EXCHANGE
          || wish.access() == Access.CONFIGURE) {
        throw Names.invalid(
            "a routing key is checked only for writing to an exchange, or reading from one");
      }
      Exchange exchange = request.topology().exchanges().get(vhost, resource.name());
      if (exchange != null && !exchange.type().equals("topic")) {
        throw Names.invalid(
            "a routing key is checked only on a topic exchange, and this one's type is "
                + UserText.quote(exchange.type()));
      }
      questions.add(Question.topic(vhost, resource.name(), wish.routingKey(), wish.access()));
    }
    return questions;
  }

  private CompletableFuture<Outcome> goOn(
      Wish wish, Chain.Attempt attempt, List<Question> questions) {
    List<Step> steps = new ArrayList<>();
    attempt.steps().forEach(decision -> steps.add(new Step("login", decision)));
    Grant grant = attempt.grant();
    if (grant == null) {
      return CompletableFuture.completedFuture(
          new Outcome(false, wish.credentials().user(), List.of(), steps));
    }
    boolean confined = !wish.address().isLoopbackAddress() && loopbackUsers.contains(grant.user());
    if (confined) {
      steps.add(
          new Step(
              "login",
              new Decision(
                  "loopback_users",
                  Verdict.of(false, () -> "the user can only connect via localhost"),
                  false)));
    }
    CompletableFuture<Boolean> allowed = CompletableFuture.completedFuture(!confined);
    for (Question question : questions) {
      allowed =
          allowed.thenCompose(
              sofar ->
                  !sofar
                      ? CompletableFuture.completedFuture(false)
                      : grant
                          .ask(question)
                          .thenApply(
                              decision -> {
                                steps.add(new Step(question.toString(), decision));
                                return decision.isAllowed();
                              }));
    }
    return allowed.thenApply(all -> new Outcome(all, grant.user(), grant.tags(), steps));
  }
}
