package dev.warren.internal.routing.types;

import dev.warren.internal.routing.index.TermIndex;
import dev.warren.model.Binding;
import dev.warren.model.Exchange;
import dev.warren.model.Message;
import dev.warren.routing.BindingIndex;
import dev.warren.routing.ExchangeType;
import dev.warren.routing.Matches;
import java.util.List;

/** Matches a binding's arguments against a message's headers. */
public final class HeadersType implements ExchangeType {
  @Override
  public String name() {
    return "headers";
  }

  @Override
  public void validateBinding(Exchange exchange, Binding binding) {
    HeadersRule.of(binding);
  }

  @Override
  public BindingIndex newIndex(Exchange exchange) {
    return new Index();
  }

  private static final class Index implements BindingIndex {
    private final TermIndex terms = new TermIndex(HeadersRule::key);

    @Override
    public void add(Binding binding) {
      HeadersRule rule = HeadersRule.of(binding);
      terms.add(binding, rule.ways(), rule, null);
    }

    @Override
    public void remove(Binding binding) {
      terms.remove(binding);
    }

    @Override
    public void match(Message message, List<String> routingKeys, Matches matches) {
      terms.match(message, matches);
    }

    @Override
    public String explain(
        Binding binding, Message message, List<String> routingKeys, boolean matched) {
      return HeadersRule.of(binding).explain(message);
    }
  }
}
