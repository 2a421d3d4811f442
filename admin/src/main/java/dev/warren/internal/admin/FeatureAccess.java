package dev.warren.internal.admin;

import dev.warren.internal.broker.Call;
import dev.warren.internal.broker.Done;
import dev.warren.internal.broker.Logins;
import dev.warren.internal.broker.access.Tag;
import dev.warren.internal.common.Deadline;
import dev.warren.internal.flags.Features;
import dev.warren.internal.flags.Registry;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Authorises the operations on flags and deprecated features, for gRPC and HTTP alike. */
public record FeatureAccess(Logins logins, Features features) {
  /** Rights are looked up after the read, which has brought this node up to date. */
  public CompletableFuture<Registry> read(Call call, boolean local) {
    return features
        .read(local, call.timeout())
        .thenApply(
            registry -> {
              logins.guard(call.caller()).require(Tag.MANAGEMENT);
              return registry;
            });
  }

  public CompletableFuture<Features.Usage> usage(Call call, boolean local) {
    return authorised(call, local, Tag.MONITORING, left -> features.usage(local, left));
  }

  public CompletableFuture<Done> change(
      Call call, Function<Features.Order, CompletableFuture<Features.Result>> operation) {
    return authorised(
            call,
            false,
            Tag.ADMINISTRATOR,
            left ->
                operation.apply(new Features.Order(call.caller().name(), call.requestId(), left)))
        .thenApply(
            result ->
                new Done(
                    result.index(),
                    Done.Effect.valueOf(result.effect().name()),
                    result.warnings()));
  }

  private <T> CompletableFuture<T> authorised(
      Call call, boolean local, Tag tag, Function<Duration, CompletableFuture<T>> operation) {
    Deadline deadline = Deadline.after(call.timeout());
    return read(call, local)
        .thenCompose(
            current -> {
              logins.guard(call.caller()).require(tag);
              return operation.apply(deadline.remaining());
            });
  }
}
