package dev.warren.system.campaign;

import dev.warren.system.campaign.Event.Ack;
import dev.warren.system.campaign.Event.Delivery;
import dev.warren.system.campaign.Event.Disturbance;
import dev.warren.system.campaign.Event.MessageId;
import dev.warren.system.campaign.Event.Outcome;
import dev.warren.system.campaign.Event.Publish;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * No confirmed message is lost, none appears that was not sent, each publisher's order holds, and
 * messages repeat only where the manual allows it. No client of the campaign publishes twice.
 */
final class MessageCheck {
  /** How long an acknowledgement may be on its way to the disks. */
  private static final long ACK_MICROS = History.micros(Duration.ofSeconds(2));

  private final History history;
  private final List<Disturbance> disturbances;
  private final Map<MessageId, Publish> published = new LinkedHashMap<>();
  private final Map<MessageId, List<Delivery>> delivered;
  private final Map<MessageId, List<Ack>> acknowledged;
  private final List<String> violations = new ArrayList<>();

  private MessageCheck(History history) {
    this.history = history;
    disturbances = history.all(Disturbance.class);
    history.all(Publish.class).forEach(publish -> published.put(publish.id(), publish));
    delivered =
        history.all(Delivery.class).stream()
            .collect(Collectors.groupingBy(Delivery::id, LinkedHashMap::new, Collectors.toList()));
    acknowledged = history.all(Ack.class).stream().collect(Collectors.groupingBy(Ack::id));
  }

  static List<String> violations(History history) {
    var check = new MessageCheck(history);
    check.findLosses();
    check.findInventions();
    check.delivered.forEach(check::findRepeats);
    // A message that returns to its place comes after later ones, and is then marked.
    check.findDisorder(delivery -> !delivery.redelivered());
    check.findDisorder(Delivery::finalDrain);
    return check.violations;
  }

  private void findLosses() {
    List<TestQueue> drained =
        history.all(Event.Drained.class).stream().map(Event.Drained::queue).toList();
    for (Publish publish : published.values()) {
      if (publish.outcome() == Outcome.CONFIRMED
          && drained.contains(publish.id().queue())
          && !delivered.containsKey(publish.id())) {
        violations.add("lost: " + publish);
      }
    }
  }

  private void findInventions() {
    history.all(Event.Garbled.class).forEach(garbled -> violations.add("never sent: " + garbled));
    delivered.forEach(
        (id, deliveries) -> {
          Publish publish = published.get(id);
          if (publish == null
              || publish.outcome() == Outcome.RETURNED
              || deliveries.get(0).at() < publish.start()) {
            violations.add("never sent: " + deliveries.get(0));
          }
        });
  }

  private void findRepeats(MessageId id, List<Delivery> deliveries) {
    if (deliveries.size() == 1 || mayBeQueuedTwice(id)) {
      return;
    }
    if (deliveries.stream().filter(Delivery::finalDrain).count() > 1) {
      violations.add("queued twice: " + id);
    }
    for (Delivery again : deliveries.subList(1, deliveries.size())) {
      if (!again.redelivered()) {
        violations.add("repeated unmarked: " + again);
      } else if (acknowledged.getOrDefault(id, List.of()).stream()
          .anyMatch(ack -> ack.at() < again.at() && !mayBeLost(ack))) {
        violations.add("repeated after its acknowledgement: " + again);
      }
    }
  }

  /** Its node sends it again after a failure, and a second one can make the queue forget it. */
  private boolean mayBeQueuedTwice(MessageId id) {
    Publish publish = published.get(id);
    return publish != null
        && id.queue() != TestQueue.CLASSIC
        && disturbances.stream()
                .filter(each -> each.overlaps(publish.start(), publish.at()))
                .mapToInt(Disturbance::failures)
                .sum()
            > 1;
  }

  private boolean mayBeLost(Ack ack) {
    return disturbances.stream()
        .anyMatch(each -> each.failures() > 0 && each.overlaps(ack.start(), ack.at() + ACK_MICROS));
  }

  /** Only confirmed messages have a place: any other may still have been on its way. */
  private void findDisorder(Predicate<Delivery> among) {
    Map<String, Delivery> latest = new HashMap<>();
    for (Delivery delivery : history.all(Delivery.class)) {
      MessageId id = delivery.id();
      Publish publish = published.get(id);
      if (among.test(delivery)
          && publish != null
          && publish.outcome() == Outcome.CONFIRMED
          && (delivered.get(id).size() == 1 || !mayBeQueuedTwice(id))) {
        Delivery before = latest.put(id.publisher(), delivery);
        if (before != null && before.id().number() > id.number()) {
          violations.add("out of order: " + delivery + " came after " + before);
        }
      }
    }
  }
}
