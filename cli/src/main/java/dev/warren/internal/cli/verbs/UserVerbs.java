package dev.warren.internal.cli.verbs;

import dev.warren.admin.v1.AddUserRequest;
import dev.warren.admin.v1.AuthenticateUserRequest;
import dev.warren.admin.v1.DeleteUserRequest;
import dev.warren.admin.v1.Effect;
import dev.warren.admin.v1.ListUsersRequest;
import dev.warren.admin.v1.ListUsersResponse;
import dev.warren.admin.v1.Password;
import dev.warren.admin.v1.SetPasswordRequest;
import dev.warren.admin.v1.SetUserTagsRequest;
import dev.warren.admin.v1.User;
import dev.warren.admin.v1.UserServiceGrpc;
import dev.warren.admin.v1.WriteResult;
import dev.warren.internal.broker.access.Passwords;
import dev.warren.internal.cli.client.CallFailures;
import dev.warren.internal.cli.client.ClientVerb;
import dev.warren.internal.cli.client.ListVerb;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.client.WriteVerb;
import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.output.Column;
import dev.warren.internal.cli.output.Json;
import dev.warren.internal.common.UserText;
import dev.warren.model.ErrorCode;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Users and their passwords. */
public final class UserVerbs {
  private static final String PASSWORD_HELP = "If left out, it is read from standard input.";

  private UserVerbs() {}

  private static UserServiceGrpc.UserServiceBlockingStub users(Session session) {
    return UserServiceGrpc.newBlockingStub(session.channel());
  }

  abstract static class UserWrite extends WriteVerb {
    @Parameters(index = "0", paramLabel = "USER", description = "The user's name.")
    String user = "";

    void setPassword(Session session, Password password) {
      var request = SetPasswordRequest.newBuilder().setName(user).setPassword(password);
      request.setRequestId(requestId(session));
      finish(session, () -> users(session).setPassword(request.build()));
    }

    void finish(Session session, Supplier<WriteResult> write) {
      session.done(Refusals.exiting(ExitCode.NO_USER, ErrorCode.NOT_FOUND, write));
    }
  }

  abstract static class PasswordWrite extends UserWrite {
    @Parameters(index = "1", arity = "0..1", paramLabel = "PASSWORD", description = PASSWORD_HELP)
    private @Nullable String secret;

    @Option(
        names = "--pre-hashed-password",
        description = "The password is a hash, as hash_password prints it.")
    private boolean hashed;

    Password password(Session session) throws IOException {
      String text = PasswordArgument.orAsk(secret, session.terminal());
      Password.Builder password = Password.newBuilder();
      return (hashed ? password.setHash(text) : password.setPlain(text)).build();
    }

    @Override
    public boolean takesSecret() {
      return true;
    }
  }

  @Command(
      description = "Create a user, with no permissions yet.",
      footer = {"  warren add_user alice", "  warren add_user alice < password.txt"})
  public static final class Add extends PasswordWrite {
    @Override
    protected void call(Session session) throws IOException {
      session.output().banner("Adding user \"%s\" ...", user);
      var request = AddUserRequest.newBuilder().setName(user).setPassword(password(session));
      request.setRequestId(requestId(session));
      session.done(
          Refusals.exiting(
              ExitCode.SOFTWARE,
              ErrorCode.ALREADY_EXISTS,
              () -> users(session).addUser(request.build())));
      session.output().banner("Done. The user needs access to a vhost: see set_permissions.");
    }
  }

  @Command(description = "Change a user's password.", footer = "  warren change_password alice")
  public static final class ChangePassword extends PasswordWrite {
    @Override
    protected void call(Session session) throws IOException {
      session.output().banner("Changing password for user \"%s\" ...", user);
      setPassword(session, password(session));
    }
  }

  @Command(
      description = "Remove a user's password, so that it cannot log in with one.",
      footer = "  warren clear_password alice")
  public static final class ClearPassword extends UserWrite {
    @Override
    protected void call(Session session) {
      session.output().banner("Clearing password for user \"%s\" ...", user);
      setPassword(session, Password.getDefaultInstance());
    }
  }

