package dev.warren.internal.routing.types;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.routing.index.ShrinkingMap;
import dev.warren.model.Binding;
import dev.warren.model.Exchange;
import dev.warren.model.Message;
import dev.warren.routing.BindingIndex;
import dev.warren.routing.ExchangeType;
import dev.warren.routing.Matches;
import java.util.List;

/** Matches every binding. */
public final class FanoutType implements ExchangeType {
  @Override
  public String name() {
    return "fanout";
  }

  @Override
  public BindingIndex newIndex(Exchange exchange) {
    return new Index();
  }

  private static final class Index implements BindingIndex {
    private final BindingChain all = new BindingChain();
    private final ShrinkingMap<Binding, BindingChain.Member> members = new ShrinkingMap<>();

    @Override
    public void add(Binding binding) {
      members.put(binding, all.add(binding));
    }

    @Override
    public void remove(Binding binding) {
      all.unlink(requireNonNull(members.remove(binding)));
    }

    @Override
    public void match(Message message, List<String> routingKeys, Matches matches) {
      all.reportTo(matches);
    }

    @Override
    public String explain(
        Binding binding, Message message, List<String> routingKeys, boolean matched) {
      return "a fanout exchange matches every binding";
    }
  }
}
