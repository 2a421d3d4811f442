package dev.warren.internal.topology;

import java.util.List;
import java.util.SortedMap;

/**
 * A virtual host.
 *
 * @param defaultQueueType empty if the vhost names none
 * @param limits by name, in name order; a limit that is absent is unlimited
 */
public record Vhost(
    String name,
    String description,
    List<String> tags,
    String defaultQueueType,
    boolean protectedFromDeletion,
    SortedMap<String, Long> limits) {
  public static final String MAX_QUEUES = "max-queues";

  public Vhost withLimits(SortedMap<String, Long> changed) {
    return new Vhost(name, description, tags, defaultQueueType, protectedFromDeletion, changed);
  }
}
