package dev.warren.internal.admin;

import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.concurrent.Semaphore;

/** Room for so many open calls of one kind. */
final class Slots {
  private final String kind;
  private final int max;
  private final Semaphore free;

  Slots(String kind, int max, MeterRegistry meters) {
    this.kind = kind;
    this.max = max;
    this.free = new Semaphore(max);
    Gauge.builder("warren.admin.open", () -> max - free.availablePermits())
        .description("Open calls to the admin API")
        .tag("kind", kind.replace(' ', '_'))
        .register(meters);
  }

  void take() {
    if (!free.tryAcquire()) {
      throw new WarrenException(
          ErrorCode.LIMIT_REACHED,
          "this node has " + max + " " + kind + " open already; try again, or ask another node");
    }
  }

  void release() {
    free.release();
  }
}
