package dev.warren.internal.store;

import com.google.protobuf.ByteString;
import java.time.Duration;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.stream.Stream;

/**
 * A command on its way to the log.
 *
 * @param command at most {@link #COMMAND_BYTES_MAX}; a large one travels in parts and is applied
 *     whole
 * @param requestId if not empty, a second write with this id gets the first one's reply and does
 *     nothing
 * @param progress told how many of a large command's bytes have been committed
 * @param conditions unless all hold when the command is applied, the write does nothing and fails
 *     with {@code PRECONDITION_FAILED}
 */
public record Write(
    Section<?> section,
    ByteString command,
    Duration timeout,
    String requestId,
    LongConsumer progress,
    boolean awaitsLeases,
    List<Condition> conditions) {
  public static final int COMMAND_BYTES_MAX = 256 << 20;

  public Write(Section<?> section, ByteString command, Duration timeout) {
    this(section, command, timeout, "", bytes -> {}, true, List.of());
  }

  public Write withRequestId(String id) {
    return new Write(section, command, timeout, id, progress, awaitsLeases, conditions);
  }

  public Write withProgress(LongConsumer listener) {
    return new Write(section, command, timeout, requestId, listener, awaitsLeases, conditions);
  }

  /**
   * Acknowledged once it is committed, before every serving node has seen it. Not for what routing
   * reads.
   */
  public Write withoutLeaseWait() {
    return new Write(section, command, timeout, requestId, progress, false, conditions);
  }

  public Write onlyIf(Condition condition) {
    List<Condition> all = Stream.concat(conditions.stream(), Stream.of(condition)).toList();
    return new Write(section, command, timeout, requestId, progress, awaitsLeases, all);
  }
}
