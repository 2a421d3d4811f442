package dev.warren.internal.flags;

import static java.util.Objects.requireNonNull;

import dev.warren.flags.FeatureProvider;
import dev.warren.flags.FeatureSwitch;
import dev.warren.internal.common.UserText;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The features of one node's release and plugins. Immutable. */
public final class Catalogue {
  private final Map<String, Definition> byName = new TreeMap<>();
  private final Map<String, Definition> byId = new TreeMap<>();
  private final Map<String, FeatureProvider> plugins = new TreeMap<>();
  private final List<Definition> ordered;

  /** Refuses bad or repeated names, unknown dependencies and cycles. */
  public Catalogue(List<Definition> core, List<FeatureProvider> providers) {
    core.forEach(this::add);
    providers.forEach(this::add);
    ordered =
        Dependencies.inOrder(byId.keySet(), this::dependsOn).stream()
            .map(id -> requireNonNull(byId.get(id)))
            .toList();
  }

  private void add(FeatureProvider plugin) {
    String name =
        Ids.checkName("a plugin", call(plugin, () -> requireNonNull(plugin.name(), "no name")));
    if (name.equals(Ids.CORE) || name.equals(Ids.OPERATOR) || plugins.put(name, plugin) != null) {
      throw Refuse.invalid(
          "the plugin name %s of %s is taken", UserText.quote(name), plugin.getClass().getName());
    }
    call(plugin, () -> List.copyOf(plugin.features()))
        .forEach(feature -> add(new Definition(name, feature)));
  }

  private void add(Definition definition) {
    String name =
        Ids.checkName("a feature of " + definition.provider(), definition.feature().name());
    Definition other = byName.put(name, definition);
    if (other != null) {
      throw Refuse.invalid(
          "both %s and %s provide a feature named %s",
          other.provider(), definition.provider(), UserText.quote(name));
    }
    byId.put(definition.id(), definition);
  }

  private static <T> T call(FeatureProvider plugin, Supplier<T> method) {
    try {
      return method.get();
    } catch (RuntimeException | LinkageError e) {
      throw new WarrenException(
          ErrorCode.INVALID_ARGUMENT,
          "the feature provider "
              + plugin.getClass().getName()
              + " failed: "
              + UserText.escape(e.toString()),
          e);
    }
  }

  /** What the node tells its cluster that it supports. */
  public Set<String> supported() {
    Set<String> ids = new TreeSet<>(byId.keySet());
    providers().forEach(provider -> ids.add(Ids.ofProvider(provider)));
    return ids;
  }

  List<String> providers() {
    return Stream.concat(Stream.of(Ids.CORE), plugins.keySet().stream()).toList();
  }

  /** Each after those that it depends on. */
  List<Definition> all() {
    return ordered;
  }

  @Nullable Definition get(String id) {
    return byId.get(id);
  }

  @Nullable Definition named(String name) {
    return byName.get(name);
  }

  Set<String> names() {
    return Collections.unmodifiableSet(byName.keySet());
  }

  List<String> dependsOn(String id) {
    List<String> ids = new ArrayList<>();
    for (String name : requireNonNull(byId.get(id)).feature().dependsOn()) {
      Definition dependency = byName.get(name);
      if (dependency == null) {
        throw Refuse.invalid(
            "the feature flag %s of %s depends on %s, which this node lacks",
            Ids.quote(id), Ids.provider(id), UserText.quote(name));
      }
      ids.add(dependency.id());
    }
    return ids;
  }

  /** Hands each plugin its switches. */
  void attach(Function<Definition, FeatureSwitch> switches) {
    plugins.forEach(
        (name, plugin) ->
            call(
                plugin,
                () -> {
                  plugin.attach(
                      ordered.stream()
                          .filter(own -> own.provider().equals(name))
                          .collect(
                              Collectors.toUnmodifiableMap(own -> own.feature().name(), switches)));
                  return plugin;
                }));
  }
}
