package dev.warren.internal.admin.metrics;

import static java.util.Objects.requireNonNull;

import com.sun.management.UnixOperatingSystemMXBean;
import dev.warren.internal.broker.messaging.Alarms;
import dev.warren.internal.broker.messaging.BodySizes;
import dev.warren.internal.broker.messaging.Messaging;
import dev.warren.internal.common.Release;
import dev.warren.internal.membership.Membership;
import dev.warren.internal.topology.Topology;
import dev.warren.model.FieldValue;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** Writes the node-wide metrics that RabbitMQ's dashboards and alerts read. */
final class NodeMetrics {
  static final String PREFIX = "rabbitmq_";
  static final String DETAILED_PREFIX = "rabbitmq_detailed_";
  private static final String PROTOCOL = "amqp091";

  /** Meters whose names are RabbitMQ's after {@code warren.messages.}, with dots for some gaps. */
  private static final List<String> MESSAGES =
      List.of(
          "received",
          "received.confirm",
          "confirmed",
          "routed",
          "unroutable.dropped",
          "unroutable.returned",
          "delivered",
          "delivered.consume.manual_ack",
          "delivered.consume.auto_ack",
          "delivered.get.manual_ack",
          "delivered.get.auto_ack",
          "get.empty",
          "redelivered",
          "acknowledged");

  private static final List<String> CHURN =
      List.of(
          "connections.opened",
          "connections.closed",
          "channels.opened",
          "channels.closed",
          "queues.declared",
          "queues.created",
          "queues.deleted");

  private final Messaging messaging;
  private final Membership membership;
  private final MeterRegistry meters;
  private final String rabbitVersion;
  private final long startNanos = System.nanoTime();

  NodeMetrics(
      Messaging messaging, Membership membership, MeterRegistry meters, String rabbitVersion) {
    this.messaging = messaging;
    this.membership = membership;
    this.meters = meters;
    this.rabbitVersion = rabbitVersion;
  }

  /** Dashboards join every other series with these. */
  void identity(Page page, String endpoint) {
    String id = membership.clusterId();
    var named = Topology.of(messaging.store().localView()).globalParameters().get("cluster_name");
    // A cluster with no name still needs one label that all its nodes share.
    String cluster =
        named != null && named.value() instanceof FieldValue.Text text ? text.value() : id;
    page.single(
        PREFIX + "identity_info",
        "The node and its cluster",
        1,
        "rabbitmq_node",
        membership.nodeName(),
        "rabbitmq_cluster",
        cluster,
        "rabbitmq_cluster_permanent_id",
        id,
        "rabbitmq_endpoint",
        endpoint);
    page.single(
        PREFIX + "build_info",
        "The release, and the RabbitMQ version that clients are told",
        1,
        "rabbitmq_version",
        rabbitVersion,
        "erlang_version",
        "none",
        "product_name",
        "Warren",
        "product_version",
        Release.version(),
        "java_version",
        Runtime.version().toString());
  }

  void resources(Page page, String prefix) {
    Alarms alarms = messaging.alarms();
    page.single(
            prefix + "erlang_uptime_seconds",
            "Time since the node started",
            Duration.ofNanos(System.nanoTime() - startNanos).toMillis() / 1e3)
        .single(
            prefix + "process_resident_memory_bytes",
            "The memory in use, as the memory alarm counts it",
            (double) alarms.memoryUsedBytes())
        .single(
            prefix + "resident_memory_limit_bytes",
            "The use at which publishers are blocked",
            (double) alarms.memoryLimitBytes())
        .single(
            prefix + "disk_space_available_bytes",
            "Free space on the data folder's disk",
            (double) alarms.diskFreeBytes())
        .single(
            prefix + "disk_space_available_limit_bytes",
            "The free space at which publishers are blocked",
            (double) alarms.diskFreeMinBytes())
        .single(
            prefix + "process_open_tcp_sockets",
            "Messaging clients' sockets",
            messaging.clients().all().size());
    if (ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix) {
      double filesMax = (double) unix.getMaxFileDescriptorCount();
      page.single(
              prefix + "process_open_fds",
              "Open file descriptors",
              (double) unix.getOpenFileDescriptorCount())
          .single(prefix + "process_max_fds", "The limit on file descriptors", filesMax)
          .single(
              prefix + "process_max_tcp_sockets",
              "The limit on sockets, which is that on file descriptors",
              filesMax);
    }
  }

  void churn(Page page, String prefix) {
    CHURN.forEach(name -> copy(page, name, prefix + name.replace('.', '_') + "_total"));
  }

  void alarms(Page page) {
    List<Alarms.Alarm> raised = messaging.alarms().raised();
    Function<String, Integer> has =
        resource -> raised.contains(new Alarms.Alarm(membership.nodeName(), resource)) ? 1 : 0;
    page.single(
            PREFIX + "alarms_memory_used_watermark",
            "1 while this node's memory alarm is raised",
            has.apply(Alarms.MEMORY))
        .single(
            PREFIX + "alarms_free_disk_space_watermark",
            "1 while this node's disk alarm is raised",
            has.apply(Alarms.DISK));
  }

  void traffic(Page page) {
    Stream.of("connections", "channels", "consumers")
        .forEach(name -> copy(page, name, PREFIX + name));
    Stream.of("publishers", "consumers")
        .forEach(name -> copy(page, name, PREFIX + "global_" + name, "protocol", PROTOCOL));
    for (String name : MESSAGES) {
      copy(
          page,
          "messages." + name,
          PREFIX + "global_messages_" + name.replace('.', '_') + "_total",
          "protocol",
          PROTOCOL);
    }
    String sizes = PREFIX + "message_size_bytes";
    BodySizes received = messaging.meters().received();
    page.family(sizes, "histogram", "The sizes of published messages' bodies");
    double count = 0;
    for (BodySizes.Bucket bucket : received.buckets()) {
      count = (double) bucket.messages();
      page.sample(
          sizes + "_bucket", count, "protocol", PROTOCOL, "le", Page.number(bucket.bytesMax()));
    }
    page.sample(sizes + "_count", count, "protocol", PROTOCOL)
        .sample(sizes + "_sum", (double) received.bytes(), "protocol", PROTOCOL);
  }

  private void copy(Page page, String own, String name, String... labels) {
    Meter meter = meters.get("warren." + own).meter();
    page.single(
        name,
        requireNonNull(meter.getId().getDescription()),
        meter.measure().iterator().next().getValue(),
        labels);
  }
}
