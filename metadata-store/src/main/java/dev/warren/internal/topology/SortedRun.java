package dev.warren.internal.topology;

import java.util.AbstractSet;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import org.pcollections.TreePSet;

/** A sorted list in the shape of a set, which is what a tree can be built from in linear time. */
@SuppressWarnings("JdkObsolete") // It is the type that the tree takes.
final class SortedRun<T> extends AbstractSet<T> implements SortedSet<T> {
  /** Adding one element costs about as much as carrying this many over into a new tree. */
  private static final int REBUILD_RATIO = 8;

  private final List<T> sorted;
  private final Comparator<? super T> order;

  private SortedRun(List<T> sorted, Comparator<? super T> order) {
    this.sorted = sorted;
    this.order = order;
  }

  /** Takes distinct elements, none of which is in the tree. */
  static <T> TreePSet<T> union(TreePSet<T> tree, Collection<T> others) {
    if (others.size() < tree.size() / REBUILD_RATIO) {
      return tree.plusAll(others);
    }
    List<T> all = new ArrayList<>(tree);
    all.addAll(others);
    all.sort(tree.comparator());
    return TreePSet.fromSortedSet(new SortedRun<>(all, tree.comparator()));
  }

  @Override
  public Iterator<T> iterator() {
    return sorted.iterator();
  }

  @Override
  public int size() {
    return sorted.size();
  }

  @Override
  public Comparator<? super T> comparator() {
    return order;
  }

  @Override
  public T first() {
    return iterator().next();
  }

  @Override
  public T last() {
    return new TreeSet<>(this).last();
  }

  @Override
  public SortedSet<T> subSet(T from, T to) {
    return new TreeSet<>(this).subSet(from, to);
  }

  @Override
  public SortedSet<T> headSet(T to) {
    return new TreeSet<>(this).headSet(to);
  }

  @Override
  public SortedSet<T> tailSet(T from) {
    return new TreeSet<>(this).tailSet(from);
  }
}
