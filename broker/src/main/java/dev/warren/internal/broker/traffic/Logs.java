package dev.warren.internal.broker.traffic;

import dev.warren.internal.broker.Call;
import dev.warren.internal.broker.Logins;
import dev.warren.internal.broker.access.Tag;
import dev.warren.internal.broker.validation.Names;
import dev.warren.internal.common.LogLevel;
import dev.warren.internal.common.UserText;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** This node's log. It needs no majority. */
public final class Logs {
  private static final Logger LOG = LoggerFactory.getLogger(Logs.class);

  private final Logins logins;
  private volatile @Nullable Consumer<LogLevel> outputs;

  Logs(Logins logins) {
    this.logins = logins;
  }

  /** For a node whose process has set the log up. Takes what changes the level of every output. */
  public void setOutputs(Consumer<LogLevel> leveller) {
    outputs = leveller;
  }

  /** Until the node restarts. Returns the level that the name stands for. */
  public LogLevel setLevel(Call call, String name) {
    logins.guard(call.caller()).require(Tag.ADMINISTRATOR);
    LogLevel level =
        LogLevel.named(name)
            .orElseThrow(
                () ->
                    Names.invalid(
                        "the level must be " + LogLevel.CHOICES + ", not " + UserText.quote(name)));
    Consumer<LogLevel> leveller = outputs;
    if (leveller == null) {
      throw new WarrenException(
          ErrorCode.UNSUPPORTED,
          "this node is embedded in another program, whose logging decides the level");
    }
    // Said first, since the new level may hide it.
    LOG.warn("{} sets the log level to {}", UserText.quote(call.caller().name()), level.word());
    leveller.accept(level);
    return level;
  }
}
