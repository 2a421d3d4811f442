package com.example.prefix;

import dev.warren.model.Binding;
import dev.warren.model.Message;
import dev.warren.routing.BindingIndex;
import dev.warren.routing.Matches;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Concurrent collections let one thread change the index while others match. */
final class PrefixIndex implements BindingIndex {
  /** The longest key that AMQP can bind with, which bounds the look-ups for one routing key. */
  static final int PREFIX_CHARS_MAX = 255;

  private final Map<String, Set<Binding>> byPrefix = new ConcurrentHashMap<>();

  @Override
  public void add(Binding binding) {
    byPrefix
        .computeIfAbsent(binding.routingKey(), key -> ConcurrentHashMap.newKeySet())
        .add(binding);
  }

  @Override
  public void remove(Binding binding) {
    byPrefix.computeIfPresent(
        binding.routingKey(),
        (key, bindings) -> {
          bindings.remove(binding);
          return bindings.isEmpty() ? null : bindings;
        });
  }

  @Override
  public void match(Message message, List<String> routingKeys, Matches matches) {
    for (String key : routingKeys) {
      // A set can be empty for a moment during a change. Then a shorter prefix must still win.
      boolean found = false;
      for (int length = Math.min(key.length(), PREFIX_CHARS_MAX); length >= 0 && !found; length--) {
        for (Binding binding : byPrefix.getOrDefault(key.substring(0, length), Set.of())) {
          matches.add(binding);
          found = true;
        }
      }
    }
  }

  @Override
  public String explain(
      Binding binding, Message message, List<String> routingKeys, boolean matched) {
    if (matched) {
      return "this is the longest prefix";
    }
    return routingKeys.stream().anyMatch(key -> key.startsWith(binding.routingKey()))
        ? "a longer prefix matches"
        : "the routing key does not start with this prefix";
  }
}
