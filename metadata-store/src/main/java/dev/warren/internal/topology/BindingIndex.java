package dev.warren.internal.topology;

import dev.warren.model.Binding;
import dev.warren.model.Destination;
import dev.warren.model.FieldTable;
import java.util.Comparator;
import java.util.NavigableSet;
import org.pcollections.TreePSet;

/** Every binding, by source and by destination. Immutable. */
public final class BindingIndex {
  private static final Destination LEAST = Destination.queue("");
  private static final Comparator<Binding> BY_DESTINATION =
      Comparator.comparing(Binding::vhost)
          .thenComparing(Binding::destination)
          .thenComparing(Comparator.naturalOrder());

  static final BindingIndex EMPTY =
      new BindingIndex(TreePSet.empty(), TreePSet.empty(BY_DESTINATION));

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

  /** An equal binding that shares what it can with a neighbour, so that many take little room. */
  Binding compact(Binding binding) {
    Binding near = byDestination.floor(binding);
    if (near == null || !near.destination().equals(binding.destination())) {
      Binding above = byDestination.ceiling(binding);
      near = above != null ? above : near;
    }
    if (near == null) {
      return binding;
    }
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

  BindingIndex minus(Binding binding) {
    return new BindingIndex(bySource.minus(binding), byDestination.minus(binding));
  }

  private static <T> T shared(T value, T held) {
    return value.equals(held) ? held : value;
  }

  private static Binding least(String vhost, String source, Destination destination) {
    return new Binding(vhost, source, destination, "", FieldTable.EMPTY);
  }
}
