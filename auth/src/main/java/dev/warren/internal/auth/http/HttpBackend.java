package dev.warren.internal.auth.http;

import dev.warren.auth.Credentials;
import dev.warren.auth.Identity;
import dev.warren.auth.Login;
import dev.warren.auth.Question;
import dev.warren.auth.Verdict;
import dev.warren.internal.auth.backend.Backend;
import dev.warren.internal.auth.backend.CallPool;
import dev.warren.internal.common.UserText;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Asks four addresses of a web service, as RabbitMQ's HTTP backend does. */
public final class HttpBackend implements Backend {
  public static final String NAME = "http";

  private static final int REPLY_BYTES_MAX = 64 << 10;
  private static final int REASON_CHARS_MAX = 300;
  private static final Pattern REPLY =
      Pattern.compile("(allow|deny)(?:\\s++(.*))?", Pattern.CASE_INSENSITIVE | Pattern.DOTALL);

  /** What follows the word is tags, or a reason. */
  private record Reply(boolean allows, String rest, URI from) {
    String describe() {
      return WebClient.describe(from)
          + " answered "
          + (allows ? "allow" : "deny")
          + (rest.isEmpty() ? "" : " " + UserText.quote(rest));
    }
  }

  private final HttpSettings settings;
  private final WebClient client;
  private final CallPool logins;
  private final CallPool checks;

  public HttpBackend(HttpSettings settings) {
    this.settings = settings;
    client =
        new WebClient(
            settings.tls(),
            settings.connectionTimeout(),
            settings.requestTimeout(),
            REPLY_BYTES_MAX);
    logins = new CallPool(name(), CallPool.THREADS);
    checks = new CallPool(name(), CallPool.THREADS);
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public boolean seesPassword() {
    return true;
  }

  @Override
  public CompletableFuture<Login> logIn(Credentials credentials, Duration timeout) {
    Map<String, String> parameters = new LinkedHashMap<>();
    parameters.put("username", credentials.user());
    credentials.password().ifPresent(password -> parameters.put("password", password));
    return logins.run(
        () -> {
          Reply reply = ask(settings.userPath(), parameters);
          if (!reply.allows()) {
            return Login.refuse(
                credentials
                        .password()
                        .filter(password -> !password.isEmpty() && reply.rest().contains(password))
                        .isPresent()
                    ? new Reply(false, "", reply.from()).describe()
                    : reply.describe());
          }
          List<String> tags =
              Pattern.compile("\\s+")
                  .splitAsStream(reply.rest().toLowerCase(Locale.ROOT))
                  .filter(tag -> !tag.isEmpty())
                  .toList();
          return Login.accept(new Identity(credentials.user(), tags), reply.describe());
        },
        Collections.min(List.of(timeout, settings.requestTimeout())));
  }

  @Override
  public CompletableFuture<Verdict> check(
      Identity user, Question question, Credentials credentials) {
    URI address =
        switch (question.kind()) {
          case VHOST -> settings.vhostPath();
          case EXCHANGE, QUEUE -> settings.resourcePath();
          case TOPIC -> settings.topicPath();
        };
    return checks.run(
        () -> {
          Reply reply = ask(address, parametersOf(user, question));
          if (reply.allows() && !reply.rest().isEmpty()) {
            throw strange(address);
          }
          return !reply.allows() && settings.discloses() && !reply.rest().isEmpty()
              ? Verdict.denyOpenly(reply.rest())
              : Verdict.of(reply.allows(), reply::describe);
        },
        settings.requestTimeout());
  }

  private static Map<String, String> parametersOf(Identity user, Question question) {
    Map<String, String> parameters = new LinkedHashMap<>();
    parameters.put("username", user.name());
    parameters.put("vhost", question.vhost());
    if (question.kind() == Question.Kind.VHOST) {
      parameters.put("ip", question.address());
    } else {
      parameters.put("resource", question.kind().name().toLowerCase(Locale.ROOT));
      parameters.put("name", question.name());
      parameters.put("permission", question.access().text());
    }
    parameters.put("tags", String.join(" ", user.tags()));
    if (question.kind() == Question.Kind.TOPIC) {
      parameters.put("routing_key", question.routingKey());
      parameters.put("variable_map.username", user.name());
      parameters.put("variable_map.vhost", question.vhost());
    }
    return parameters;
  }

  private Reply ask(URI address, Map<String, String> parameters) throws IOException {
    Matcher reply =
        REPLY.matcher(
            (settings.posts() ? client.post(address, parameters) : client.get(address, parameters))
                .strip());
    if (!reply.matches()) {
      throw strange(address);
    }
    boolean allows = reply.group(1).equalsIgnoreCase("allow");
    String rest = Objects.requireNonNullElse(reply.group(2), "");
    return new Reply(
        allows,
        allows ? rest : rest.substring(0, Math.min(rest.length(), REASON_CHARS_MAX)),
        address);
  }

  /** The body is left out, since an error page may repeat the password. */
  private static IOException strange(URI address) {
    return new IOException(WebClient.describe(address) + ": its reply is neither allow nor deny");
  }

  @Override
  public void close() {
    logins.close();
    checks.close();
  }
}
