package dev.warren.system.campaign;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Counts of the faults and operations in any number of histories. */
final class Tally {
  private final Map<String, Long> counts = new TreeMap<>();
  private final List<Long> recoveryMillis = new ArrayList<>();

  Tally add(History history) {
    history.all(Event.class).stream()
        .map(Tally::label)
        .filter(label -> !label.isEmpty())
        .forEach(label -> counts.merge(label, 1L, Long::sum));
    MessageCheck.leeway(history).forEach((label, count) -> counts.merge(label, count, Long::sum));
    history
        .all(Event.Healed.class)
        .forEach(
            healed -> recoveryMillis.add(RecoveryCheck.after(healed, history).micros() / 1000));
    return this;
  }

  /** The work that was never done, so that a checker has passed for want of anything to check. */
  List<String> idle() {
    return Stream.of(
            "metadata writes by grpc: answered",
            "metadata writes by amqp: answered",
            "metadata reads by grpc: answered",
            "publishes: confirmed",
            "probes of bindings: confirmed",
            "deliveries: unmarked",
            "deliveries: marked redelivered",
            MessageCheck.FIRM_ACKS)
        .filter(label -> !counts.containsKey(label))
        .toList();
  }

  /** Those that never struck. */
  List<Fault> missingFaults() {
    return Stream.of(Fault.values())
        .filter(fault -> !counts.containsKey("faults: " + words(fault.name())))
        .toList();
  }

  private static String label(Event event) {
    if (event instanceof Event.Disturbance disturbance) {
      boolean fault =
          Stream.of(Fault.values()).anyMatch(each -> each.name().equals(disturbance.kind()));
      return (fault ? "faults: " : "changes: ") + words(disturbance.kind());
    } else if (event instanceof Event.Call call) {
      boolean answered = !call.answer().equals(Cell.FAILED) && !call.answer().equals(Cell.UNKNOWN);
      return "metadata "
          + (call.action().writes() ? "writes by " : "reads by ")
          + words(call.api().name())
          + ": "
          + (answered ? "answered" : call.answer());
    } else if (event instanceof Event.Publish publish) {
      return (publish.bindingKey().isEmpty() ? "publishes: " : "probes of bindings: ")
          + words(publish.outcome().name());
    } else if (event instanceof Event.Delivery delivery) {
      return delivery.redelivered() ? "deliveries: marked redelivered" : "deliveries: unmarked";
    } else if (event instanceof Event.StoppedForDisk) {
      return "nodes that stopped for their disks";
    }
    return event instanceof Event.Bound ? "new bindings" : "";
  }

  private static String words(String constant) {
    return constant.toLowerCase(Locale.ROOT).replace('_', ' ');
  }

  @Override
  public String toString() {
    var text = new StringBuilder();
    counts.forEach(
        (label, count) -> text.append(String.format(Locale.ROOT, "%,12d  %s%n", count, label)));
    List<Long> sorted = recoveryMillis.stream().sorted().toList();
    if (!sorted.isEmpty()) {
      text.append(
          String.format(
              Locale.ROOT,
              "%,12d  recoveries, of %,d ms at the median and %,d ms at most%n",
              sorted.size(),
              sorted.get(sorted.size() / 2),
              sorted.get(sorted.size() - 1)));
    }
    return text.toString();
  }
}
