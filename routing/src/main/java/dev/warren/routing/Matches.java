package dev.warren.routing;

import dev.warren.model.Binding;
import dev.warren.model.FieldTable;

/** Receives the result of one {@link BindingIndex#match}. Valid only until that call returns. */
public interface Matches {
  /** Sends the message over the binding as it is. */
  void add(Binding binding);

  /**
   * Sends a copy with other headers over the binding.
   *
   * @param edit names the change. The same name must give the same headers for the same message: a
   *     queue gets one copy for each distinct name.
   * @param headers all the headers of the copy
   */
  void addEdited(Binding binding, String edit, FieldTable headers);
}
