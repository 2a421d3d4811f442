package dev.warren.internal.admin.metrics;

import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryUsage;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Writes every Micrometer meter of the node, and a few figures of its JVM. */
final class OwnMetrics {
  private OwnMetrics() {}

  static void write(Page page, MeterRegistry registry) {
    Map<String, List<Meter>> families = new TreeMap<>();
    for (Meter meter : registry.getMeters()) {
      families.computeIfAbsent(nameOf(meter), name -> new ArrayList<>()).add(meter);
    }
    families.forEach((name, meters) -> write(page, name, meters));
    writeJvm(page);
  }

  private static String nameOf(Meter meter) {
    Meter.Id id = meter.getId();
    String name = identifier(id.getName());
    String unit = meter instanceof Timer ? "seconds" : id.getBaseUnit();
    return name
        + (unit == null || name.endsWith("_" + unit) ? "" : "_" + identifier(unit))
        + (id.getType() == Meter.Type.COUNTER ? "_total" : "");
  }

  private static String identifier(String name) {
    return name.replaceAll("\\W", "_");
  }

  private static void write(Page page, String name, List<Meter> meters) {
    Meter.Id first = meters.get(0).getId();
    String help =
        Objects.requireNonNullElse(first.getDescription(), "The meter " + first.getName());
    if (!(meters.get(0) instanceof Timer || meters.get(0) instanceof DistributionSummary)) {
      page.family(name, Page.typeOf(name), help);
      meters.forEach(
          meter ->
              page.sample(name, meter.measure().iterator().next().getValue(), labelsOf(meter)));
      return;
    }
    List<Spread> spreads = meters.stream().map(Spread::of).toList();
    page.family(name, "summary", help);
    for (Spread spread : spreads) {
      String[] labels = labelsOf(spread.meter());
      page.sample(name + "_count", spread.count(), labels)
          .sample(name + "_sum", spread.sum(), labels);
    }
    page.family(name + "_max", Page.GAUGE, help + ": the greatest of the last few minutes");
    spreads.forEach(spread -> page.sample(name + "_max", spread.max(), labelsOf(spread.meter())));
  }

  private record Spread(Meter meter, double count, double sum, double max) {
    static Spread of(Meter meter) {
      if (meter instanceof Timer timer) {
        return new Spread(
            meter,
            (double) timer.count(),
            timer.totalTime(TimeUnit.SECONDS),
            timer.max(TimeUnit.SECONDS));
      }
      var summary = (DistributionSummary) meter;
      return new Spread(meter, (double) summary.count(), summary.totalAmount(), summary.max());
    }
  }

  private static String[] labelsOf(Meter meter) {
    return meter.getId().getTags().stream()
        .flatMap(tag -> Stream.of(identifier(tag.getKey()), tag.getValue()))
        .toArray(String[]::new);
  }

  private static void writeJvm(Page page) {
    MemoryUsage heap = ManagementFactory.getMemoryMXBean().getHeapMemoryUsage();
    page.single(
            "warren_jvm_heap_used_bytes", "The heap in use, with garbage", (double) heap.getUsed())
        .single(
            "warren_jvm_heap_committed_bytes",
            "The heap that the JVM has taken",
            (double) heap.getCommitted())
        .single(
            "warren_jvm_heap_max_bytes",
            "The most that the heap may grow to",
            (double) heap.getMax())
        .single(
            "warren_jvm_threads",
            "Live threads",
            ManagementFactory.getThreadMXBean().getThreadCount());
    String collecting = "warren_jvm_gc_seconds_total";
    page.family(collecting, Page.COUNTER, "Time spent collecting garbage");
    ManagementFactory.getGarbageCollectorMXBeans()
        .forEach(
            each ->
                page.sample(
                    collecting,
                    Math.max(0, each.getCollectionTime()) / 1e3,
                    "collector",
                    each.getName()));
    ProcessHandle.current()
        .info()
        .totalCpuDuration()
        .ifPresent(
            used ->
                page.single(
                    "warren_process_cpu_seconds_total",
                    "Processor time of the process",
                    used.toMillis() / 1e3));
  }
}
