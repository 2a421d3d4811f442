package dev.warren.internal.admin;

import dev.warren.admin.v1.ListMetricsRequest;
import dev.warren.admin.v1.ListMetricsResponse;
import dev.warren.admin.v1.Metric;
import dev.warren.admin.v1.PageInfo;
import dev.warren.internal.broker.PageRequest;
import dev.warren.internal.topology.FieldCodec;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import io.micrometer.core.instrument.Measurement;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;

/** Lists a registry's meters, a page at a time. */
final class MetricPages {
  private static final String TOKEN_VERSION = "m1.";

  private MetricPages() {}

  static ListMetricsResponse read(MeterRegistry registry, ListMetricsRequest request, long index) {
    PageRequest page = FromApi.page(request.getOptions());
    NavigableMap<String, Meter> byKey = new TreeMap<>();
    for (Meter meter : registry.getMeters()) {
      if (meter.getId().getName().startsWith(request.getNamePrefix())) {
        byKey.put(key(meter), meter);
      }
    }
    List<Meter> due = List.copyOf(byKey.tailMap(keyIn(page.token()), false).values());
    List<Metric> metrics =
        Calls.part(
            due.stream().limit(page.size()).iterator(), MetricPages::metric, Calls.PART_BYTES);
    PageInfo.Builder info = PageInfo.newBuilder().setIndex(Math.max(0, index));
    if (metrics.size() < due.size()) {
      info.setNextPageToken(TOKEN_VERSION + key(due.get(metrics.size() - 1)));
    }
    return ListMetricsResponse.newBuilder().setPage(info).addAllMetrics(metrics).build();
  }

  private static String key(Meter meter) {
    return meter.getId().getName() + " " + meter.getId().getTags();
  }

  private static String keyIn(String token) {
    if (!token.isEmpty() && !token.startsWith(TOKEN_VERSION)) {
      throw Statuses.invalid("the page token is not from a listing of metrics");
    }
    return token.isEmpty() ? "" : token.substring(TOKEN_VERSION.length());
  }

  private static Metric metric(Meter meter) {
    Meter.Id id = meter.getId();
    Map<String, FieldValue> tags = new HashMap<>();
    id.getTags().forEach(tag -> tags.put(tag.getKey(), FieldValue.of(tag.getValue())));
    Map<String, FieldValue> values = new HashMap<>();
    for (Measurement reading : meter.measure()) {
      values.put(
          reading.getStatistic().getTagValueRepresentation(), FieldValue.of(reading.getValue()));
    }
    return Metric.newBuilder()
        .setName(id.getName())
        .setTags(FieldCodec.toProto(FieldTable.copyOf(tags)))
        .setType(ToApi.word(id.getType()))
        .setUnit(Objects.requireNonNullElse(id.getBaseUnit(), ""))
        .setDescription(Objects.requireNonNullElse(id.getDescription(), ""))
        .setValues(FieldCodec.toProto(FieldTable.copyOf(values)))
        .build();
  }
}
