package dev.warren.routing;

import dev.warren.model.Binding;
import dev.warren.model.Exchange;

/**
 * A rule for choosing among an exchange's bindings. A node finds implementations with {@link
 * java.util.ServiceLoader}, makes one instance of each, and calls it from any thread.
 *
 * <p>To refuse a declaration, throw a {@link dev.warren.model.WarrenException} whose message tells
 * the user what to change. Validation runs only on the node that received the request, often on a
 * thread that serves clients, and must not block.
 */
public interface ExchangeType {
  /** The name that users declare exchanges with. By convention a plugin's starts with "x-". */
  String name();

  /** Checks an exchange's arguments before it is declared. */
  default void validateExchange(Exchange exchange) {}

  /** Checks a binding's key and arguments before it is added to the exchange. */
  default void validateBinding(Exchange exchange, Binding binding) {}

  /** An index with no bindings. Every node makes its own, at any time and as often as it needs. */
  BindingIndex newIndex(Exchange exchange);
}
