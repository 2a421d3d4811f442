package dev.warren.system.campaign;

import dev.warren.system.campaign.Event.Bound;
import dev.warren.system.campaign.Event.MessageId;
import dev.warren.system.campaign.Event.Outcome;
import dev.warren.system.campaign.Event.Publish;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** No confirmed publish misses a binding that was acknowledged before it was sent. */
final class BindingCheck {
  private BindingCheck() {}

  static List<String> violations(History history) {
    Map<String, Long> boundAt =
        history.all(Bound.class).stream()
            .collect(Collectors.toMap(Bound::bindingKey, Bound::at, Math::min));
    Set<MessageId> arrived =
        history.all(Event.Delivery.class).stream()
            .map(Event.Delivery::id)
            .collect(Collectors.toSet());
    boolean drained =
        history.all(Event.Drained.class).stream()
            .anyMatch(each -> each.queue() == TestQueue.PROBED);
    return history.all(Publish.class).stream()
        .filter(
            publish ->
                boundAt.getOrDefault(publish.bindingKey(), Long.MAX_VALUE) <= publish.start())
        .filter(
            publish ->
                publish.outcome() == Outcome.RETURNED
                    || (publish.outcome() == Outcome.CONFIRMED
                        && drained
                        && !arrived.contains(publish.id())))
        .map(publish -> "missed a binding of " + boundAt.get(publish.bindingKey()) + ": " + publish)
        .toList();
  }
}
