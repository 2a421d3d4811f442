package dev.warren.internal.topology;

import static java.util.Objects.requireNonNull;

import java.util.Iterator;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.pcollections.TreePMap;

/** Immutable things of one kind in key order. A look-up, a change or a slice costs O(log n). */
public final class Rows<T> implements Iterable<T> {
  private final TreePMap<Key, T> rows;
  private final Function<T, Key> keyOf;

  Rows(Function<T, Key> keyOf) {
    this(TreePMap.empty(), keyOf);
  }

  private Rows(TreePMap<Key, T> rows, Function<T, Key> keyOf) {
    this.rows = rows;
    this.keyOf = keyOf;
  }

  public Key keyOf(T row) {
    return keyOf.apply(row);
  }

  public @Nullable T get(Key key) {
    return rows.get(key);
  }

  public @Nullable T get(String first) {
    return get(Key.of(first));
  }

  public @Nullable T get(String first, String second) {
    return get(Key.of(first, second));
  }

  /** The rows whose key begins with this name. */
  public Rows<T> under(String first) {
    return new Rows<>(rows.subMap(Key.of(first), Key.of(Key.successor(first))), keyOf);
  }

  /** The rows whose key begins with these names. */
  public Rows<T> under(String first, String second) {
    return new Rows<>(
        rows.subMap(Key.of(first, second), Key.of(first, Key.successor(second))), keyOf);
  }

  public Rows<T> after(Key key) {
    return new Rows<>(rows.tailMap(key, false), keyOf);
  }

  public int size() {
    return rows.size();
  }

  public Stream<T> stream() {
    return rows.values().stream();
  }

  @Override
  public Iterator<T> iterator() {
    return rows.values().iterator();
  }

  /** Replaces one row with another of the same key. Either may be absent. */
  Rows<T> replace(@Nullable T before, @Nullable T after) {
    return new Rows<>(
        after != null ? rows.plus(keyOf(after), after) : rows.minus(keyOf(requireNonNull(before))),
        keyOf);
  }
}
