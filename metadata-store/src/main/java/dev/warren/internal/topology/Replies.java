package dev.warren.internal.topology;

import dev.warren.internal.proto.topology.PutItem;
import dev.warren.internal.proto.topology.TopologyReply;
import dev.warren.internal.proto.topology.TopologyReply.Result;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import org.jspecify.annotations.Nullable;

/** Makes and reads the topology's replies. */
public final class Replies {
  static final TopologyReply UNCHANGED = of(Result.UNCHANGED);
  static final TopologyReply CREATED = of(Result.CREATED);
  static final TopologyReply UPDATED = of(Result.UPDATED);
  static final TopologyReply DELETED = of(Result.DELETED);

  private Replies() {}

  public static boolean isRefusal(TopologyReply reply) {
    return reply.getResult() == Result.REFUSED || reply.getResult() == Result.CONFLICT;
  }

  public static WarrenException toException(TopologyReply refusal) {
    return new WarrenException(ErrorCode.valueOf(refusal.getErrorCode()), refusal.getMessage());
  }

  static TopologyReply refused(ErrorCode code, String message) {
    return TopologyReply.newBuilder()
        .setResult(Result.REFUSED)
        .setErrorCode(code.name())
        .setMessage(message)
        .build();
  }

  static TopologyReply conflict(String message) {
    return conflict(ErrorCode.PRECONDITION_FAILED, message);
  }

  static TopologyReply conflict(ErrorCode code, String message) {
    return refused(code, message).toBuilder().setResult(Result.CONFLICT).build();
  }

  static TopologyReply missing(String label) {
    return refused(ErrorCode.NOT_FOUND, "no " + label);
  }

  /**
   * The refusal, if the mode forbids creating a thing that is absent or updating one that is not.
   */
  static @Nullable TopologyReply againstMode(PutItem.Mode mode, boolean exists, String label) {
    if (mode == PutItem.Mode.CREATE && exists) {
      return refused(ErrorCode.ALREADY_EXISTS, label + " already exists");
    }
    return mode == PutItem.Mode.UPDATE && !exists ? missing(label) : null;
  }

  static TopologyReply defaultExchangeRefused() {
    return refused(ErrorCode.ACCESS_REFUSED, Labels.DEFAULT_EXCHANGE_REFUSED);
  }

  static TopologyReply reservedName(String kind, String name) {
    return refused(ErrorCode.ACCESS_REFUSED, Labels.reservedName(kind, name));
  }

  private static TopologyReply of(Result result) {
    return TopologyReply.newBuilder().setResult(result).build();
  }
}
