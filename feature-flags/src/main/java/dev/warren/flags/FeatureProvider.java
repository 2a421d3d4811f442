package dev.warren.flags;

import java.util.List;
import java.util.Map;

/**
 * A plugin's features. Name the class in {@code
 * META-INF/services/dev.warren.flags.FeatureProvider}. Each node makes one instance, which also
 * serves for any other plugin interface that it implements.
 */
public interface FeatureProvider {
  /** Names the plugin in the cluster's data, so it never changes. */
  String name();

  /** Called once. They may depend on each other, on Warren's features and on other plugins'. */
  List<Feature> features();

  /** Called once before the node serves, with a switch for each of these features, by name. */
  default void attach(Map<String, FeatureSwitch> switches) {}
}
