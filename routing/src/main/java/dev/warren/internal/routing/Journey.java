package dev.warren.internal.routing;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.common.UserText;
import dev.warren.internal.routing.Explanation.Arrival;
import dev.warren.internal.routing.support.Arguments;
import dev.warren.internal.routing.support.MatchedBindings;
import dev.warren.internal.routing.support.ValueText;
import dev.warren.model.Binding;
import dev.warren.model.Destination;
import dev.warren.model.ErrorCode;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import dev.warren.model.WarrenException;
import dev.warren.routing.Matches;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Takes one message through the exchanges, breadth first, on the caller's thread. */
final class Journey implements Matches {
  /** Edits can multiply a message at each exchange. An unedited one visits each at most once. */
  static final int EDITED_HOPS_MAX = 4096;

  /** Each copy, hop and header of an edited copy is one. */
  static final int PIECES_MAX = 2_000_000;

  static final int ROUTING_KEYS_MAX = 10_000;

  private static final String CC = "CC";
  private static final String BCC = "BCC";

  private final VhostRoutes vhost;
  private final @Nullable Trace trace;
  private final List<String> routingKeys;
  private final Edition original;
  private @Nullable Hop current;
  private boolean matched;
  private long pieces;
  private @Nullable MatchedBindings traced;
  private @Nullable List<Hop> hops;
  private @Nullable Copy firstCopy;
  private @Nullable List<Copy> copies;

  Journey(VhostRoutes vhost, Message message, @Nullable Trace trace) {
    this.vhost = vhost;
    this.trace = trace;
    FieldValue cc = message.header(CC);
    FieldValue bcc = message.header(BCC);
    routingKeys =
        cc == null && bcc == null
            ? List.of(message.routingKey())
            : allKeys(message.routingKey(), cc, bcc);
    original = new Edition(message, bcc == null ? null : message.headers().without(BCC), null);
  }

  List<Copy> from(ExchangeRoutes first) {
    String name = first.declaration().name();
    visit(new Hop(name, original, Arrival.PUBLISHED, null, ""), first);
    if (hops != null) {
      original.reachExchange(name);
      follow(hops);
    }
    if (copies != null) {
      return copies;
    }
    return firstCopy == null ? List.of() : List.of(firstCopy);
  }

  private void follow(List<Hop> growing) {
    int editedHops = 0;
    for (int i = 0; i < growing.size(); i++) {
      Hop hop = growing.get(i);
      boolean edited = hop.edition().isEdited();
      if (edited && ++editedHops > EDITED_HOPS_MAX) {
        throw new WarrenException(
            ErrorCode.LIMIT_REACHED,
            "edited copies of the message pass between exchanges more than %d times, at exchange %s"
                .formatted(EDITED_HOPS_MAX, UserText.quote(hop.exchange())));
      }
      ExchangeRoutes exchange = vhost.find(hop.exchange());
      boolean enters =
          !(edited && hop.closesCycle()) && hop.edition().reachExchange(hop.exchange());
      if (exchange != null && enters) {
        visit(hop, exchange);
      } else if (trace != null) {
        trace.stopped(hop, exchange);
      }
    }
  }

  private void visit(Hop hop, ExchangeRoutes exchange) {
    current = hop;
    matched = false;
    traced = trace == null ? null : new MatchedBindings();
    int earlierHops = hops == null ? 0 : hops.size();
    exchange.match(hop.edition(), routingKeys, this);
    // Not thrown from inside the match, where it would count as a fault of the exchange type.
    if (pieces > PIECES_MAX) {
      throw new WarrenException(
          ErrorCode.LIMIT_REACHED,
          "routing the message makes more than %d copies, passages and edited headers, at exchange %s"
              .formatted(PIECES_MAX, UserText.quote(hop.exchange())));
    }
    if (trace != null && traced != null) {
      trace.routed(hop, exchange, routingKeys, traced);
    }
    if (!matched) {
      String alternate = exchange.alternate();
      // As in RabbitMQ, the default exchange routes only what is published to it.
      if (alternate != null && !alternate.isEmpty()) {
        schedule(new Hop(alternate, hop.edition(), Arrival.ALTERNATE, hop, ""));
      }
    } else if (hops != null && hops.size() - earlierHops > 1) {
      // Where a cycle is cut depends on this order, so it has to be the same on every node.
      hops.subList(earlierHops, hops.size()).sort(Hop.ORDER);
    }
  }

  @Override
  public void add(Binding binding) {
    travel(binding, requireNonNull(current).edition(), "");
  }

  @Override
  public void addEdited(Binding binding, String edit, FieldTable headers) {
    Edition from = requireNonNull(current).edition();
    pieces += from.hasEdition(edit) ? 0 : headers.size();
    if (pieces <= PIECES_MAX) {
      travel(binding, from.edited(edit, headers), edit);
    }
  }

  private void travel(Binding binding, Edition edition, String edit) {
    if (++pieces > PIECES_MAX) {
      return;
    }
    matched = true;
    if (traced != null) {
      traced.add(binding);
    }
    Destination destination = binding.destination();
    if (destination.kind() == Destination.Kind.EXCHANGE) {
      schedule(new Hop(destination.name(), edition, Arrival.BINDING, current, edit));
    } else if (edition.reachQueue(destination.name())) {
      deliver(new Copy(destination.name(), edition.changedHeaders()));
    }
  }

  private void schedule(Hop hop) {
    if (hops == null) {
      hops = new ArrayList<>();
    }
    hops.add(hop);
  }

  private void deliver(Copy copy) {
    if (firstCopy == null) {
      firstCopy = copy;
      return;
    }
    if (copies == null) {
      copies = new ArrayList<>();
      copies.add(firstCopy);
    }
    copies.add(copy);
  }

  private static List<String> allKeys(
      String routingKey, @Nullable FieldValue cc, @Nullable FieldValue bcc) {
    Set<String> keys = new LinkedHashSet<>();
    keys.add(routingKey);
    addKeys(CC, cc, keys);
    addKeys(BCC, bcc, keys);
    if (keys.size() > ROUTING_KEYS_MAX) {
      throw Arguments.invalid(
          "a message has at most " + ROUTING_KEYS_MAX + " routing keys, CC and BCC included");
    }
    return List.copyOf(keys);
  }

  private static void addKeys(String header, @Nullable FieldValue value, Set<String> keys) {
    if (value instanceof FieldValue.Array array) {
      for (FieldValue element : array.values()) {
        if (element instanceof FieldValue.Text key) {
          keys.add(key.value());
        }
      }
    } else if (value != null) {
      throw Arguments.invalid(
          "the header " + header + " must be an array of routing keys, not " + ValueText.of(value));
    }
  }
}
