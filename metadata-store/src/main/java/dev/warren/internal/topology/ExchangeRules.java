package dev.warren.internal.topology;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.common.UserText;
import dev.warren.internal.proto.topology.StoredBinding;
import dev.warren.internal.proto.topology.StoredExchange;
import dev.warren.internal.proto.topology.TopologyReply;
import dev.warren.model.Binding;
import dev.warren.model.Destination;
import dev.warren.model.ErrorCode;
import dev.warren.model.Exchange;
import dev.warren.model.FieldValue;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;

/** Decides commands about exchanges and bindings, whose lifetimes depend on each other. */
final class ExchangeRules {
  private ExchangeRules() {}

  static TopologyReply declare(Draft draft, Vhost vhost, StoredExchange stored) {
    Exchange wanted = TopologyCodec.exchange(vhost.name(), stored);
    if (wanted.name().isEmpty()) {
      return Replies.defaultExchangeRefused();
    }
    Exchange current = draft.exchanges.get(vhost.name(), wanted.name());
    if (current != null) {
      return new Equivalence(() -> Labels.exchange(vhost.name(), wanted.name()))
          .value("type", FieldValue.of(wanted.type()), FieldValue.of(current.type()))
          .flag("durable", wanted.durable(), current.durable())
          .flag("auto_delete", wanted.autoDelete(), current.autoDelete())
          .flag("internal", wanted.internal(), current.internal())
          .arguments(significantArguments(current), wanted.arguments(), current.arguments())
          .reply();
    }
    return Reserved.isReserved(wanted.name()) && !stored.getServerNamed()
        ? Replies.reservedName("exchange", wanted.name())
        : draft.exchange(null, wanted);
  }

  /** RabbitMQ compares only the alternate exchange. A filter exchange has one more that matters. */
  private static List<String> significantArguments(Exchange exchange) {
    return exchange.type().equals("amqp-filter")
        ? List.of(Reserved.ALTERNATE_EXCHANGE, "x-like-ignores-case")
        : List.of(Reserved.ALTERNATE_EXCHANGE);
  }

  static TopologyReply delete(Draft draft, String vhost, String name, boolean ifUnused) {
    if (name.isEmpty()) {
      return Replies.defaultExchangeRefused();
    }
    if (Reserved.isReserved(name)) {
      return Replies.refused(
          ErrorCode.ACCESS_REFUSED,
          "deletion of system " + Labels.exchange(vhost, name) + " not allowed");
    }
    Exchange exchange = draft.exchanges.get(vhost, name);
    if (exchange == null) {
      return Replies.UNCHANGED;
    }
    if (ifUnused && draft.bindings.hasSource(vhost, name)) {
      return Replies.refused(
          ErrorCode.PRECONDITION_FAILED, Labels.exchange(vhost, name) + " in use");
    }
    draft.bindings.from(vhost, name).forEach(draft::removeBinding);
    removeBindings(draft, draft.bindings.to(vhost, Destination.exchange(name)));
    return draft.exchange(exchange, null);
  }

  /** Hands the binding to {@code add} if the rules allow it. */
  static TopologyReply bind(
      Draft draft, Vhost vhost, StoredBinding stored, Function<Binding, TopologyReply> add) {
    if (touchesDefaultExchange(stored)) {
      return Replies.defaultExchangeRefused();
    }
    Exchange source = draft.exchanges.get(vhost.name(), stored.getSource());
    if (source == null) {
      return Replies.missing(Labels.exchange(vhost.name(), stored.getSource()));
    }
    Binding binding = TopologyCodec.binding(source.vhost(), source.name(), stored);
    Rows<?> destinations = stored.getToExchange() ? draft.exchanges : draft.queues;
    if (destinations.get(vhost.name(), stored.getDestination()) == null) {
      return Replies.missing(Labels.destination(vhost.name(), binding.destination()));
    }
    if (!source.type().equals(stored.getValidatedForType())) {
      return Replies.refused(
          ErrorCode.PRECONDITION_FAILED,
          Labels.exchange(vhost.name(), source.name())
              + " was declared again, with type "
              + UserText.quote(source.type())
              + ", while the binding was on its way; try again, as a new request");
    }
    return add.apply(binding);
  }

  static TopologyReply unbind(Draft draft, StoredBinding stored) {
    if (touchesDefaultExchange(stored)) {
      return Replies.defaultExchangeRefused();
    }
    Binding binding = TopologyCodec.binding(stored);
    if (!draft.bindings.all().contains(binding)) {
      return Replies.UNCHANGED;
    }
    removeBindings(draft, List.of(binding));
    return Replies.DELETED;
  }

  /**
   * Removes bindings, and each auto-delete exchange that thereby loses its last one, and so on up
   * the chain. A chain may be as long as users like, so this does not recurse.
   */
  static void removeBindings(Draft draft, Iterable<Binding> bindings) {
    Deque<Iterable<Binding>> pending = new ArrayDeque<>();
    List<Exchange> abandoned = new ArrayList<>();
    pending.add(bindings);
    while (!pending.isEmpty()) {
      for (Binding binding : pending.remove()) {
        draft.removeBinding(binding);
        Exchange source = requireNonNull(draft.exchanges.get(binding.vhost(), binding.source()));
        if (source.autoDelete() && !draft.bindings.hasSource(source.vhost(), source.name())) {
          abandoned.add(source);
          pending.add(draft.bindings.to(source.vhost(), Destination.exchange(source.name())));
        }
      }
    }
    abandoned.forEach(exchange -> draft.exchange(exchange, null));
  }

  private static boolean touchesDefaultExchange(StoredBinding binding) {
    return binding.getSource().isEmpty()
        || (binding.getToExchange() && binding.getDestination().isEmpty());
  }
}