  @Command(
      description = "Delete a user and its permissions.",
      footer = "  warren delete_user alice")
  public static final class Delete extends UserWrite {
    @Override
    protected void call(Session session) {
      session.output().banner("Deleting user \"%s\" ...", user);
      var request = DeleteUserRequest.newBuilder().setRequestId(requestId(session)).setName(user);
      try {
        session.done(users(session).deleteUser(request.build()));
      } catch (StatusRuntimeException e) {
        if (CallFailures.codeOf(e) != ErrorCode.NOT_FOUND) {
          throw e;
        }
        // As in rabbitmqctl, a user that is already gone is no failure.
        WriteResult nothing = WriteResult.newBuilder().setEffect(Effect.EFFECT_UNCHANGED).build();
        session.done(nothing, "there was no such user");
      }
    }
  }

  @Command(
      description = "Replace a user's tags.",
      footer = {"  warren set_user_tags alice administrator", "  warren set_user_tags alice"})
  public static final class SetTags extends UserWrite {
    @Parameters(
        index = "1..*",
        paramLabel = "TAG",
        description = "administrator, monitoring, policymaker, management, or your own.")
    private List<String> tags = new ArrayList<>();

    @Override
    protected void call(Session session) {
      session.output().banner("Setting tags for user \"%s\" to %s ...", user, tags);
      var request = SetUserTagsRequest.newBuilder().setName(user).addAllTags(tags);
      request.setRequestId(requestId(session));
      finish(session, () -> users(session).setUserTags(request.build()));
    }
  }

  @Command(
      description = "Print a password's hash, for a definitions file. Needs no node.",
      footer = "  warren hash_password -q < password.txt")
  public static final class HashPassword extends ClientVerb {
    @Parameters(arity = "0..1", paramLabel = "PASSWORD", description = PASSWORD_HELP)
    private @Nullable String secret;

    @Option(
        names = "--algorithm",
        paramLabel = "NAME",
        description = "sha256 (the default), sha512, md5 or argon2id.")
    private String algorithm = "sha256";

    @Override
    protected void call(Session session) throws IOException {
      String password = PasswordArgument.orAsk(secret, session.terminal());
      // Scripts take the last line, or the second; rabbitmqctl's first repeats the password.
      session.output().banner("Will hash the password");
      String hash = Passwords.base64(Passwords.hash(Passwords.algorithmNamed(algorithm), password));
      session.output().result(hash, Json.object("result", "ok", "value", hash));
    }

    @Override
    public boolean takesSecret() {
      return true;
    }
  }

  @Command(description = "List users and their tags.", footer = "  warren list_users")
  public static final class ListAll extends ListVerb {
    @Override
    protected void call(Session session) {
      session.output().banner("Listing users ...");
      var request = ListUsersRequest.newBuilder();
      List<Column<User>> columns =
          List.of(new Column<>("user", User::getName), new Column<>("tags", User::getTagsList));
      Iterable<User> rows =
          pages(
              options -> users(session).listUsers(request.setOptions(options).build()),
              ListUsersResponse::getPage,
              ListUsersResponse::getUsersList);
      session.output().table(columns, rows);
    }
  }

  @Command(
      description = "Check a user's password. Exits 65 if it is wrong.",
      footer = "  warren authenticate_user alice")
  public static final class Authenticate extends ClientVerb {
    @Parameters(index = "0", paramLabel = "USER", description = "The user's name.")
    private String user = "";

    @Parameters(index = "1", arity = "0..1", paramLabel = "PASSWORD", description = PASSWORD_HELP)
    private @Nullable String secret;

    @Override
    protected void call(Session session) throws IOException {
      session.output().banner("Authenticating user \"%s\" ...", user);
      var request = AuthenticateUserRequest.newBuilder().setName(user);
      request.setPassword(PasswordArgument.orAsk(secret, session.terminal()));
      if (!users(session).authenticateUser(request.build()).getAccepted()) {
        throw new CliException(
            ExitCode.BAD_DATA,
            "failed to authenticate user " + UserText.quote(user) + ": invalid credentials");
      }
      session.output().result("Success", Json.object("user", user, "result", "ok"));
    }

    @Override
    public boolean takesSecret() {
      return true;
    }
  }
}
