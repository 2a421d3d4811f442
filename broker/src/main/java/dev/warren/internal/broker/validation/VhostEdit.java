package dev.warren.internal.broker.validation;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A vhost's metadata to set. What is null keeps its value. */
public record VhostEdit(
    String name,
    @Nullable String description,
    @Nullable List<String> tags,
    @Nullable String defaultQueueType,
    @Nullable Boolean protectedFromDeletion) {
  public static VhostEdit named(String name) {
    return new VhostEdit(name, null, null, null, null);
  }
}
