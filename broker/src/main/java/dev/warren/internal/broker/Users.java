package dev.warren.internal.broker;

import dev.warren.auth.Credentials;
import dev.warren.internal.auth.Chain;
import dev.warren.internal.broker.access.PasswordRule;
import dev.warren.internal.broker.access.Passwords;
import dev.warren.internal.broker.access.Tag;
import dev.warren.internal.proto.topology.PutItem;
import dev.warren.internal.topology.PasswordHash;
import dev.warren.internal.topology.Rows;
import dev.warren.internal.topology.User;
import dev.warren.model.FieldTable;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The internal users and their limits, for administrators. No result holds a stored hash. */
public final class Users {
  private final Requests requests;
  private final Chain chain;
  private final PasswordRule rule;
  private final PasswordHash.Algorithm hashing;

  Users(Requests requests, Chain chain, BrokerSettings settings) {
    this.requests = requests;
    this.chain = chain;
    hashing = settings.passwordHashing();
    rule = settings.passwordRule();
  }

  /** Fails with {@code ALREADY_EXISTS} if the name is taken. */
  public CompletableFuture<Done> add(Call call, String name, Password password, List<String> tags) {
    return put("add_user", call, name, password, tags, PutItem.Mode.CREATE);
  }

  /** Creates the user, or replaces its password and tags. */
  public CompletableFuture<Done> put(Call call, String name, Password password, List<String> tags) {
    return put("put_user", call, name, password, tags, PutItem.Mode.CREATE_OR_UPDATE);
  }

  public CompletableFuture<Done> setPassword(Call call, String name, Password password) {
    return put("set_password", call, name, password, null, PutItem.Mode.UPDATE);
  }

  public CompletableFuture<Done> setTags(Call call, String name, List<String> tags) {
    return put("set_user_tags", call, name, null, tags, PutItem.Mode.UPDATE);
  }

  /** A negative value removes a limit. To replace is also to remove those that are not named. */
  public CompletableFuture<Done> setLimits(
      Call call, String name, FieldTable limits, boolean replace) {
    return requests.administer(
        "set_user_limits",
        call,
        request -> Commands.put(request.checks().settings().userLimits(name, limits, replace)));
  }

  public CompletableFuture<Done> delete(Call call, String name) {
    return requests.administer(
        "delete_user", call, request -> Commands.delete(request.checks().user(name, null, null)));
  }

  public CompletableFuture<User> get(Call call, String name, boolean local) {
    return read("get_user", call, local, request -> request.user(name).withHashWithheld());
  }

  public CompletableFuture<Page<User>> list(Call call, PageRequest page) {
    return read(
        "list_users",
        call,
        page.local(),
        request ->
            new Pager(request, page).of(request.topology().users()).map(User::withHashWithheld));
  }

  /** Those that have limits, of one user or of all. */
  public CompletableFuture<Page<User>> listLimited(
      Call call, @Nullable String name, PageRequest page) {
    return read(
        "list_user_limits",
        call,
        page.local(),
        request -> {
          Rows<User> all = request.topology().users();
          return new Pager(request, page)
              .of(
                  name == null ? all : all.under(request.user(name).name()),
                  user -> !user.limits().isEmpty())
              .map(User::withHashWithheld);
        });
  }

  /** Whether some backend accepts this login. A wrong one is an answer, not a failure. */
  public CompletableFuture<Boolean> checkPassword(Call call, String name, String password) {
    return read("check_password", call, false, request -> Credentials.of(name, password))
        .thenCompose(credentials -> chain.logIn(credentials, "127.0.0.1", call.timeout()))
        .thenApply(attempt -> attempt.grant() != null);
  }

  /** Hashes as a new password would be, and stores nothing. {@link Passwords} prints the result. */
  public CompletableFuture<PasswordHash> hashPassword(Call call, String password) {
    return read("hash_password", call, true, request -> Passwords.hash(hashing, password));
  }

  private CompletableFuture<Done> put(
      String operation,
      Call call,
      String name,
      @Nullable Password password,
      @Nullable List<String> tags,
      PutItem.Mode mode) {
    return requests.administer(
        operation,
        call,
        request ->
            Commands.put(
                request
                    .checks()
                    .user(name, password == null ? null : password.hash(hashing, rule), tags),
                mode));
  }

  private <T> CompletableFuture<T> read(
      String operation, Call call, boolean local, Function<Request, T> answer) {
    return requests.read(
        operation,
        call,
        local,
        request -> {
          request.guard().require(Tag.ADMINISTRATOR);
          return answer.apply(request);
        });
  }
}
