package dev.warren.internal.broker.access;

import dev.warren.auth.Access;
import dev.warren.auth.Question;
import dev.warren.internal.auth.Decision;
import dev.warren.internal.auth.Grant;
import dev.warren.internal.topology.Labels;
import dev.warren.model.Destination;
import dev.warren.model.ErrorCode;
import dev.warren.model.Exchange;
import dev.warren.model.WarrenException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The rules of RabbitMQ's management API, for one caller during one request. Every {@code require}
 * method refuses with {@code ACCESS_REFUSED}. A method that asks about more than tags may throw
 * {@link Undecided}.
 */
public final class Guard {
  private final Caller caller;
  private final Grant grant;
  private final Supplier<Stream<String>> vhosts;
  private final List<String> tags;

  Guard(Caller caller, Grant grant, Supplier<Stream<String>> vhosts) {
    this.caller = caller;
    this.grant = grant;
    this.vhosts = vhosts;
    tags = caller.trusted() ? List.of(Tag.ADMINISTRATOR.text()) : grant.tags();
    // A node that was behind may have accepted a password that had already been changed.
    if (caller.manages() && grant.isOutdated()) {
      throw new WarrenException(
          ErrorCode.UNAUTHENTICATED,
          "the login of " + Labels.user(caller.name()) + " no longer holds; log in again");
    }
  }

  public boolean manages() {
    return caller.manages();
  }

  public List<String> tags() {
    return tags;
  }

  public boolean hasTag(String tag) {
    return tags.contains(tag);
  }

  public boolean isCaller(String user) {
    return !caller.trusted() && caller.name().equals(user);
  }

  public boolean has(Tag tag) {
    return tag.isGrantedBy(tags);
  }

  public void require(Tag tag) {
    if (!has(tag)) {
      throw new WarrenException(
          ErrorCode.ACCESS_REFUSED,
          "access refused for " + Labels.user(caller.name()) + ": needs the tag " + tag.text());
    }
  }

  /** Whether the caller may list the vhost's exchanges, queues and bindings. */
  public boolean sees(String vhost) {
    return has(Tag.MONITORING) || (has(Tag.MANAGEMENT) && isAmongOwn(vhost, Access.READ));
  }

  /** Whether the caller may list and set the vhost's policies and parameters. */
  public boolean governs(String vhost) {
    return has(Tag.ADMINISTRATOR) || (has(Tag.POLICYMAKER) && isAmongOwn(vhost, Access.WRITE));
  }

  /** A backend's failure refuses the whole request, or a listing would silently lack something. */
  private boolean isAmongOwn(String vhost, Access access) {
    Question question = about(vhost, access);
    Decision decision =
        grant.decideAmong(question, () -> vhosts.get().map(other -> about(other, access)));
    if (decision.failed()) {
      throw refusal(question, decision);
    }
    return decision.isAllowed();
  }

  public void requireSees(String vhost) {
    require(Tag.MANAGEMENT);
    if (!sees(vhost)) {
      throw refusal(about(vhost, Access.READ), "");
    }
  }

  public void requireGoverns(String vhost) {
    require(Tag.POLICYMAKER);
    if (!governs(vhost)) {
      throw refusal(about(vhost, Access.WRITE), "");
    }
  }

  public void requireEntry(String vhost) {
    require(about(vhost, Access.WRITE));
  }

  public void require(Access access, String vhost, Destination resource) {
    if (caller.manages()) {
      requireEntry(vhost);
    }
    require(Question.resource(vhost, resource, access));
  }

  /** Any of the three permissions will do, as for a passive declaration. */
  public void requireAny(String vhost, Destination resource) {
    List<Question> questions =
        Stream.of(Access.READ, Access.WRITE, Access.CONFIGURE)
            .map(access -> Question.resource(vhost, resource, access))
            .toList();
    Decision decision = grant.decideAny(questions);
    if (!decision.isAllowed()) {
      throw refusal(questions.get(2), decision);
    }
  }

  /** False if {@link #requireTopic} refuses no key, until a user or a permission changes. */
  public boolean limitsTopics(Exchange exchange) {
    return !caller.trusted()
        && exchange.type().equals("topic")
        && grant.limitsTopics(exchange.vhost(), exchange.name());
  }

  public void requireTopic(Access access, Exchange exchange, String key) {
    if (limitsTopics(exchange)) {
      require(Question.topic(exchange.vhost(), exchange.name(), key, access));
    }
  }

  private void require(Question question) {
    Decision decision = caller.trusted() ? null : grant.decide(question);
    if (decision != null && !decision.isAllowed()) {
      throw refusal(question, decision);
    }
  }

  /**
   * Asks again about what was allowed, and gives the refusal if the backend now denies it. An
   * outage takes nothing away.
   */
  public CompletableFuture<Optional<WarrenException>> recheck(Question question) {
    return grant
        .ask(question)
        .thenApply(
            decision ->
                decision.isDenial() ? Optional.of(refusal(question, decision)) : Optional.empty());
  }

  public Question about(String vhost, Access access) {
    return Question.vhost(vhost, access, grant.address());
  }

  private WarrenException refusal(Question question, Decision decision) {
    return refusal(
        question,
        decision.failed()
            ? ": the " + decision.backend() + " backend failed; see the node's log"
            : decision.verdict().isDisclosed() ? ": " + decision.reason() : "");
  }

  private WarrenException refusal(Question question, String why) {
    return new WarrenException(
        ErrorCode.ACCESS_REFUSED, question + " refused for " + Labels.user(caller.name()) + why);
  }
}
