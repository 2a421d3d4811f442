package dev.warren.internal.topology;

import dev.warren.model.Binding;
import dev.warren.model.Destination;
import dev.warren.model.FieldTable;
import java.util.List;
import java.util.NavigableSet;
import org.jspecify.annotations.Nullable;
import org.pcollections.TreePSet;

/** Every binding, by source and by destination. Immutable. */
public final class BindingIndex {
  private static final Destination LEAST = Destination.queue("");

  static final BindingIndex EMPTY =
      new BindingIndex(TreePSet.empty(), TreePSet.empty(BindingIndex::compareByDestination));

  private final TreePSet<Binding> bySource;
  private final TreePSet<Binding> byDestination;

  private BindingIndex(TreePSet<Binding> bySource, TreePSet<Binding> byDestination) {
    this.bySource = bySource;
    this.byDestination = byDestination;
  }

  public NavigableSet<Binding> all() {
    return bySource;
  }

  public NavigableSet<Binding> in(String vhost) {
    return bySource.subSet(least(vhost, "", LEAST), least(Key.successor(vhost), "", LEAST));
  }

  public NavigableSet<Binding> from(String vhost, String source) {
    return bySource.subSet(least(vhost, source, LEAST), least(vhost, Key.successor(source), LEAST));
  }

  public NavigableSet<Binding> to(String vhost, Destination destination) {
    Destination next = new Destination(destination.kind(), Key.successor(destination.name()));
    return byDestination.subSet(least(vhost, "", destination), least(vhost, "", next));
  }

  boolean hasSource(String vhost, String source) {
    Binding first = bySource.ceiling(least(vhost, source, LEAST));
    return first != null && first.source().equals(source) && first.vhost().equals(vhost);
  }

  /**
   * Null if the binding is here already. Otherwise an equal one that shares what it can with the
   * one before it, so that many take little room.
   */
  @Nullable Binding compactIfNew(Binding binding) {
    Binding near = byDestination.floor(binding);
    if (near == null) {
      return binding;
    }
    return near.compareTo(binding) == 0 ? null : sharing(binding, near);
  }

  /** An equal binding that holds the other's parts where they are equal. */
  static Binding sharing(Binding binding, Binding near) {
    return new Binding(
        binding.vhost(),
        binding.source(),
        shared(binding.destination(), near.destination()),
        shared(binding.routingKey(), near.routingKey()),
        shared(binding.arguments(), near.arguments()));
  }

  BindingIndex plus(Binding binding) {
    return new BindingIndex(bySource.plus(binding), byDestination.plus(binding));
  }

  /** Takes distinct bindings, none of which is here. */
  BindingIndex plusAll(List<Binding> bindings) {
    return new BindingIndex(
        SortedRun.union(bySource, bindings), SortedRun.union(byDestination, bindings));
  }

  BindingIndex minus(Binding binding) {
    return new BindingIndex(bySource.minus(binding), byDestination.minus(binding));
  }

  private static int compareByDestination(Binding left, Binding right) {
    int order = left.vhost().equals(right.vhost()) ? 0 : left.vhost().compareTo(right.vhost());
    if (order == 0) {
      order = left.destination().compareTo(right.destination());
    }
    return order != 0 ? order : left.compareTo(right);
  }

  private static <T> T shared(T value, T held) {
    return value.equals(held) ? held : value;
  }

  private static Binding least(String vhost, String source, Destination destination) {
    return new Binding(vhost, source, destination, "", FieldTable.EMPTY);
  }
}
