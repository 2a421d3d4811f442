package dev.warren.internal.routing;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.common.UserText;
import dev.warren.internal.routing.index.ShrinkingMap;
import dev.warren.model.Binding;
import dev.warren.model.ErrorCode;
import dev.warren.model.Exchange;
import dev.warren.model.Message;
import dev.warren.model.WarrenException;
import dev.warren.routing.BindingIndex;
import dev.warren.routing.ExchangeType;
import dev.warren.routing.Matches;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One exchange's bindings and index, and the guard around its type's code: whatever that throws
 * fails the messages that come to this exchange, and nothing else.
 */
final class ExchangeRoutes {
  private static final Logger LOG = LoggerFactory.getLogger(ExchangeRoutes.class);

  private final Exchange declaration;
  private final @Nullable ExchangeType type;
  private final ShrinkingMap<Binding, Binding> bindings = new ShrinkingMap<>();
  private volatile Alternate alternate = new Alternate(Optional::empty);
  // Null while the type is missing or the index cannot be trusted.
  private volatile @Nullable BindingIndex index;
  private volatile @Nullable Throwable fault;
  private @Nullable Binding faultyBinding;

  ExchangeRoutes(Exchange declaration, ExchangeTypes types) {
    this.declaration = declaration;
    this.type = types.find(declaration.type()).orElse(null);
    if (type == null) {
      LOG.warn("{}", unusable().getMessage());
    }
    rebuild();
  }

  Exchange declaration() {
    return declaration;
  }

  @Nullable String alternate() {
    return alternate.name();
  }

  void setAlternate(Supplier<Optional<String>> finder) {
    alternate = new Alternate(finder);
  }

  Iterable<Binding> bindings() {
    return bindings.values();
  }

  void add(Binding binding) {
    if (!bindings.putIfAbsent(binding, binding)) {
      return;
    }
    BindingIndex current = index;
    if (current != null) {
      try {
        current.add(binding);
      } catch (Throwable e) {
        discardIndex(e, binding);
      }
    }
  }

  void remove(Binding binding) {
    Binding stored = bindings.remove(binding);
    if (stored == null) {
      return;
    }
    BindingIndex current = index;
    if (current != null) {
      try {
        current.remove(stored);
      } catch (Throwable e) {
        discardIndex(e, null);
      }
    }
    if (index == null && (binding.equals(faultyBinding) || bindings.isEmpty())) {
      rebuild();
    }
  }

  void match(Message message, List<String> routingKeys, Matches matches) {
    BindingIndex current = usableIndex();
    try {
      current.match(message, routingKeys, matches);
    } catch (Throwable e) {
      throw failed(e);
    }
  }

  String explain(Binding binding, Message message, List<String> routingKeys, boolean matched) {
    BindingIndex current = usableIndex();
    try {
      return requireNonNull(current.explain(binding, message, routingKeys, matched));
    } catch (Throwable e) {
      return "the exchange type failed to give a reason: " + UserText.quote(e.toString());
    }
  }

  private BindingIndex usableIndex() {
    BindingIndex current = index;
    if (current == null) {
      throw unusable();
    }
    return current;
  }

  private void rebuild() {
    if (type == null) {
      return;
    }
    Binding adding = null;
    try {
      BindingIndex fresh = requireNonNull(type.newIndex(declaration), "newIndex returned null");
      for (Binding binding : bindings()) {
        adding = binding;
        fresh.add(binding);
      }
      faultyBinding = null;
      index = fresh;
    } catch (Throwable e) {
      discardIndex(e, adding);
    }
  }

  private void discardIndex(Throwable cause, @Nullable Binding culprit) {
    boolean news = index != null || fault == null;
    faultyBinding = culprit;
    fault = cause;
    index = null;
    if (news) {
      LOG.error("{}", unusable().getMessage(), cause);
    }
  }

  private WarrenException unusable() {
    Throwable cause = fault;
    return cause != null
        ? failed(cause)
        : new WarrenException(
            ErrorCode.UNSUPPORTED,
            cannotRoute() + " is not installed on this node; put its jar in plugins_dir");
  }

  private WarrenException failed(Throwable cause) {
    return new WarrenException(
        ErrorCode.INTERNAL, cannotRoute() + " failed: " + UserText.quote(cause.toString()), cause);
  }

  private String cannotRoute() {
    return "cannot route through exchange %s in vhost %s: its type %s"
        .formatted(
            UserText.quote(declaration.name()),
            UserText.quote(declaration.vhost()),
            UserText.quote(declaration.type()));
  }

  /** Two readers may both ask the finder, and get the same answer. */
  private static final class Alternate {
    private final Supplier<Optional<String>> finder;
    private volatile @Nullable String name;
    private volatile boolean found;

    Alternate(Supplier<Optional<String>> finder) {
      this.finder = finder;
    }

    @Nullable String name() {
      if (!found) {
        name = finder.get().orElse(null);
        found = true;
      }
      return name;
    }
  }
}
