package dev.warren.internal.routing.index;

import org.jspecify.annotations.Nullable;

/**
 * An immutable AVL tree of closed ranges, in which each subtree knows its highest bound. The ranks
 * are copied into the tree's own fields, so that a search among numbers reads nothing else.
 */
final class IntervalTree {
  private final Term.Range range;
  private final TermNode target;
  private final @Nullable IntervalTree left;
  private final @Nullable IntervalTree right;
  private final int height;
  private final Bound highest;
  private final double lowRank;
  private final double highRank;
  private final double leftHighestRank;
  private final double rightHighestRank;

  private IntervalTree(
      Term.Range range,
      TermNode target,
      @Nullable IntervalTree left,
      @Nullable IntervalTree right) {
    this.range = range;
    this.target = target;
    this.left = left;
    this.right = right;
    height = 1 + Math.max(height(left), height(right));
    highest = higher(higher(range.high(), left), right);
    lowRank = range.low().rank();
    highRank = range.high().rank();
    // No rank is at or below NaN, which keeps a search out of an empty side.
    leftHighestRank = left == null ? Double.NaN : left.highest.rank();
    rightHighestRank = right == null ? Double.NaN : right.highest.rank();
  }

  static @Nullable TermNode get(@Nullable IntervalTree tree, Term.Range range) {
    while (tree != null) {
      int order = compare(range, tree.range);
      if (order == 0) {
        return tree.target;
      }
      tree = order < 0 ? tree.left : tree.right;
    }
    return null;
  }

  /** A tree that also has the range, which this one lacks. */
  static IntervalTree with(@Nullable IntervalTree tree, Term.Range range, TermNode target) {
    if (tree == null) {
      return new IntervalTree(range, target, null, null);
    }
    return compare(range, tree.range) < 0
        ? tree.balanced(with(tree.left, range, target), tree.right)
        : tree.balanced(tree.left, with(tree.right, range, target));
  }

  static @Nullable IntervalTree without(@Nullable IntervalTree tree, Term.Range range) {
    if (tree == null) {
      return null;
    }
    int order = compare(range, tree.range);
    if (order < 0) {
      return tree.balanced(without(tree.left, range), tree.right);
    } else if (order > 0) {
      return tree.balanced(tree.left, without(tree.right, range));
    } else if (tree.right == null) {
      return tree.left;
    }
    IntervalTree successor = tree.right;
    while (successor.left != null) {
      successor = successor.left;
    }
    return successor.balanced(tree.left, without(tree.right, successor.range));
  }

  /** Visits the target of each range that holds the place. */
  void search(Bound place, TermSearch search, boolean proven) {
    double rank = place.rank();
    boolean textual = place.text() != null;
    if (textual && place.compareTo(highest) > 0) {
      return;
    }
    if (rank <= leftHighestRank && left != null) {
      left.search(place, search, proven);
    }
    int fromLow = textual ? place.compareTo(range.low()) : Double.compare(rank, lowRank);
    if (fromLow < 0) {
      return;
    }
    int fromHigh = textual ? place.compareTo(range.high()) : Double.compare(rank, highRank);
    if (fromHigh <= 0) {
      search.visit(target, proven && fromLow > 0 && fromHigh < 0);
    }
    if (rank <= rightHighestRank && right != null) {
      right.search(place, search, proven);
    }
  }

  /** This tree's own range over two subtrees whose heights differ by at most two. */
  private IntervalTree balanced(@Nullable IntervalTree lower, @Nullable IntervalTree upper) {
    if (lower != null && lower.height > height(upper) + 1) {
      IntervalTree inner = lower.right;
      return inner == null || inner.height <= height(lower.left)
          ? lower.over(lower.left, over(inner, upper))
          : inner.over(lower.over(lower.left, inner.left), over(inner.right, upper));
    }
    if (upper != null && upper.height > height(lower) + 1) {
      IntervalTree inner = upper.left;
      return inner == null || inner.height <= height(upper.right)
          ? upper.over(over(lower, inner), upper.right)
          : inner.over(over(lower, inner.left), upper.over(inner.right, upper.right));
    }
    return over(lower, upper);
  }

  private IntervalTree over(@Nullable IntervalTree lower, @Nullable IntervalTree upper) {
    return new IntervalTree(range, target, lower, upper);
  }

  private static int height(@Nullable IntervalTree tree) {
    return tree == null ? 0 : tree.height;
  }

  private static Bound higher(Bound bound, @Nullable IntervalTree tree) {
    return tree != null && tree.highest.compareTo(bound) > 0 ? tree.highest : bound;
  }

  private static int compare(Term.Range a, Term.Range b) {
    int byLow = a.low().compareTo(b.low());
    return byLow != 0 ? byLow : a.high().compareTo(b.high());
  }
}
