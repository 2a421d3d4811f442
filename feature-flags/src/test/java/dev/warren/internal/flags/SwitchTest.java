package dev.warren.internal.flags;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import dev.warren.flags.DeprecationPhase;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

class SwitchTest {
  private final AtomicLong nanos = new AtomicLong();
  private final MeterRegistry meters = new SimpleMeterRegistry();
  private final ListAppender<ILoggingEvent> log = new ListAppender<>();
  private final Logger logger = (Logger) LoggerFactory.getLogger(Switch.class);

  @BeforeEach
  void listen() {
    log.start();
    logger.addAppender(log);
  }

  @AfterEach
  void stopListening() {
    logger.detachAppender(log);
  }

  @Test
  void tellsEveryCallerAndLogsOnceADay() {
    Switch feature = new Switch(position(true, false), meters, nanos::get);
    assertThat(feature.use()).contains("mind\nthis");
    nanos.addAndGet(Duration.ofHours(23).toNanos());
    assertThat(feature.use()).contains("mind\nthis");
    assertThat(log.list)
        .singleElement()
        .extracting(ILoggingEvent::getFormattedMessage)
        .asString()
        .endsWith("mind\\nthis");

    nanos.addAndGet(Duration.ofHours(1).toNanos());
    feature.set(position(false, false));
    assertThatThrownBy(feature::use).isInstanceOf(FeatureOffException.class);
    assertThat(log.list)
        .extracting(ILoggingEvent::getLevel)
        .containsExactly(Level.WARN, Level.ERROR);
    assertThat(
            meters
                .get("warren.features.deprecated_uses")
                .tag("outcome", "permitted")
                .counter()
                .count())
        .isEqualTo(2);
  }

  @Test
  void refusesUseWhileADenialIsDecided() {
    assertThatThrownBy(new Switch(position(true, true), meters, nanos::get)::use)
        .hasMessageContaining("try again");
  }

  private static Switch.Position position(boolean permitted, boolean beingDenied) {
    Verdict verdict =
        new Verdict(
            DeprecationPhase.PERMITTED_BY_DEFAULT,
            permitted,
            Verdict.Ground.OVERRIDE,
            "mind\nthis");
    return new Switch.Position(
        new FeatureStatus(
            "warren/old (deprecated)",
            "old",
            FeatureStatus.State.DISABLED,
            null,
            null,
            "",
            "",
            List.of(),
            verdict),
        false,
        beingDenied,
        0);
  }
}
