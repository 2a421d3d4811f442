package dev.warren.internal.routing.support;

import dev.warren.model.Binding;
import dev.warren.model.FieldTable;
import dev.warren.routing.Matches;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;

/** Keeps the distinct bindings that a match reports. */
public final class MatchedBindings implements Matches {
  private final Set<Binding> bindings = new HashSet<>();

  @Override
  public void add(Binding binding) {
    bindings.add(binding);
  }

  @Override
  public void addEdited(Binding binding, String edit, FieldTable headers) {
    bindings.add(binding);
  }

  public boolean contains(Binding binding) {
    return bindings.contains(binding);
  }

  public Set<Binding> all() {
    return Collections.unmodifiableSet(bindings);
  }
}
