package dev.warren.internal.routing.index;

import dev.warren.internal.routing.support.Field;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * One way for a binding to match: terms that all have to hold.
 *
 * @param terms in the order in which an index tries them
 * @param sufficient whether the binding matches whenever they hold
 */
public record Conjunction(List<Term> terms, boolean sufficient) {
  /** Says nothing: the binding has to be tested on every message. */
  public static final Conjunction UNINDEXED = new Conjunction(List.of(), false);

  /** Bounds the depth of an index. Further terms are tested rather than looked up. */
  private static final int TERMS_MAX = 32;

  private static final List<Class<?>> CHEAPEST_FIRST =
      List.of(Term.Equal.class, Term.Prefix.class, Term.Range.class, Term.Present.class);

  // The body comes last, so that it is parsed only once the other terms hold.
  private static final Comparator<Term> ORDER =
      Comparator.<Term, Boolean>comparing(term -> term.field() instanceof Field.Body)
          .thenComparingInt(term -> CHEAPEST_FIRST.indexOf(term.getClass()))
          .thenComparing(term -> term.field().name());

  private record Axis(Field field, boolean textual) {}

  public static Conjunction of(Term term) {
    return new Conjunction(List.of(term), true);
  }

  public static Conjunction allOf(List<Conjunction> parts) {
    boolean sufficient = true;
    Set<Term> terms = new LinkedHashSet<>();
    Map<Axis, Term.Range> ranges = new LinkedHashMap<>();
    for (Conjunction part : parts) {
      sufficient &= part.sufficient;
      for (Term term : part.terms) {
        if (term instanceof Term.Range range) {
          ranges.merge(new Axis(range.field(), range.textual()), range, Term.Range::intersect);
        } else {
          terms.add(term);
        }
      }
    }
    List<Term> all = new ArrayList<>(terms);
    all.addAll(ranges.values());
    all.sort(ORDER);
    return new Conjunction(
        List.copyOf(all.subList(0, Math.min(all.size(), TERMS_MAX))),
        sufficient && all.size() <= TERMS_MAX);
  }
}
