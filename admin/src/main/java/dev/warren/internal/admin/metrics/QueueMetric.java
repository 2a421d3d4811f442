package dev.warren.internal.admin.metrics;

import dev.warren.internal.broker.messaging.LedQueues;
import dev.warren.internal.queues.QueueStatus;
import dev.warren.internal.topology.Queue;
import java.util.List;
import java.util.Set;
import java.util.function.ToLongFunction;

/**
 * One figure that each queue has.
 *
 * @param family its name for {@code /metrics/detailed}
 */
record QueueMetric(String family, String name, String help, ToLongFunction<LedQueues.Row> figure) {
  static final String REPLICATION = "queue_replication_metrics";
  private static final String COARSE = "queue_coarse_metrics";
  private static final String BYTES = "queue_metrics";
  private static final String DELIVERY = "queue_delivery_metrics";
  private static final String INFO = "queue_info";

  static final List<QueueMetric> ALL =
      List.of(
          of(COARSE, INFO, "The queue's type", queue -> 1),
          of(COARSE, "queue_messages_ready", "Messages that wait for delivery", QueueStatus::ready),
          of(
              COARSE,
              "queue_messages_unacked",
              "Messages that wait for an acknowledgement",
              QueueStatus::unacknowledged),
          of(
              COARSE,
              "queue_messages",
              "Ready and unacknowledged messages",
              queue -> queue.ready() + queue.unacknowledged()),
          of("queue_consumer_count", "queue_consumers", "Consumers", QueueStatus::consumers),
          of(
              BYTES,
              "queue_messages_ready_bytes",
              "The bodies of ready messages",
              QueueStatus::readyBytes),
          of(
              BYTES,
              "queue_messages_unacked_bytes",
              "The bodies of unacknowledged messages",
              QueueStatus::unacknowledgedBytes),
          of(
              BYTES,
              "queue_messages_bytes",
              "The bodies of all messages",
              queue -> queue.readyBytes() + queue.unacknowledgedBytes()),
          of(
              "queue_exchange_metrics",
              "queue_messages_published_total",
              "Messages that the queue took",
              QueueStatus::published),
          of(
              DELIVERY,
              "queue_messages_handed_out_total",
              "Deliveries of every kind",
              QueueStatus::delivered),
          of(
              DELIVERY,
              "queue_messages_redelivered_total",
              "Deliveries that may have been made before",
              QueueStatus::redelivered),
          of(
              DELIVERY,
              "queue_messages_acked_total",
              "Deliveries that clients acknowledged",
              QueueStatus::acknowledged),
          new QueueMetric(
              REPLICATION,
              "queue_replicas",
              "Members of a replicated queue",
              row -> row.queue().placement().replicas().getMembersCount()),
          new QueueMetric(
              REPLICATION,
              "queue_replicas_in_sync",
              "Members that have every confirmed message",
              row ->
                  row.queue().placement().replicas().getMembersList().stream()
                      .filter(member -> member.getInSync())
                      .count()),
          new QueueMetric(
              REPLICATION,
              "queue_replicas_missing_messages",
              "Older messages that followers have yet to fetch",
              row -> row.figures().missing()));

  private static QueueMetric of(
      String family, String name, String help, ToLongFunction<QueueStatus> figure) {
    return new QueueMetric(family, name, help, row -> figure.applyAsLong(row.figures().status()));
  }

  /** A sum of counters would fall whenever a queue is deleted or moves. */
  boolean addsUp() {
    return !name.equals(INFO) && Page.typeOf(name).equals(Page.GAUGE);
  }

  /** As in RabbitMQ, {@code queue_metrics} includes the consumers. */
  boolean isIn(Set<String> families) {
    return families.contains(family)
        || (name.equals("queue_consumers") && families.contains(BYTES));
  }

  /** RabbitMQ has no such replicas, so those figures go by Warren's name. */
  String fullName(String prefix) {
    return (family.equals(REPLICATION) ? prefix.replace("rabbitmq", "warren") : prefix) + name;
  }

  void writeSum(Page page, List<LedQueues.Row> rows) {
    page.single(fullName(NodeMetrics.PREFIX), help, (double) rows.stream().mapToLong(figure).sum());
  }

  void writeEach(Page page, String prefix, List<LedQueues.Row> rows) {
    String full = fullName(prefix);
    for (LedQueues.Row row : rows) {
      Queue queue = row.queue();
      if (name.equals(INFO)) {
        page.sample(
            full,
            1,
            "vhost",
            queue.vhost(),
            "queue",
            queue.name(),
            "queue_type",
            "rabbit_" + queue.type() + "_queue",
            "membership",
            "leader");
      } else if (!family.equals(REPLICATION) || queue.placement().isReplicated()) {
        page.sample(
            full, (double) figure.applyAsLong(row), "vhost", queue.vhost(), "queue", queue.name());
      }
    }
  }
}
