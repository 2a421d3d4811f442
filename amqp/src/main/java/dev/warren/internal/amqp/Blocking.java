package dev.warren.internal.amqp;

import dev.warren.internal.amqp.codec.Method;
import dev.warren.internal.amqp.codec.Strings;
import dev.warren.internal.broker.messaging.Alarms;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;

/** Stops a connection that publishes during an alarm. One that only consumes carries on. */
final class Blocking {
  private final Alarms alarms;
  private final Output output;
  private final BooleanSupplier clientListens;
  private boolean blocked;

  Blocking(Alarms alarms, Output output, BooleanSupplier clientListens) {
    this.alarms = alarms;
    this.output = output;
    this.clientListens = clientListens;
  }

  boolean isBlocked() {
    return blocked;
  }

  void onPublish() {
    List<Alarms.Alarm> raised = alarms.raised();
    if (raised.isEmpty()) {
      return;
    }
    blocked = true;
    if (clientListens.getAsBoolean()) {
      String resources =
          raised.stream().map(Alarms.Alarm::resource).distinct().collect(Collectors.joining(" & "));
      output.method(
          0, Method.CONNECTION_BLOCKED, out -> Strings.writeShort(out, "low on " + resources));
    }
  }

  void update() {
    if (blocked && alarms.raised().isEmpty()) {
      blocked = false;
      if (clientListens.getAsBoolean()) {
        output.method(0, Method.CONNECTION_UNBLOCKED);
      }
    }
  }

  /** As {@code list_connections} names it. */
  String state(boolean paused) {
    if (!alarms.raised().isEmpty()) {
      return blocked ? "blocked" : "blocking";
    }
    return paused ? "flow" : "running";
  }
}
