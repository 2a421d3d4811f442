package dev.warren.internal.cli.launch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The JVM options of a node. bin/warren reads the same file. */
public final class ServerJvm {
  private static final String HEAP_PERCENT = "-XX:MaxRAMPercentage=";
  private static final long FIRST_HEAP_MIB = 128;
  private static final String FIRST_HEAP = "-Xms" + FIRST_HEAP_MIB + "m";
  private static final Pattern LARGEST_HEAP =
      Pattern.compile("(?:-Xmx|-XX:MaxHeapSize=)([0-9]{1,12})([kKmM]?)");

  private ServerJvm() {}

  /** The options of each of so many nodes, followed by the operator's own. */
  static List<String> options(int nodes, List<String> overrides) {
    List<String> options = new ArrayList<>(options(nodes));
    // The JVM refuses a first size above the largest.
    if (overrides.stream().anyMatch(ServerJvm::isSmallHeap)) {
      options.remove(FIRST_HEAP);
    }
    options.addAll(overrides);
    return options;
  }

  /** The options of each of so many nodes, which share the memory that one would be given. */
  public static List<String> options(int nodes) {
    List<String> options = new ArrayList<>(shipped(nodes));
    // Their optimising compilers would each do the same work, with the processors that the nodes
    // need.
    if (nodes > 1 && Runtime.getRuntime().availableProcessors() < nodes) {
      options.add("-XX:TieredStopAtLevel=1");
      // No node has a second processor for a concurrent collector. The serial one, which the JVM
      // then picks, grows its heap too slowly from a small start.
      options.addAll(List.of("-XX:ActiveProcessorCount=1", FIRST_HEAP));
      // With only one compilation to come for each method, there is little to gain by waiting.
      options.addAll(
          List.of(
              "-XX:Tier0InvokeNotifyFreqLog=6",
              "-XX:Tier3InvocationThreshold=60",
              "-XX:Tier3MinInvocationThreshold=30",
              "-XX:Tier3CompileThreshold=500"));
    }
    return options;
  }

  private static boolean isSmallHeap(String option) {
    Matcher size = LARGEST_HEAP.matcher(option);
    if (!size.matches()) {
      return false;
    }
    int shift = size.group(2).isEmpty() ? 20 : size.group(2).equalsIgnoreCase("k") ? 10 : 0;
    return (Long.parseLong(size.group(1)) >> shift) < FIRST_HEAP_MIB;
  }

  private static List<String> shipped(int nodes) {
    try (InputStream file =
        requireNonNull(ServerJvm.class.getResourceAsStream("server-jvm.options"))) {
      return new String(file.readAllBytes(), UTF_8)
          .lines()
          .filter(line -> line.startsWith("-"))
          .map(option -> option.startsWith(HEAP_PERCENT) ? shareOf(option, nodes) : option)
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String shareOf(String heapOption, int nodes) {
    return HEAP_PERCENT + Integer.parseInt(heapOption.substring(HEAP_PERCENT.length())) / nodes;
  }
}
