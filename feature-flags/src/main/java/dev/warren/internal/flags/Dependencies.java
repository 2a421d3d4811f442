package dev.warren.internal.flags;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Orders features after those that they depend on. */
final class Dependencies {
  private final Function<String, List<String>> dependsOn;
  private final Set<String> ordered = new LinkedHashSet<>();
  private final List<String> path = new ArrayList<>();

  private Dependencies(Function<String, List<String>> dependsOn) {
    this.dependsOn = dependsOn;
  }

  /** These ids and all that they lead to, each after its dependencies. Refuses a cycle. */
  static List<String> inOrder(Collection<String> ids, Function<String, List<String>> dependsOn) {
    Dependencies walk = new Dependencies(dependsOn);
    ids.forEach(walk::visit);
    return List.copyOf(walk.ordered);
  }

  private void visit(String id) {
    if (ordered.contains(id)) {
      return;
    }
    int start = path.indexOf(id);
    path.add(id);
    if (start >= 0) {
      throw Refuse.invalid(
          "feature flags cannot depend on each other in a cycle: %s",
          path.stream().skip(start).map(Ids::name).collect(Collectors.joining(" -> ")));
    }
    dependsOn.apply(id).forEach(this::visit);
    path.remove(path.size() - 1);
    ordered.add(id);
  }
}
