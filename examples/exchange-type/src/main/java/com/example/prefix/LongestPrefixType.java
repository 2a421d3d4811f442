package com.example.prefix;

import dev.warren.model.Binding;
import dev.warren.model.ErrorCode;
import dev.warren.model.Exchange;
import dev.warren.model.WarrenException;
import dev.warren.routing.BindingIndex;
import dev.warren.routing.ExchangeType;

/**
 * Routes to the bindings with the longest key that starts the routing key, as a dial plan or a URL
 * router does. The empty key is the fallback.
 */
public final class LongestPrefixType implements ExchangeType {
  @Override
  public String name() {
    return "x-longest-prefix";
  }

  @Override
  public void validateBinding(Exchange exchange, Binding binding) {
    if (!binding.arguments().isEmpty()) {
      throw new WarrenException(
          ErrorCode.INVALID_ARGUMENT,
          "a binding of an x-longest-prefix exchange takes no arguments; its key is the prefix");
    }
    if (binding.routingKey().length() > PrefixIndex.PREFIX_CHARS_MAX) {
      throw new WarrenException(
          ErrorCode.INVALID_ARGUMENT,
          "a prefix has at most " + PrefixIndex.PREFIX_CHARS_MAX + " characters");
    }
  }

  @Override
  public BindingIndex newIndex(Exchange exchange) {
    return new PrefixIndex();
  }
}
