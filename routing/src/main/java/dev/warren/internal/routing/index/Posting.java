package dev.warren.internal.routing.index;

import dev.warren.model.Binding;
import dev.warren.model.Message;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One place of a binding in a {@link TermIndex}. */
final class Posting extends Chain.Link<Posting> {
  final TermNode node;
  final Binding binding;
  final Predicate<Message> test;
  final TermIndex.@Nullable Edit edit;

  /** Terms to check here, which reads less memory than the whole test would. */
  final List<Term.Equal> equalities;

  /** Whether those and the terms on the way to the node are enough for a match. */
  final boolean sufficient;

  /** Whether the binding has other places. */
  final boolean repeated;

  /** The rest is what remains of the conjunction after the terms on the way to the node. */
  Posting(
      TermNode node,
      Conjunction rest,
      Binding binding,
      Predicate<Message> test,
      TermIndex.@Nullable Edit edit,
      boolean repeated) {
    this.node = node;
    this.binding = binding;
    this.test = test;
    this.edit = edit;
    this.repeated = repeated;
    sufficient = rest.sufficient() && rest.terms().stream().allMatch(Term.Equal.class::isInstance);
    equalities =
        sufficient
            ? List.of(rest.terms().stream().map(Term.Equal.class::cast).toArray(Term.Equal[]::new))
            : List.of();
  }
}
