package dev.warren.internal.admin.http;

import static dev.warren.internal.broker.access.Tag.ADMINISTRATOR;

import dev.warren.internal.broker.Call;
import dev.warren.internal.broker.Done;
import dev.warren.internal.broker.Password;
import dev.warren.internal.broker.Users;
import dev.warren.internal.broker.access.Passwords;
import dev.warren.internal.topology.Permission;
import dev.warren.internal.topology.Rows;
import dev.warren.internal.topology.Topology;
import dev.warren.internal.topology.User;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** Internal users and their limits. */
record UserRoutes(Backend backend) {
  static final int BULK_USERS_MAX = 1000;

  void addTo(RouteTable table) {
    Users users = backend.broker().users();
    table.get(
        "/api/users",
        ADMINISTRATOR,
        request -> Listings.list(request, users::list, UserRoutes::shape));
    table.get(
        "/api/users/without-permissions",
        ADMINISTRATOR,
        request ->
            request.then(
                Listings.all(request, users::list),
                all -> {
                  Rows<Permission> grants =
                      Topology.of(backend.store().localView()).permissionsByUser();
                  return Listings.reply(
                      request,
                      all.stream().filter(user -> grants.under(user.name()).size() == 0).toList(),
                      UserRoutes::shape);
                }));
    table.post("/api/users/bulk-delete", ADMINISTRATOR, this::deleteMany);
    table.get(
        "/api/users/{user}",
        ADMINISTRATOR,
        request ->
            request.map(
                users.get(request.call(), request.path("user"), request.isLocal()),
                user -> Listings.one(request, shape(user))));
    table.put("/api/users/{user}", ADMINISTRATOR, this::put);
    table.delete(
        "/api/users/{user}",
        ADMINISTRATOR,
        request -> Writes.delete(users.delete(request.call(), request.path("user"))));
    for (String path : List.of("/api/user-limits", "/api/user-limits/{user}")) {
      table.get(
          path,
          ADMINISTRATOR,
          request ->
              Listings.<User>list(
                  request,
                  (call, page) ->
                      users.listLimited(call, request.pathIfAny("user").orElse(null), page),
                  user -> Json.object("user", user.name(), "value", user.limits())));
    }
    table.put(
        "/api/user-limits/{user}/{name}",
        ADMINISTRATOR,
        request -> limit(request, request.json().number("value")));
    table.delete("/api/user-limits/{user}/{name}", ADMINISTRATOR, request -> limit(request, -1));
    table.get(
        "/api/auth/hash_password/{password}",
        ADMINISTRATOR,
        request ->
            request.map(
                users.hashPassword(request.call(), request.path("password")),
                hash -> Reply.json(Json.object("ok", Passwords.base64(hash)))));
  }

  private CompletableFuture<Reply> limit(ApiRequest request, long value) {
    return Writes.done(
        backend
            .broker()
            .users()
            .setLimits(
                request.call(),
                request.path("user"),
                FieldTable.of(request.path("name"), FieldValue.of(value)),
                false));
  }

  private CompletableFuture<Reply> put(ApiRequest request) {
    JsonBody body = request.json();
    List<String> tags =
        body.has("administrator") && !body.has("tags")
            ? (body.flag("administrator", false) ? List.of("administrator") : List.of())
            : body.words("tags");
    if (body.has("password") && body.has("password_hash")) {
      throw HttpRefusal.badRequest("both_password_and_password_hash_are_provided");
    }
    Password password =
        body.has("password_hash")
            ? Password.hashed(
                body.text("password_hash"),
                body.has("hashing_algorithm")
                    ? Passwords.algorithmNamed(body.text("hashing_algorithm"))
                    : null)
            : Password.plain(body.text("password", ""));
    FieldTable limits = JsonFields.table(body.object("limits"));
    Users users = backend.broker().users();
    String name = request.path("user");
    return Writes.put(
        request.then(
            users.put(request.call(), name, password, tags),
            done ->
                limits.isEmpty()
                    ? CompletableFuture.completedFuture(done)
                    : users.setLimits(request.call(), name, limits, false).thenApply(set -> done)));
  }

  private CompletableFuture<Reply> deleteMany(ApiRequest request) {
    List<String> names = request.json().words("users");
    if (names.size() > BULK_USERS_MAX) {
      throw HttpRefusal.badRequest("at most " + BULK_USERS_MAX + " users can be deleted at once");
    }
    Call call = request.call();
    return CompletableFuture.allOf(
            names.stream()
                .map(
                    name ->
                        backend
                            .broker()
                            .users()
                            .delete(call, name)
                            .handle(UserRoutes::unlessAbsent))
                .toArray(CompletableFuture[]::new))
        .thenApply(all -> Reply.empty(204));
  }

  private static boolean unlessAbsent(@Nullable Done done, @Nullable Throwable failure) {
    if (failure != null && !HttpRefusal.isNotFound(failure)) {
      throw new CompletionException(failure);
    }
    return done != null;
  }

  private static Map<String, @Nullable Object> shape(User user) {
    return Json.object(
        "name",
        user.name(),
        "tags",
        user.tags(),
        "limits",
        user.limits(),
        "hashing_algorithm",
        Passwords.moduleOf(user.password().algorithm()),
        "has_password",
        user.password().isSet());
  }
}
