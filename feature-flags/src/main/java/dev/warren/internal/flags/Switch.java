package dev.warren.internal.flags;

import dev.warren.flags.FeatureSwitch;
import dev.warren.flags.Stability;
import dev.warren.internal.common.UserText;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One feature on one node, for the code that it gates. {@link Switchboard} is its one writer. */
public final class Switch implements FeatureSwitch {
  private static final Logger LOG = LoggerFactory.getLogger(Switch.class);
  private static final Duration LOG_INTERVAL = Duration.ofDays(1);

  /**
   * All that a use is decided by, so that one read gets it whole.
   *
   * @param denials how often a denial has been attempted
   */
  record Position(FeatureStatus status, boolean enabled, boolean beingDenied, long denials) {}

  private final MeterRegistry meters;
  private final LongSupplier nanoTime;
  private final AtomicLong nextLogNanos;
  private volatile Position position;
  private volatile boolean enabled;
  private volatile boolean permitted;

  Switch(Position position, MeterRegistry meters, LongSupplier nanoTime) {
    this.position = position;
    this.meters = meters;
    this.nanoTime = nanoTime;
    this.nextLogNanos = new AtomicLong(nanoTime.getAsLong());
    set(position);
  }

  void set(Position now) {
    position = now;
    enabled = now.enabled();
    permitted = !now.status().isDenied();
  }

  Position position() {
    return position;
  }

  @Override
  public boolean isEnabled() {
    return enabled;
  }

  @Override
  public boolean isPermitted() {
    return permitted;
  }

  @Override
  public Optional<String> use() {
    return use(position, () -> "the request");
  }

  Optional<String> use(Position now, Supplier<String> user) {
    FeatureStatus status = now.status();
    Verdict verdict = status.verdict();
    if (verdict != null && !verdict.permitted()) {
      note(status, verdict);
      throw FeatureOffException.denial(user.get() + " is refused: " + verdict.message());
    }
    if (status.isFlag() && !now.enabled()) {
      boolean experimental = status.stability() == Stability.EXPERIMENTAL;
      throw new FeatureOffException(
          "%s needs the %sfeature flag %s, which %s"
              .formatted(
                  user.get(),
                  experimental ? "experimental " : "",
                  status.name(),
                  status.isEnabled()
                      ? "this node has yet to run the migration of"
                      : "is not enabled; run enable_feature_flag "
                          + (experimental ? "--opt-in " : "")
                          + status.name()));
    }
    if (now.beingDenied()) {
      throw new WarrenException(
          ErrorCode.UNAVAILABLE,
          user.get()
              + " uses "
              + UserText.quote(status.name())
              + ", whose denial is being decided; try again");
    }
    if (verdict == null) {
      return Optional.empty();
    }
    note(status, verdict);
    return Optional.of(verdict.message());
  }

  private void note(FeatureStatus status, Verdict verdict) {
    Counter.builder("warren.features.deprecated_uses")
        .description("Attempts to use a deprecated feature")
        .tags("feature", status.name(), "outcome", verdict.permitted() ? "permitted" : "denied")
        .register(meters)
        .increment();
    long now = nanoTime.getAsLong();
    long due = nextLogNanos.get();
    if (now - due >= 0 && nextLogNanos.compareAndSet(due, now + LOG_INTERVAL.toNanos())) {
      (verdict.permitted() ? LOG.atWarn() : LOG.atError())
          .log("A deprecated feature was asked for: {}", UserText.escape(verdict.message()));
    }
  }
}
