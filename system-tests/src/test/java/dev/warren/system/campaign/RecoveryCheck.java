package dev.warren.system.campaign;

import dev.warren.system.campaign.Event.Healed;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * The cluster serves again, unaided, within 15 s of healing: through each node a metadata write, a
 * read and a publish to every queue succeed, new bindings carry messages, and the queues that are
 * read at once deliver.
 */
final class RecoveryCheck {
  static final Duration LIMIT = Duration.ofSeconds(15);

  private static final String PROBE = "a confirm by a new binding";

  /** What had not worked by the limit, and how long the rest took. */
  record Recovery(Set<String> missing, long micros) {}

  private RecoveryCheck() {}

  static List<String> violations(History history) {
    List<String> violations = new ArrayList<>();
    for (Healed healed : history.all(Healed.class)) {
      Set<String> missing = after(healed, history).missing();
      if (!missing.isEmpty()) {
        violations.add("not serving " + LIMIT.toSeconds() + " s after " + healed + ": " + missing);
      }
    }
    history.all(Event.Incident.class).forEach(incident -> violations.add(incident.what()));
    return violations;
  }

  static Recovery after(Healed healed, History history) {
    Set<String> missing = expected(healed);
    long last = healed.at();
    for (Event event : history.since(healed.at())) {
      if (event.at() <= healed.at() + History.micros(LIMIT)
          && missing.remove(proof(event, healed.at()))) {
        last = Math.max(last, event.at());
      }
    }
    return new Recovery(missing, last - healed.at());
  }

  private static Set<String> expected(Healed healed) {
    Set<String> expected = new TreeSet<>(Set.of(PROBE));
    for (String node : healed.nodes()) {
      expected.add(call(true, node));
      expected.add(call(false, node));
      TestQueue.publishedByName().forEach(queue -> expected.add(confirm(queue, node)));
    }
    TestQueue.publishedByName().stream()
        .filter(queue -> queue.reading == TestQueue.Reading.AT_ONCE)
        .forEach(queue -> expected.add(delivery(queue)));
    return expected;
  }

  /** What an event shows to work, if anything. */
  private static String proof(Event event, long since) {
    if (event instanceof Event.Call call
        && call.start() >= since
        && !call.answer().equals(Cell.FAILED)
        && !call.answer().equals(Cell.UNKNOWN)) {
      // Only gRPC's writes are sure to pass through the log.
      return call.api() == Event.Api.GRPC ? call(call.action().writes(), call.node()) : "";
    }
    if (event instanceof Event.Publish publish
        && publish.start() >= since
        && publish.outcome() == Event.Outcome.CONFIRMED) {
      return publish.id().queue() == TestQueue.PROBED
          ? PROBE
          : confirm(publish.id().queue(), publish.id().node());
    }
    return event instanceof Event.Delivery delivery ? delivery(delivery.id().queue()) : "";
  }

  private static String call(boolean writes, String node) {
    return (writes ? "a write" : "a read") + " through " + node;
  }

  private static String confirm(TestQueue queue, String node) {
    return "a confirm from " + queue + " through " + node;
  }

  private static String delivery(TestQueue queue) {
    return "a delivery from " + queue;
  }
}
