package dev.warren.internal.store;

import com.google.protobuf.ByteString;
import java.time.Duration;
import java.util.function.LongConsumer;

/**
 * A command on its way to the log.
 *
 * @param command at most {@link #COMMAND_BYTES_MAX}; a large one travels in parts and is applied
 *     whole
 * @param requestId if not empty, a second write with this id gets the first one's reply and does
 *     nothing
 * @param progress told how many of a large command's bytes have been committed
 */
public record Write(
    Section<?> section,
    ByteString command,
    Duration timeout,
    String requestId,
    LongConsumer progress,
    boolean awaitsLeases) {
  public static final int COMMAND_BYTES_MAX = 256 << 20;

  public Write(Section<?> section, ByteString command, Duration timeout) {
    this(section, command, timeout, "", bytes -> {}, true);
  }

  public Write withRequestId(String id) {
    return new Write(section, command, timeout, id, progress, awaitsLeases);
  }

  public Write withProgress(LongConsumer listener) {
    return new Write(section, command, timeout, requestId, listener, awaitsLeases);
  }

  /**
   * Acknowledged once it is committed, before every serving node has seen it. Not for what routing
   * reads.
   */
  public Write withoutLeaseWait() {
    return new Write(section, command, timeout, requestId, progress, false);
  }
}
