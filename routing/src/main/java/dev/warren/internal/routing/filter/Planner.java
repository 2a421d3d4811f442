package dev.warren.internal.routing.filter;

import dev.warren.internal.routing.index.Bound;
import dev.warren.internal.routing.index.Conjunction;
import dev.warren.internal.routing.index.Term;
import dev.warren.internal.routing.support.Field;
import dev.warren.model.FieldValue;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Finds the terms by which an index can look a predicate up. */
final class Planner {
  private static final List<Conjunction> UNINDEXED = List.of(Conjunction.UNINDEXED);
  private static final List<Conjunction> NEVER = List.of();

  /** Bounds the look-ups for one text, of which there is one for each length of prefix. */
  private static final int PREFIX_CODE_POINTS_MAX = 255;

  /** An AND of ORs is multiplied out up to this many ways, or as many as the ORs have together. */
  private static final int PRODUCT_WAYS_MAX = 16;

  /** Each change between AND and OR copies the ways below it, so deeper terms are only tested. */
  private static final int ALTERNATIONS_MAX = 8;

  private Planner() {}

  /** Conjunctions of which at least one holds whenever the expression is TRUE. */
  static List<Conjunction> ways(Expression expression) {
    return ways(expression, 0);
  }

  private static List<Conjunction> ways(Expression expression, int alternations) {
    if (!(expression instanceof Expression.Junction junction)) {
      return waysOfTerm(expression);
    } else if (alternations == ALTERNATIONS_MAX) {
      return UNINDEXED;
    }
    List<List<Conjunction>> operands = new ArrayList<>();
    flatten(junction, alternations + 1, operands);
    return junction instanceof Expression.And ? allOf(operands) : anyOf(operands);
  }

  private static void flatten(
      Expression.Junction junction, int alternations, List<List<Conjunction>> operands) {
    for (Expression operand : junction.operands()) {
      if (operand.getClass() == junction.getClass()) {
        flatten((Expression.Junction) operand, alternations, operands);
      } else {
        operands.add(ways(operand, alternations));
      }
    }
  }

  private static List<Conjunction> waysOfTerm(Expression expression) {
    if (expression instanceof Expression.Comparison comparison) {
      return comparison.left() instanceof Expression.Literal
          ? compared(comparison.right(), comparison.relation().mirrored(), comparison.left())
          : compared(comparison.left(), comparison.relation(), comparison.right());
    } else if (expression instanceof Expression.Between between) {
      return allOf(
          List.of(
              compared(between.subject(), Relation.AT_LEAST, between.low()),
              compared(between.subject(), Relation.AT_MOST, between.high())));
    } else if (expression instanceof Membership in
        && in.subject() instanceof Expression.Reference subject
        && in.others().isEmpty()) {
      return in.keys().stream()
          .map(key -> Conjunction.of(new Term.Equal(subject.field(), key)))
          .toList();
    } else if (expression instanceof Like like
        && like.subject() instanceof Expression.Reference subject
        && like.fixed() != null) {
      return List.of(like(subject.field(), like.fixed(), like.ignoresCase()));
    } else if (expression instanceof Expression.IsNull test
        && test.negated()
        && test.subject() instanceof Expression.Reference subject) {
      // A void header is present to the index and NULL to the filter.
      return List.of(new Conjunction(List.of(new Term.Present(subject.field())), false));
    }
    return compared(expression, Relation.EQUAL, new Expression.Literal(Values.TRUE));
  }

  private static List<Conjunction> compared(Expression left, Relation relation, Expression right) {
    if (!(left instanceof Expression.Reference subject)
        || !(right instanceof Expression.Literal literal)
        || relation == Relation.UNEQUAL) {
      return UNINDEXED;
    }
    FieldValue constant = literal.constant();
    if (constant == null) {
      return NEVER;
    } else if (relation == Relation.EQUAL) {
      return List.of(Conjunction.of(new Term.Equal(subject.field(), Values.key(constant))));
    }
    Bound bound = Bound.of(constant);
    if (bound == null) {
      return NEVER;
    }
    boolean upper = relation == Relation.LESS || relation == Relation.AT_MOST;
    return List.of(
        Conjunction.of(
            new Term.Range(
                subject.field(),
                bound.text() != null,
                upper ? Bound.LOWEST : bound,
                upper ? bound : Bound.HIGHEST)));
  }

  private static Conjunction like(Field field, LikePattern pattern, boolean ignoresCase) {
    String prefix = pattern.prefix(PREFIX_CODE_POINTS_MAX);
    if (pattern.isOnly(prefix) && !ignoresCase) {
      return Conjunction.of(new Term.Equal(field, prefix));
    }
    return new Conjunction(
        List.of(new Term.Prefix(field, prefix, ignoresCase)), pattern.acceptsAllAfter(prefix));
  }

  private static List<Conjunction> anyOf(List<List<Conjunction>> operands) {
    List<Conjunction> ways = operands.stream().flatMap(List::stream).toList();
    return ways.contains(Conjunction.UNINDEXED) ? UNINDEXED : ways;
  }

  private static List<Conjunction> allOf(List<List<Conjunction>> operands) {
    List<Conjunction> common = new ArrayList<>();
    List<List<Conjunction>> choices = new ArrayList<>();
    for (List<Conjunction> operand : operands) {
      if (operand.isEmpty()) {
        return NEVER;
      } else if (operand.size() == 1) {
        common.add(operand.get(0));
      } else {
        choices.add(operand);
      }
    }
    // The widest choice is likely the most selective, so it is the one that is never left out.
    choices.sort(Comparator.comparingInt(choice -> -choice.size()));
    long waysMax = Math.max(PRODUCT_WAYS_MAX, choices.stream().mapToLong(List::size).sum());
    List<List<Conjunction>> kept = new ArrayList<>();
    long product = 1;
    for (List<Conjunction> choice : choices) {
      if (product * choice.size() <= waysMax) {
        product *= choice.size();
        kept.add(choice);
      } else {
        common.add(Conjunction.UNINDEXED);
      }
    }
    List<Conjunction> ways = List.of(Conjunction.allOf(common));
    for (List<Conjunction> choice : kept) {
      ways = multiply(ways, choice);
    }
    return ways;
  }

  private static List<Conjunction> multiply(List<Conjunction> left, List<Conjunction> right) {
    List<Conjunction> ways = new ArrayList<>();
    for (Conjunction first : left) {
      for (Conjunction second : right) {
        ways.add(Conjunction.allOf(List.of(first, second)));
      }
    }
    return ways;
  }
}
