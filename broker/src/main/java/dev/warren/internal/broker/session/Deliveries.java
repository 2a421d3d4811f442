package dev.warren.internal.broker.session;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.queues.NumberedItems;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Numbers a session's deliveries, and keeps those that the client has yet to settle. */
final class Deliveries {
  private final NumberedItems<Unsettled> unsettled = new NumberedItems<>();
  private long lastTag;

  /** None is overdue before this. */
  private long earliestDeadlineMillis = Long.MAX_VALUE;

  long addSettled() {
    lastTag = unsettled.skip();
    return lastTag;
  }

  long add(Source source, long receipt, boolean consumed, long deadlineMillis) {
    earliestDeadlineMillis = Math.min(earliestDeadlineMillis, deadlineMillis);
    lastTag = unsettled.add(new Unsettled(lastTag + 1, source, receipt, consumed, deadlineMillis));
    return lastTag;
  }

  /** Takes one, or with {@code multiple} all up to it. Then 0 stands for the last. */
  void take(long tag, boolean multiple, Consumer<Unsettled> action) {
    if (multiple && tag == 0) {
      unsettled.removeUpTo(Long.MAX_VALUE, action);
    } else if (unsettled.get(tag) == null) {
      throw Session.refused("unknown delivery tag " + Long.toUnsignedString(tag));
    } else if (multiple) {
      unsettled.removeUpTo(tag, action);
    } else {
      action.accept(requireNonNull(unsettled.remove(tag)));
    }
  }

  void restore(Unsettled delivery) {
    earliestDeadlineMillis = Math.min(earliestDeadlineMillis, delivery.deadlineMillis());
    unsettled.restore(delivery.tag(), delivery);
  }

  int size() {
    return unsettled.size();
  }

  @Nullable Unsettled findOverdue(long nowMillis) {
    if (nowMillis < earliestDeadlineMillis) {
      return null;
    }
    List<Unsettled> soonest = new ArrayList<>(1);
    earliestDeadlineMillis = Long.MAX_VALUE;
    unsettled.forEach(
        delivery -> {
          if (delivery.deadlineMillis() < earliestDeadlineMillis) {
            earliestDeadlineMillis = delivery.deadlineMillis();
            soonest.clear();
            soonest.add(delivery);
          }
        });
    return nowMillis < earliestDeadlineMillis ? null : soonest.get(0);
  }
}
