package dev.warren.internal.routing.index;

import dev.warren.model.Binding;
import dev.warren.model.Message;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One place of a binding in a {@link TermIndex}. */
final class Posting extends Chain.Link<Posting> {
  final TermNode node;
  final Binding binding;
  final Predicate<Message> test;
  final TermIndex.@Nullable Edit edit;

  /** Whether the terms on the way to the node are enough for a match. */
  final boolean sufficient;

  /** Whether the binding has other places. */
  final boolean repeated;

  Posting(
      TermNode node,
      Binding binding,
      Predicate<Message> test,
      TermIndex.@Nullable Edit edit,
      boolean sufficient,
      boolean repeated) {
    this.node = node;
    this.binding = binding;
    this.test = test;
    this.edit = edit;
    this.sufficient = sufficient;
    this.repeated = repeated;
  }
}
