package dev.warren.testcluster;

import dev.warren.flags.Feature;
import dev.warren.internal.flags.Definition;
import dev.warren.internal.flags.Ids;
import dev.warren.internal.server.Build;
import dev.warren.internal.server.Node;
import dev.warren.internal.store.Section;
import dev.warren.internal.testcluster.EmbeddedRun;
import java.util.List;
import java.util.stream.Stream;

/** Lets a test choose which build of Warren a node in this JVM runs, and look inside it. */
public final class Builds {
  private Builds() {}

  /** This release with further core features. */
  public static Build with(Feature.Builder... features) {
    return later(1, List.of(), features);
  }

  public static Build later(
      int machineVersionMax, List<Section<?>> sections, Feature.Builder... features) {
    Stream<Definition> added =
        Stream.of(features).map(feature -> new Definition(Ids.CORE, feature.build()));
    return new Build(
        "next",
        machineVersionMax,
        sections,
        Stream.concat(Build.CURRENT.features().stream(), added).toList());
  }

  /** From the node's next start on. */
  public static TestNode use(TestNode node, Build build) {
    node.runWith(config -> new EmbeddedRun(config, build));
    return node;
  }

  public static Node inside(TestNode node) {
    return ((EmbeddedRun) node.current()).node();
  }
}
