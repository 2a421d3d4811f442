package dev.warren.internal.routing.types;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.common.UserText;
import dev.warren.internal.routing.index.ShrinkingMap;
import dev.warren.model.Binding;
import dev.warren.model.Exchange;
import dev.warren.model.Message;
import dev.warren.routing.BindingIndex;
import dev.warren.routing.ExchangeType;
import dev.warren.routing.Matches;
import java.util.List;

/** Matches the bindings whose key equals a routing key. */
public final class DirectType implements ExchangeType {
  @Override
  public String name() {
    return "direct";
  }

  @Override
  public BindingIndex newIndex(Exchange exchange) {
    return new Index();
  }

  private static final class Index implements BindingIndex {
    private final ShrinkingMap<String, BindingChain> byKey = new ShrinkingMap<>();
    private final ShrinkingMap<Binding, BindingChain.Member> members = new ShrinkingMap<>();

    @Override
    public void add(Binding binding) {
      members.put(binding, byKey.getOrCreate(binding.routingKey(), BindingChain::new).add(binding));
    }

    @Override
    public void remove(Binding binding) {
      BindingChain chain = requireNonNull(byKey.get(binding.routingKey()));
      chain.unlink(requireNonNull(members.remove(binding)));
      if (chain.first() == null) {
        byKey.remove(binding.routingKey());
      }
    }

    @Override
    public void match(Message message, List<String> routingKeys, Matches matches) {
      for (int i = 0; i < routingKeys.size(); i++) {
        BindingChain chain = byKey.get(routingKeys.get(i));
        if (chain != null) {
          chain.reportTo(matches);
        }
      }
    }

    @Override
    public String explain(
        Binding binding, Message message, List<String> routingKeys, boolean matched) {
      String key = "the key " + UserText.quote(binding.routingKey());
      return matched
          ? key + " equals " + KeyText.one(routingKeys, binding.routingKey())
          : key + " differs from " + KeyText.all(routingKeys);
    }
  }
}
