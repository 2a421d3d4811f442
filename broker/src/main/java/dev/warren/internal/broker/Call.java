package dev.warren.internal.broker;

import dev.warren.internal.broker.access.Caller;
import java.time.Duration;

/**
 * What every operation is told about its request.
 *
 * @param requestId if not empty, the same write by the same caller with this id takes effect once
 */
public record Call(Caller caller, Duration timeout, String requestId) {
  public Call(Caller caller, Duration timeout) {
    this(caller, timeout, "");
  }

  public Call withRequestId(String id) {
    return new Call(caller, timeout, id);
  }
}
