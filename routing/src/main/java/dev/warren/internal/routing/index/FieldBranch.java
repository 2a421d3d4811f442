package dev.warren.internal.routing.index;

import dev.warren.internal.routing.support.Field;
import dev.warren.internal.routing.support.Texts;
import dev.warren.model.FieldValue;
import org.jspecify.annotations.Nullable;

/** The terms on one field that lead out of a {@link TermNode}. Each kind is made on first use. */
final class FieldBranch extends Chain.Link<FieldBranch> {
  final Field field;
  private volatile @Nullable ShrinkingMap<Object, TermNode> equal;
  private volatile @Nullable PrefixMap prefixes;
  private volatile @Nullable PrefixMap foldedPrefixes;
  private volatile @Nullable IntervalTree numberRanges;
  private volatile @Nullable IntervalTree textRanges;
  private volatile @Nullable TermNode present;

  FieldBranch(Field field) {
    this.field = field;
  }

  boolean isEmpty() {
    return equal == null
        && prefixes == null
        && foldedPrefixes == null
        && numberRanges == null
        && textRanges == null
        && present == null;
  }

  @Nullable TermNode get(Term term) {
    if (term instanceof Term.Equal equality) {
      return equal == null ? null : equal.get(equality.key());
    } else if (term instanceof Term.Prefix prefix) {
      PrefixMap map = prefix.ignoresCase() ? foldedPrefixes : prefixes;
      return map == null ? null : map.get(prefix.prefix());
    } else if (term instanceof Term.Range range) {
      return IntervalTree.get(range.textual() ? textRanges : numberRanges, range);
    }
    return present;
  }

  /** Gives the term a target, which it lacks, or with null takes away the one that it has. */
  void set(Term term, @Nullable TermNode target) {
    if (term instanceof Term.Equal equality) {
      setEqual(equality.key(), target);
    } else if (term instanceof Term.Prefix prefix) {
      setPrefix(prefix, target);
    } else if (term instanceof Term.Range range) {
      setRange(range, target);
    } else {
      present = target;
    }
  }

  void search(@Nullable FieldValue value, TermSearch search, boolean proven) {
    if (value == null) {
      return;
    }
    search.visit(present, proven);
    ShrinkingMap<Object, TermNode> byKey = equal;
    if (byKey != null) {
      search.visit(byKey.get(search.keyOf(value)), proven);
    }
    if (value instanceof FieldValue.Text text) {
      PrefixMap exact = prefixes;
      if (exact != null) {
        exact.search(text.value(), search, proven);
      }
      PrefixMap folded = foldedPrefixes;
      if (folded != null) {
        folded.search(Texts.fold(text.value()), search, proven);
      }
    }
    IntervalTree ranges = value instanceof FieldValue.Text ? textRanges : numberRanges;
    Bound place = ranges == null ? null : Bound.of(value);
    if (ranges != null && place != null) {
      ranges.search(place, search, proven);
    }
  }

  private void setEqual(Object key, @Nullable TermNode target) {
    ShrinkingMap<Object, TermNode> map = equal;
    map = map == null ? new ShrinkingMap<>() : map;
    if (target == null) {
      map.remove(key);
    } else {
      map.put(key, target);
    }
    equal = map.isEmpty() ? null : map;
  }

  private void setPrefix(Term.Prefix term, @Nullable TermNode target) {
    PrefixMap map = term.ignoresCase() ? foldedPrefixes : prefixes;
    map = map == null ? new PrefixMap() : map;
    if (target == null) {
      map.remove(term.prefix());
    } else {
      map.put(term.prefix(), target);
    }
    if (term.ignoresCase()) {
      foldedPrefixes = map.isEmpty() ? null : map;
    } else {
      prefixes = map.isEmpty() ? null : map;
    }
  }

  private void setRange(Term.Range range, @Nullable TermNode target) {
    IntervalTree tree = range.textual() ? textRanges : numberRanges;
    tree =
        target == null ? IntervalTree.without(tree, range) : IntervalTree.with(tree, range, target);
    if (range.textual()) {
      textRanges = tree;
    } else {
      numberRanges = tree;
    }
  }
}
