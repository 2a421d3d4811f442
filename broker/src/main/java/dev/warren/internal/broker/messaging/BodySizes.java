package dev.warren.internal.broker.messaging;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;

/**
 * Counts messages by the size of their bodies. Micrometer's summary also keeps a maximum that
 * decays, for which it reads the clock at each message. Thread-safe.
 */
public final class BodySizes {
  /** Each bucket's greatest size in bytes. One more bucket takes the rest. */
  private static final long[] BOUNDS = {
    100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 50_000_000, 100_000_000
  };

  /**
   * The messages up to a size, those of smaller buckets included.
   *
   * @param bytesMax infinite for the last bucket
   */
  public record Bucket(double bytesMax, long messages) {}

  private final LongAdder[] counts = new LongAdder[BOUNDS.length + 1];
  private final LongAdder bytes = new LongAdder();

  BodySizes() {
    Arrays.setAll(counts, bucket -> new LongAdder());
  }

  public void record(int bodyBytes) {
    int bucket = 0;
    while (bucket < BOUNDS.length && bodyBytes > BOUNDS[bucket]) {
      bucket++;
    }
    counts[bucket].increment();
    bytes.add(bodyBytes);
  }

  public long messages() {
    return Arrays.stream(counts).mapToLong(LongAdder::sum).sum();
  }

  public long bytes() {
    return bytes.sum();
  }

  public List<Bucket> buckets() {
    List<Bucket> buckets = new ArrayList<>();
    long messages = 0;
    for (int i = 0; i < counts.length; i++) {
      messages += counts[i].sum();
      buckets.add(
          new Bucket(i < BOUNDS.length ? (double) BOUNDS[i] : Double.POSITIVE_INFINITY, messages));
    }
    return buckets;
  }
}
