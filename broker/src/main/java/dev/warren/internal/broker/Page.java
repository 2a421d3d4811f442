package dev.warren.internal.broker;

import dev.warren.internal.broker.validation.Names;
import dev.warren.model.WarrenException;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;

/** Part of a listing in a stable order. Tokens hold keys, so they outlive any change. */
public final class Page<T> {
  private final List<T> items;
  private final boolean more;
  private final long index;
  private final IntFunction<String> tokens;

  /** Takes what makes the token that asks for what follows the item at a position. */
  public Page(List<T> items, boolean more, long index, IntFunction<String> tokens) {
    this.items = items;
    this.more = more;
    this.index = index;
    this.tokens = tokens;
  }

  public static WarrenException badToken() {
    return Names.invalid("the page token does not come from this listing");
  }

  public List<T> items() {
    return items;
  }

  /** The log index of the state that was read. */
  public long index() {
    return index;
  }

  /** Asks for the next page. Empty on the last. */
  public String nextToken() {
    return more ? tokenAfter(items.size() - 1) : "";
  }

  /** Asks for what follows the item at this position, for a protocol that cuts a page short. */
  public String tokenAfter(int position) {
    return tokens.apply(position);
  }

  public <R> Page<R> map(Function<T, R> convert) {
    return new Page<>(items.stream().map(convert).toList(), more, index, tokens);
  }
}
