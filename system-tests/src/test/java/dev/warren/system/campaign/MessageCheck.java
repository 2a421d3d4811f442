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
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * No confirmed message is lost, none appears that was not sent, each publisher's order holds, and
 * messages repeat only where the manual allows it. No client of the campaign publishes twice.
 */
final class MessageCheck {
  static final String FIRM_ACKS = "acknowledgements that no fault was near";

  /** How long an acknowledgement may be on its way to the disks. */
  private static final long ACK_MICROS = History.micros(Duration.ofSeconds(2));

  private final History history;
  private final List<Disturbance> disturbances;
  private final Map<MessageId, Publish> published = new LinkedHashMap<>();
  private final Map<MessageId, List<Delivery>> delivered;
  private final Map<MessageId, List<Ack>> acknowledged;
  private final List<String> violations = new ArrayList<>();
  private final Map<String, Long> leeway = new TreeMap<>();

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
    return of(history).violations;
  }

  /** How often each of the manual's exceptions was needed, and how much was held to the rule. */
  static Map<String, Long> leeway(History history) {
    return of(history).leeway;
  }

  private static MessageCheck of(History history) {
    var check = new MessageCheck(history);
    check.findLosses();
    check.findInventions();
    check.findUnanswered();
    check.delivered.forEach(check::findRepeats);
    // A message that returns to its place comes after later ones, and is then marked.
    check.findDisorder(delivery -> !delivery.redelivered());
    check.findDisorder(Delivery::finalDrain);
    history.all(Ack.class).stream()
        .filter(ack -> !check.mayBeLost(ack))
        .forEach(ack -> check.count(FIRM_ACKS));
    check.published.keySet().stream()
        .filter(id -> !check.mayBeQueuedTwice(id))
        .forEach(id -> check.count("publishes that must be queued at most once"));
    return check;
  }

  private void count(String label) {
    leeway.merge(label, 1L, Long::sum);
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

  /** One that ends unknown shares its connection with all later ones that ended before it. */
  private void findUnanswered() {
    Map<String, NavigableMap<Long, Long>> confirmTimes = new HashMap<>();
    for (Publish publish : history.all(Publish.class)) {
      var confirms = confirmTimes.computeIfAbsent(publish.id().publisher(), any -> new TreeMap<>());
      if (publish.outcome() == Outcome.CONFIRMED) {
        confirms.put(publish.id().number(), publish.at());
      } else if (publish.outcome() == Outcome.UNKNOWN) {
        Map.Entry<Long, Long> next = confirms.higherEntry(publish.id().number());
        if (next != null && next.getValue() + History.micros(RecoveryCheck.LIMIT) < publish.at()) {
          violations.add("never answered, though a later one was: " + publish);
        }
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
    List<String> found = new ArrayList<>();
    if (deliveries.stream().filter(Delivery::finalDrain).count() > 1) {
      found.add("queued twice: " + id);
    }
    for (Delivery again : deliveries.subList(1, deliveries.size())) {
      List<Ack> earlier =
          acknowledged.getOrDefault(id, List.of()).stream()
              .filter(ack -> ack.at() < again.at())
              .toList();
      if (!again.redelivered()) {
        found.add("repeated unmarked: " + again);
      } else if (earlier.stream()
          .anyMatch(ack -> !mayBeLost(ack) && !isPowerCut(ack.at(), again.at()))) {
        found.add("repeated after its acknowledgement: " + again);
      } else if (!earlier.isEmpty()) {
        count("repeats allowed: the acknowledgement was lost");
      }
    }
    if (!found.isEmpty() && mayBeQueuedTwice(id)) {
      count("repeats allowed: queued twice");
    } else {
      violations.addAll(found);
    }
  }

  /** Acknowledgements are not synced, and this disk writes nothing back by itself. */
  private boolean isPowerCut(long from, long to) {
    return disturbances.stream()
        .anyMatch(each -> each.kind().equals(Fault.POWER_CUT.name()) && each.overlaps(from, to));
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
