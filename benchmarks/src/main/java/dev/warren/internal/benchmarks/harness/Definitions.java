package dev.warren.internal.benchmarks.harness;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Definitions files of a given size. */
public final class Definitions {
  public static final int BINDINGS_A_QUEUE = 100;

  private Definitions() {}

  /**
   * Durable queues PREFIX0, PREFIX1, ..., each bound to {@code amq.topic} by keys such as
   * PREFIX0.99.*.
   */
  public static String of(String prefix, int queues) {
    List<String> names = IntStream.range(0, queues).mapToObj(queue -> prefix + queue).toList();
    Stream<String> queueItems =
        names.stream()
            .map("{'name':'%s','durable':true,'auto_delete':false,'arguments':{}}"::formatted);
    Stream<String> bindingItems =
        names.stream()
            .flatMap(
                name ->
                    IntStream.range(0, BINDINGS_A_QUEUE)
                        .mapToObj(
                            key ->
                                "{'source':'amq.topic','destination':'%s','destination_type':'queue','routing_key':'%s.%d.*','arguments':{}}"
                                    .formatted(name, name, key)));
    return "{'queues':[%s],'bindings':[%s]}"
        .formatted(
            queueItems.collect(Collectors.joining(",")),
            bindingItems.collect(Collectors.joining(",")))
        .replace('\'', '"');
  }
}
