package dev.warren.internal.admin.http;

import dev.warren.internal.broker.Done;
import java.util.Collection;
import java.util.concurrent.CompletableFuture;

/** RabbitMQ's statuses for changes. What was accepted but has no effect is told in a header. */
public final class Writes {
  private static final int WARNING_CHARS_MAX = 2000;

  private Writes() {}

  /** 201 if it made something, and otherwise 204. */
  public static CompletableFuture<Reply> put(CompletableFuture<Done> write) {
    return write.thenApply(
        done ->
            warn(Reply.empty(done.effect() == Done.Effect.CREATED ? 201 : 204), done.warnings()));
  }

  /** 204 whatever it did. */
  public static CompletableFuture<Reply> done(CompletableFuture<Done> write) {
    return write.thenApply(done -> warn(Reply.empty(204), done.warnings()));
  }

  /** 404 if there was nothing to delete. */
  public static CompletableFuture<Reply> delete(CompletableFuture<Done> write) {
    return write.thenApply(
        done ->
            done.effect() == Done.Effect.UNCHANGED
                ? Reply.of(HttpRefusal.notFound())
                : warn(Reply.empty(204), done.warnings()));
  }

  static Reply warn(Reply reply, Collection<String> warnings) {
    String text = String.join("; ", warnings).replaceAll("[^ -~]", "?").strip();
    return text.isEmpty()
        ? reply
        : reply.with(
            "x-warren-warning", text.substring(0, Math.min(text.length(), WARNING_CHARS_MAX)));
  }
}
