package dev.warren.internal.common;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A map that keeps only what was used last. Thread-safe. */
public final class Recent<K, V> {
  private final Map<K, V> entries = new LinkedHashMap<>(4, 0.75f, true);
  private final int sizeMax;

  public Recent(int sizeMax) {
    this.sizeMax = sizeMax;
  }

  public synchronized @Nullable V get(K key) {
    return entries.get(key);
  }

  public synchronized void put(K key, V value) {
    entries.put(key, value);
    if (entries.size() > sizeMax) {
      entries.remove(entries.keySet().iterator().next());
    }
  }

  public synchronized void remove(K key) {
    entries.remove(key);
  }

  public synchronized void clear() {
    entries.clear();
  }
}
