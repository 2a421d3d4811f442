package dev.warren.internal.routing;

import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/**
 * An arrival of one edition of a message at an exchange.
 *
 * @param previous the arrival that led here, or null if the message was published here
 * @param edit the edit made on the way here, or empty
 */
record Hop(
    String exchange,
    Edition edition,
    Explanation.Arrival arrival,
    @Nullable Hop previous,
    String edit) {
  static final Comparator<Hop> ORDER = Comparator.comparing(Hop::exchange).thenComparing(Hop::edit);

  boolean closesCycle() {
    for (Hop earlier = previous; earlier != null; earlier = earlier.previous) {
      if (earlier.exchange.equals(exchange)) {
        return true;
      }
    }
    return false;
  }
}
