package dev.warren.internal.admin.console;

import dev.warren.model.Binding;
import dev.warren.model.Destination;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The ways in which messages can move between a vhost's exchanges and queues. */
final class FlowGraph {
  static final int LINKS_MAX = 300;
  static final int QUEUES_PER_EXCHANGE_MAX = 12;

  /** A search has narrowed the graph, which leaves room for more of each exchange. */
  static final int FOUND_QUEUES_PER_EXCHANGE_MAX = 60;

  enum Way {
    BINDING,
    ALTERNATE,
    DEAD_LETTER
  }

  record Link(Way way, Destination from, Destination to, @Nullable Binding binding) {}

  /** What is left out is counted in all, and its bindings by their source too. */
  record Excerpt(
      Set<Destination> nodes,
      List<Link> links,
      int omitted,
      Map<Destination, Integer> omittedFrom) {}

  private final Map<Destination, String> types = new HashMap<>();
  private final List<Link> links = new ArrayList<>();

  void describe(Destination node, String type) {
    types.put(node, type);
  }

  /** Empty for an alternate or dead letter exchange that does not exist. */
  String typeOf(Destination node) {
    return types.getOrDefault(node, "");
  }

  void add(Link link) {
    links.add(link);
  }

  /** The paths through what has this name, or else has it in its name. All, for an empty one. */
  Excerpt excerpt(String find) {
    List<Link> wanted = new ArrayList<>(find.isEmpty() ? links : through(named(find)));
    // The skeleton comes first, and a queue's dead letters once it is known to be drawn.
    wanted.sort(
        Comparator.comparingInt(link -> isQueue(link.from()) ? 2 : isQueue(link.to()) ? 1 : 0));
    int queuesMax = find.isEmpty() ? QUEUES_PER_EXCHANGE_MAX : FOUND_QUEUES_PER_EXCHANGE_MAX;
    Set<Destination> nodes = new LinkedHashSet<>();
    List<Link> kept = new ArrayList<>();
    Map<Destination, Integer> queuesAt = new HashMap<>();
    Map<Destination, Integer> omittedFrom = new HashMap<>();
    for (Link link : wanted) {
      boolean crowds = isQueue(link.to()) || (isQueue(link.from()) && !nodes.contains(link.from()));
      Destination exchange = isQueue(link.from()) ? link.to() : link.from();
      if (kept.size() < LINKS_MAX
          && (!crowds || queuesAt.merge(exchange, 1, Integer::sum) <= queuesMax)) {
        kept.add(link);
        nodes.add(link.from());
        nodes.add(link.to());
      } else if (link.way() == Way.BINDING) {
        omittedFrom.merge(link.from(), 1, Integer::sum);
      }
    }
    return new Excerpt(nodes, kept, wanted.size() - kept.size(), omittedFrom);
  }

  private static boolean isQueue(Destination node) {
    return node.kind() == Destination.Kind.QUEUE;
  }

  private List<Destination> named(String find) {
    var exact = types.keySet().stream().filter(node -> node.name().equals(find)).toList();
    String part = find.toLowerCase(Locale.ROOT);
    return !exact.isEmpty()
        ? exact
        : types.keySet().stream()
            .filter(node -> node.name().toLowerCase(Locale.ROOT).contains(part))
            .toList();
  }

  private List<Link> through(List<Destination> found) {
    Set<Destination> downstream = reach(found, Link::from, Link::to);
    Set<Destination> upstream = reach(found, Link::to, Link::from);
    return links.stream()
        .filter(link -> downstream.contains(link.from()) || upstream.contains(link.to()))
        .toList();
  }

  private Set<Destination> reach(
      List<Destination> start, Function<Link, Destination> near, Function<Link, Destination> far) {
    Map<Destination, List<Link>> byNearEnd = links.stream().collect(Collectors.groupingBy(near));
    Set<Destination> reached = new HashSet<>(start);
    Deque<Destination> open = new ArrayDeque<>(start);
    while (!open.isEmpty()) {
      for (Link link : byNearEnd.getOrDefault(open.remove(), List.of())) {
        if (reached.add(far.apply(link))) {
          open.add(far.apply(link));
        }
      }
    }
    return reached;
  }
}
