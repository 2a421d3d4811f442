package dev.warren.internal.config;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.common.HostPort;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A node's checked settings. Immutable. */
public final class Configuration {
  private final Map<Key<?>, Object> values;
  private final List<String> warnings;
  private final List<String> appliedKeys;

  Configuration(Map<Key<?>, Object> values, List<String> warnings, List<String> appliedKeys) {
    this.appliedKeys = List.copyOf(appliedKeys);
    this.values = Map.copyOf(values);
    this.warnings = List.copyOf(warnings);
  }

  /**
   * Reads a file and the {@code conf.d} beside it.
   *
   * @throws WarrenException with one line for each problem
   */
  public static Configuration load(Path file) {
    return ConfigCheck.of(ConfSource.read(file), System.getenv()).configuration();
  }

  /**
   * Takes keys and values as a file would have them, except that values are literal.
   *
   * @throws WarrenException with one line for each problem
   */
  public static Configuration of(Map<String, String> settings) {
    return ConfigCheck.of(ConfSource.of(settings), Map.of()).configuration();
  }

  @SuppressWarnings("unchecked") // Each value was assembled by its key.
  public <T> T get(Key<T> key) {
    return (T) requireNonNull(values.get(key));
  }

  /** A line for each setting that is ignored or doubtful, for the node to log as it starts. */
  public List<String> warnings() {
    return warnings;
  }

  /** As they were written. */
  List<String> appliedKeys() {
    return appliedKeys;
  }

  /** What other nodes dial, given the port that the cluster listener was bound to. */
  public HostPort advertisedAddress(int boundPort) {
    HostPort address =
        get(Keys.CLUSTER_ADVERTISED_ADDRESS).orElse(new HostPort(listenerHost(), boundPort));
    return address.port() == 0 ? new HostPort(address.host(), boundPort) : address;
  }

  private String listenerHost() {
    String host = get(Keys.CLUSTER_LISTENER).host();
    if (!Hosts.isWildcard(host)) {
      return host;
    }
    String name = get(Keys.NODE_NAME);
    return name.matches(".*@[^@]+") ? name.substring(name.lastIndexOf('@') + 1) : Hosts.shortName();
  }

  /** The users who may log in only from loopback. */
  public Set<String> loopbackUsers() {
    if (get(Keys.LOOPBACK_USERS_NONE).isPresent()) {
      return Set.of();
    }
    Map<String, Boolean> confined = new HashMap<>(get(Keys.LOOPBACK_USERS));
    confined.putIfAbsent("guest", true);
    return Set.copyOf(chosen(confined));
  }

  public List<String> defaultUserTags() {
    Map<String, Boolean> tags = get(Keys.DEFAULT_USER_TAGS);
    return tags.isEmpty() ? List.of("administrator") : chosen(tags);
  }

  private static List<String> chosen(Map<String, Boolean> choices) {
    return choices.entrySet().stream().filter(Map.Entry::getValue).map(Map.Entry::getKey).toList();
  }
}
