package dev.warren.internal.auth.ldap;

import static java.util.Objects.requireNonNull;

import com.unboundid.ldap.sdk.DN;
import com.unboundid.ldap.sdk.Filter;
import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.ResultCode;
import com.unboundid.ldap.sdk.SearchRequest;
import com.unboundid.ldap.sdk.SearchResultEntry;
import com.unboundid.ldap.sdk.SearchScope;
import dev.warren.auth.Credentials;
import dev.warren.auth.Identity;
import dev.warren.auth.Login;
import dev.warren.auth.Question;
import dev.warren.auth.Verdict;
import dev.warren.internal.auth.backend.Backend;
import dev.warren.internal.auth.backend.CallPool;
import dev.warren.internal.auth.ldap.LdapSettings.Bind;
import dev.warren.internal.common.UserText;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs users in by a simple bind, and authorises them by queries. */
public final class LdapBackend implements Backend {
  public static final String NAME = "ldap";

  private static final Logger LOG = LoggerFactory.getLogger(LdapBackend.class);

  /** The user's DN, and the name by which it binds. */
  private record Names(String dn, String bindName) {}

  private final LdapSettings settings;
  private final BiPredicate<String, String> regex;
  private final Directory directory;
  private final CallPool logins;
  private final CallPool checks;
  private final Duration callTimeout;

