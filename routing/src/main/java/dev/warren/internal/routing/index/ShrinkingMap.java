package dev.warren.internal.routing.index;

import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A map for one writer and lock-free readers. A ConcurrentHashMap never gives its table back, so
 * this one moves to a smaller table as it empties, at a constant amortised cost.
 */
public final class ShrinkingMap<K, V> {
  private static final int SHRINK_FACTOR = 8;
  private static final int SHRINK_FROM_ENTRIES = 32;

  private volatile ConcurrentHashMap<K, V> entries = new ConcurrentHashMap<>(1);
  private int peakSize;

  public @Nullable V get(K key) {
    return entries.get(key);
  }

  public int size() {
    return entries.size();
  }

  public boolean isEmpty() {
    return entries.isEmpty();
  }

  /** Every value that stays in the map while the caller iterates, and perhaps others. */
  public Iterable<V> values() {
    return entries.values();
  }

  public void put(K key, V value) {
    entries.put(key, value);
    peakSize = Math.max(peakSize, entries.size());
  }

  /** Returns false, and changes nothing, if the key has a value. */
  public boolean putIfAbsent(K key, V value) {
    boolean added = entries.putIfAbsent(key, value) == null;
    peakSize = Math.max(peakSize, entries.size());
    return added;
  }

  public V getOrCreate(K key, Supplier<V> factory) {
    V value = get(key);
    if (value == null) {
      value = factory.get();
      put(key, value);
    }
    return value;
  }

  public @Nullable V remove(K key) {
    V removed = entries.remove(key);
    if (peakSize >= SHRINK_FROM_ENTRIES && entries.size() < peakSize / SHRINK_FACTOR) {
      entries = new ConcurrentHashMap<>(entries);
      peakSize = entries.size();
    }
    return removed;
  }
}
