package dev.warren.routing;

import dev.warren.model.Binding;
import dev.warren.model.Message;
import java.util.List;

/**
 * One exchange's bindings, arranged for matching.
 *
 * <p>One thread at a time calls {@link #add} and {@link #remove}, while any number call {@link
 * #match} and {@link #explain}. A match must find every binding that is present from its start to
 * its end. No method may block. Nodes add the same bindings in different orders, so the result of a
 * match must not depend on that order.
 */
public interface BindingIndex {
  /** Adds a binding that passed validation and is not in the index. */
  void add(Binding binding);

  /** Removes a binding that equals one in the index. */
  void remove(Binding binding);

  /**
   * Reports the bindings that the message travels over. Reporting one twice does no harm.
   *
   * @param routingKeys the message's routing key, then those of its CC and BCC headers
   */
  void match(Message message, List<String> routingKeys, Matches matches);

  /** Says in one line why {@link #match} did or did not report the binding. */
  default String explain(
      Binding binding, Message message, List<String> routingKeys, boolean matched) {
    return matched
        ? "the exchange type chose this binding"
        : "the exchange type did not choose this binding";
  }
}