  public LdapBackend(LdapSettings settings, BiPredicate<String, String> regex) {
    this.settings = settings;
    this.regex = regex;
    directory = new Directory(settings);
    logins = new CallPool(name(), settings.connectionsMax());
    checks = new CallPool(name(), settings.connectionsMax());
    callTimeout = settings.timeout().multipliedBy(settings.servers().size() + 1L);
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public boolean needsPassword() {
    return settings.otherBind().asUser();
  }

  @Override
  public CompletableFuture<Login> logIn(Credentials credentials, Duration timeout) {
    // Servers take either as an anonymous bind, and say yes.
    if (credentials.user().isBlank()
        || credentials.password().filter(String::isEmpty).isPresent()) {
      return CompletableFuture.completedFuture(Login.refuse("the name or the password is empty"));
    }
    return logins.run(
        () -> {
          Login login =
              directory.run(
                  visit ->
                      logIn(
                          visit,
                          plainName(credentials.user()),
                          credentials.password().orElse(null)));
          log(credentials.user(), "login", login.reason());
          return login;
        },
        Collections.min(List.of(timeout, callTimeout)));
  }

  /** The name for which the pattern gives this DN, if the user has logged in with one. */
  private String plainName(String user) {
    if (!settings.dnPattern().isDn() || !user.contains("=")) {
      return user;
    }
    try {
      var given = new DN(user);
      String name = given.getRDN().getAttributeValues()[0];
      return given.equals(new DN(settings.dnPattern().fillDn(variablesOf(name)))) ? name : user;
    } catch (LDAPException notADn) {
      return user;
    }
  }

  private Login logIn(Directory.Visit visit, String user, @Nullable String password)
      throws LDAPException {
    Map<String, String> variables = variablesOf(user);
    LdapSettings.Lookup lookup = settings.lookup();
    boolean searchesFirst = lookup != null && !lookup.bind().asUser();
    String dn = settings.dnPattern().fillDn(variables);
    Optional<String> found = Optional.empty();
    if (lookup != null && searchesFirst) {
      found = lookUp(visit, lookup, lookup.bind(), variables);
      dn = found.orElse(dn);
      // As in RabbitMQ, a whole DN or a name with its domain is tried as it is.
      if (found.isEmpty() && !dn.matches("(?s).*[=@\\\\].*")) {
        return Login.refuse("no entry has that " + lookup.attribute());
      }
    }
    String bindName =
        searchesFirst || settings.bindPattern() == null
            ? dn
            : settings.bindPattern().fillDn(variables);
    if (bindName.isBlank()) {
      return Login.refuse("the name to bind with is empty");
    }
    if (password != null && !visit.bind(Bind.as(bindName, password))) {
      return Login.refuse("the directory refused the bind as " + UserText.quote(bindName));
    }
    Bind self = password == null ? settings.otherBind() : Bind.as(bindName, password);
    if (self.asUser()) {
      return Login.refuse(
          "a login with no password needs auth_ldap.other_bind to be anon or an account");
    }
    if (lookup != null && !searchesFirst) {
      found = lookUp(visit, lookup, self, variables);
      dn = found.orElse(dn);
    }
    if (password == null && lookup != null && found.isEmpty()) {
      return Login.refuse("no entry has that " + lookup.attribute());
    }
    variables.put("user_dn", dn);
    visit.searchAs(settings.otherBind().asUser() ? self : settings.otherBind());
    List<String> tags = new ArrayList<>();
    for (Query.ForTag each : settings.queries().tags()) {
      if (each.query().holds(new Evaluation(visit, variables, settings.groupBase(), regex))) {
        tags.add(each.tag());
      }
    }
    return Login.accept(
        new Identity(user, tags.stream().distinct().toList(), new Names(dn, bindName)),
        (password == null ? "the user is taken to be " : "the bind succeeded, and the user is ")
            + UserText.quote(dn));
  }

  private Optional<String> lookUp(
      Directory.Visit visit, LdapSettings.Lookup lookup, Bind as, Map<String, String> variables)
      throws LDAPException {
    visit.searchAs(as);
    String value = settings.dnPattern().fillDn(variables);
    List<SearchResultEntry> found =
        visit.search(
            lookup.base(),
            SearchScope.SUB,
            Filter.createEqualityFilter(lookup.attribute(), value),
            SearchRequest.NO_ATTRIBUTES);
    if (found.size() > 1) {
      throw new LDAPException(
          ResultCode.PARAM_ERROR,
          found.size() + " entries have the " + lookup.attribute() + " " + UserText.quote(value));
    }
    return found.stream().findFirst().map(SearchResultEntry::getDN);
  }

  @Override
  public CompletableFuture<Verdict> check(
      Identity user, Question question, Credentials credentials) {
    var names = (Names) requireNonNull(user.detail());
    Map<String, String> variables = variablesOf(user.name(), question);
    variables.put("user_dn", names.dn());
    Map.Entry<String, Query> query =
        switch (question.kind()) {
          case VHOST -> Map.entry("vhost_access", settings.queries().vhost());
          case EXCHANGE, QUEUE -> Map.entry("resource_access", settings.queries().resource());
          case TOPIC -> Map.entry("topic_access", settings.queries().topic());
        };
    if (query.getValue().equals(Query.TRUE)) {
      return CompletableFuture.completedFuture(
          Verdict.of(true, () -> "there is no " + query.getKey() + " query, so all is allowed"));
    }
    Bind searcher =
        credentials
            .password()
            .map(password -> Bind.as(names.bindName(), password))
            .orElse(settings.otherBind());
    return checks.run(
        () ->
            directory.run(
                visit -> {
                  visit.searchAs(searcher);
                  var evaluation = new Evaluation(visit, variables, settings.groupBase(), regex);
                  boolean holds = query.getValue().holds(evaluation);
                  String reason =
                      "the " + query.getKey() + " query is " + holds + ": " + evaluation.notes();
                  log(user.name(), question, reason);
                  return Verdict.of(holds, () -> reason);
                }),
        callTimeout);
  }

  private static Map<String, String> variablesOf(String user) {
    Map<String, String> variables = new HashMap<>(Map.of("username", user));
    String[] parts = user.split("\\\\", -1);
    if (parts.length == 2 && !user.contains("=")) {
      variables.put("ad_domain", parts[0]);
      variables.put("ad_user", parts[1]);
    }
    return variables;
  }

  private static Map<String, String> variablesOf(String user, Question question) {
    Map<String, String> variables = variablesOf(user);
    variables.put("vhost", question.vhost());
    variables.put("permission", question.access().text());
    if (question.kind() != Question.Kind.VHOST) {
      variables.put("resource", question.kind().name().toLowerCase(Locale.ROOT));
      variables.put("name", question.name());
    }
    if (question.kind() == Question.Kind.TOPIC) {
      variables.put("routing_key", question.routingKey());
      variables.put("variable_map.username", user);
      variables.put("variable_map.vhost", question.vhost());
    }
    return variables;
  }

  private void log(String user, Object subject, String reason) {
    if (settings.logs()) {
      LOG.info("{} of {}: {}", subject, UserText.quote(user), UserText.escape(reason));
    }
  }

  @Override
  public void close() {
    logins.close();
    checks.close();
    directory.close();
  }
}
