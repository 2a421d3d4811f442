package dev.warren.internal.amqp;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What a frame asks of a channel, decoded and not yet carried out. */
interface Request {
  /** Returns null if it is done, or else what the channel's next request must wait for. */
  @Nullable CompletableFuture<?> run();
}
