package dev.warren.system;

import java.util.ArrayList;
import java.util.List;

/** Definitions files for tests. */
final class Topologies {
  private Topologies() {}

  /**
   * Queues {@code PREFIX0} and on, each bound to amq.topic by the keys {@code QUEUE.0.*} and on.
   */
  static String boundQueues(String prefix, int queues, int bindingsEach) {
    List<String> queueItems = new ArrayList<>();
    List<String> bindingItems = new ArrayList<>();
    for (int queue = 0; queue < queues; queue++) {
      String name = prefix + queue;
      queueItems.add("{'vhost':'/','name':'%s','durable':true}".formatted(name));
      for (int key = 0; key < bindingsEach; key++) {
        bindingItems.add(
            "{'vhost':'/','source':'amq.topic','destination':'%s','destination_type':'queue','routing_key':'%s.%d.*'}"
                .formatted(name, name, key));
      }
    }
    return json(
        "{'queues':[%s],'bindings':[%s]}"
            .formatted(String.join(",", queueItems), String.join(",", bindingItems)));
  }

  static String json(String withSingleQuotes) {
    return withSingleQuotes.replace('\'', '"');
  }
}
