package dev.warren.internal.cli.launch;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.UnsynchronizedAppenderBase;
import dev.warren.internal.broker.events.LogExchange;
import org.jspecify.annotations.Nullable;

/** Hands lines to {@code amq.rabbitmq.log}, from the moment that the node serves. */
final class ExchangeAppender extends UnsynchronizedAppenderBase<ILoggingEvent> {
  private final LogLayout layout;
  private volatile @Nullable LogExchange exchange;

  ExchangeAppender(LogLayout layout) {
    this.layout = layout;
  }

  void publishTo(LogExchange target) {
    exchange = target;
  }

  @Override
  protected void append(ILoggingEvent event) {
    LogExchange target = exchange;
    if (target != null) {
      target.offer(
          new LogExchange.Line(
              event.getLoggerName(),
              String.valueOf(event.getMessage()),
              LogLayout.levelOf(event),
              layout.contentType(),
              () -> layout.entry(event)));
    }
  }
}
