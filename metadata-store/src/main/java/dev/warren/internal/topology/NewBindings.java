package dev.warren.internal.topology;

import dev.warren.model.Binding;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Gathers the bindings of an import, so that they are indexed together. */
final class NewBindings {
  private final BindingIndex existing;
  private final Set<Binding> seen = new HashSet<>();
  private final List<Binding> gathered = new ArrayList<>();

  NewBindings(BindingIndex existing) {
    this.existing = existing;
  }

  /** Returns false if the binding exists, or has been added before. */
  boolean add(Binding binding) {
    Binding compact =
        gathered.isEmpty()
            ? binding
            : BindingIndex.sharing(binding, gathered.get(gathered.size() - 1));
    return !existing.all().contains(compact) && seen.add(compact) && gathered.add(compact);
  }

  List<Binding> inOrderOfArrival() {
    return gathered;
  }
}
