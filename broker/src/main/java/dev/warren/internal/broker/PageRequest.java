package dev.warren.internal.broker;

/**
 * Which page of a listing to read.
 *
 * @param size 0 for {@link #SIZE_DEFAULT}; cut to {@link #SIZE_MAX}
 * @param token the previous page's, from any node, or empty for the first page
 * @param local read what this node has applied, which may be stale, rather than linearizably
 */
public record PageRequest(int size, String token, boolean local) {
  public static final int SIZE_DEFAULT = 1_000;
  public static final int SIZE_MAX = 10_000;
  public static final PageRequest FIRST = new PageRequest(0, "", false);

  public PageRequest {
    size = size == 0 ? SIZE_DEFAULT : size < 0 ? SIZE_MAX : Math.min(size, SIZE_MAX);
  }
}
