package dev.warren.auth;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A user who has logged in.
 *
 * @param detail whatever the backend wants to see again in its checks. It is part of the cache's
 *     keys, so it must be immutable, compare by {@code equals}, and hold no password
 */
public record Identity(String name, List<String> tags, @Nullable Object detail) {
  public Identity {
    tags = List.copyOf(tags);
  }

  public Identity(String name, List<String> tags) {
    this(name, tags, null);
  }
}
