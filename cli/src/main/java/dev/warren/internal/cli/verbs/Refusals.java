package dev.warren.internal.cli.verbs;

import dev.warren.admin.v1.Effect;
import dev.warren.admin.v1.GetUserRequest;
import dev.warren.admin.v1.User;
import dev.warren.admin.v1.UserServiceGrpc;
import dev.warren.admin.v1.WriteResult;
import dev.warren.internal.cli.client.CallFailures;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.common.UserText;
import dev.warren.model.ErrorCode;
import io.grpc.StatusRuntimeException;
import java.util.function.Supplier;

/** The few refusals for which rabbitmqctl has an exit code of its own. */
final class Refusals {
  private Refusals() {}

  /** Makes a call, and gives one of its refusals another exit code. */
  static <T> T exiting(int exitCode, ErrorCode refusal, Supplier<T> call) {
    try {
      return call.get();
    } catch (StatusRuntimeException e) {
      if (CallFailures.codeOf(e) == refusal) {
        throw new CliException(exitCode, CallFailures.messageOf(e));
      }
      throw e;
    }
  }

  /** For the deletions that rabbitmqctl fails if there is nothing to delete. */
  static WriteResult requireDeleted(WriteResult result, int exitCode, String what, String name) {
    if (result.getEffect() == Effect.EFFECT_UNCHANGED) {
      throw new CliException(exitCode, "there is no " + what + " " + UserText.quote(name));
    }
    return result;
  }

  /** Makes a call that names a user, and perhaps a vhost; exits 67 if it is the user that lacks. */
  static <T> T aboutUser(Session session, String user, Supplier<T> call) {
    try {
      return call.get();
    } catch (StatusRuntimeException e) {
      if (CallFailures.codeOf(e) == ErrorCode.NOT_FOUND) {
        GetUserRequest request = GetUserRequest.newBuilder().setName(user).setLocal(true).build();
        User unused =
            exiting(
                ExitCode.NO_USER,
                ErrorCode.NOT_FOUND,
                () -> UserServiceGrpc.newBlockingStub(session.channel()).getUser(request));
      }
      throw e;
    }
  }
}
