package dev.warren.internal.routing.filter;

import dev.warren.internal.routing.index.TermIndex;
import dev.warren.internal.routing.support.Arguments;
import dev.warren.internal.routing.support.ValueText;
import dev.warren.model.Binding;
import dev.warren.model.Exchange;
import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import dev.warren.routing.BindingIndex;
import dev.warren.routing.ExchangeType;
import dev.warren.routing.Matches;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Matches each binding's SQL predicate, and applies its actions to the copy. */
public final class FilterType implements ExchangeType {
  public static final String NAME = "amqp-filter";

  private static final String PREDICATE = "routingkey";
  private static final String ACTIONS = "actions";
  private static final String LIKE_IGNORES_CASE = "x-like-ignores-case";

  /** The optional parts of the language that a binding uses. */
  public record Usage(boolean actions, boolean bodyFields) {}

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public void validateExchange(Exchange exchange) {
    likeIgnoresCase(exchange);
  }

  @Override
  public void validateBinding(Exchange exchange, Binding binding) {
    inspect(exchange, binding);
  }

  /** Validates a binding and says what it uses. */
  public Usage inspect(Exchange exchange, Binding binding) {
    FilterCompiler predicate = predicateCompiler(binding, likeIgnoresCase(exchange));
    predicate.predicate();
    FilterCompiler actions = actionsCompiler(binding, likeIgnoresCase(exchange));
    if (actions != null) {
      actions.actions();
    }
    return new Usage(
        actions != null, predicate.readsBody() || (actions != null && actions.readsBody()));
  }

  @Override
  public BindingIndex newIndex(Exchange exchange) {
    return new Index(likeIgnoresCase(exchange));
  }

  private static boolean likeIgnoresCase(Exchange exchange) {
    FieldValue value = exchange.arguments().get(LIKE_IGNORES_CASE);
    if (value != null && !(value instanceof FieldValue.Bool)) {
      throw Arguments.invalid(
          "the argument '%s' must be true or false, not %s"
              .formatted(LIKE_IGNORES_CASE, ValueText.of(value)));
    }
    return Values.TRUE.equals(value);
  }

  private static FilterCompiler predicateCompiler(Binding binding, boolean likeIgnoresCase) {
    String text = Arguments.text(binding.arguments(), PREDICATE);
    if (text == null) {
      throw Arguments.invalid(
          "a binding of an amqp-filter exchange needs its filter in the argument 'routingkey'");
    }
    return new FilterCompiler(new Syntax("filter", text), likeIgnoresCase);
  }

  private static @Nullable FilterCompiler actionsCompiler(
      Binding binding, boolean likeIgnoresCase) {
    String text = Arguments.text(binding.arguments(), ACTIONS);
    return text == null || text.isBlank()
        ? null
        : new FilterCompiler(new Syntax("actions", text), likeIgnoresCase);
  }

  private static final class Index implements BindingIndex {
    private final TermIndex terms = new TermIndex(Values::key);
    private final boolean likeIgnoresCase;

    Index(boolean likeIgnoresCase) {
      this.likeIgnoresCase = likeIgnoresCase;
    }

    @Override
    public void add(Binding binding) {
      Expression predicate = predicateCompiler(binding, likeIgnoresCase).predicate();
      FilterCompiler actions = actionsCompiler(binding, likeIgnoresCase);
      terms.add(
          binding, Planner.ways(predicate), predicate, actions == null ? null : actions.actions());
    }

    @Override
    public void remove(Binding binding) {
      terms.remove(binding);
    }

    @Override
    public void match(Message message, List<String> routingKeys, Matches matches) {
      terms.match(message, matches);
    }

    // Compiled afresh, so that the index need not keep the source of each term.
    @Override
    public String explain(
        Binding binding, Message message, List<String> routingKeys, boolean matched) {
      FilterCompiler compiler = predicateCompiler(binding, likeIgnoresCase);
      return new Explainer(compiler.sources(), message).why(compiler.predicate());
    }
  }
}
