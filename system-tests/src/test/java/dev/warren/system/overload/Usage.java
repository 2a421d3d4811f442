package dev.warren.system.overload;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.testcluster.TestNode;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What one JVM holds at one moment. It needs Linux, and a JVM that tracks its native memory. */
public record Usage(Map<Resource, Long> amounts) {
  /** What can leak, and by how much it may rise without counting as a leak. */
  enum Resource {
    HEAP_KIB(1024),
    DIRECT_KIB(2048),
    FILES(5),
    THREADS(5),
    DISK_KIB(8192);

    final long tolerance;

    Resource(long tolerance) {
      this.tolerance = tolerance;
    }
  }

  public static long directKib(TestNode node) throws IOException {
    return of(node).amounts.get(Resource.DIRECT_KIB);
  }

  static Usage of(TestNode node) throws IOException {
    String config = node.configFile().toString();
    long pid =
        ProcessHandle.current()
            .children()
            .filter(
                child -> List.of(child.info().arguments().orElse(new String[0])).contains(config))
            .findFirst()
            .orElseThrow()
            .pid();
    return of(pid, node.dataFolder());
  }

  static Usage of(long pid, Path folder) throws IOException {
    var builder =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "jcmd").toString(),
            "-J-XX:TieredStopAtLevel=1",
            Long.toString(pid),
            // The histogram follows a full collection.
            "GC.class_histogram\nVM.native_memory summary scale=KB");
    String report;
    try (InputStream output = builder.redirectErrorStream(true).start().getInputStream()) {
      report = new String(output.readAllBytes(), UTF_8);
    }
    Path process = Path.of("/proc", Long.toString(pid));
    Map<Resource, Long> amounts = new EnumMap<>(Resource.class);
    amounts.put(Resource.HEAP_KIB, find("(?m)^Total +\\d+ +(\\d+)", report) >> 10);
    // Both the JDK's buffers and those that Netty allocates past it.
    amounts.put(Resource.DIRECT_KIB, find("Other \\(reserved=\\d+KB, committed=(\\d+)", report));
    amounts.put(Resource.FILES, (long) process.resolve("fd").toFile().list().length);
    amounts.put(Resource.THREADS, (long) process.resolve("task").toFile().list().length);
    amounts.put(Resource.DISK_KIB, bytesIn(folder.toFile()) >> 10);
    return new Usage(amounts);
  }

  private static long find(String pattern, String report) {
    Matcher found = Pattern.compile(pattern).matcher(report);
    assertThat(found.find()).as("%s in %s", pattern, report).isTrue();
    return Long.parseLong(found.group(1));
  }

  /** Files come and go meanwhile, which {@link File} takes without failing. */
  private static long bytesIn(File file) {
    File[] inside = file.listFiles();
    return inside == null ? file.length() : Stream.of(inside).mapToLong(Usage::bytesIn).sum();
  }

  /** The least of each resource, which leaves out what was only passing through. */
  static Usage floorOf(List<Usage> samples) {
    Map<Resource, Long> least = new EnumMap<>(Resource.class);
    samples.forEach(
        sample ->
            sample.amounts.forEach((resource, amount) -> least.merge(resource, amount, Math::min)));
    return new Usage(least);
  }

  List<Resource> grownSince(Usage earlier) {
    return Stream.of(Resource.values())
        .filter(each -> amounts.get(each) > earlier.amounts.get(each) + each.tolerance)
        .toList();
  }

  @Override
  public String toString() {
    return amounts.toString().toLowerCase(Locale.ROOT);
  }
}
