package dev.warren.internal.config;

import dev.warren.internal.common.HostPort;
import java.nio.file.Path;
import java.util.Optional;

/**
 * A node named in {@code cluster_formation.classic_config.nodes}.
 *
 * @param name the entry without its port, such as {@code rabbit@host}
 */
public record Seed(String name, HostPort address) {
  static final ValueType<Seed> TYPE = new ValueType<>("NAME@HOST or NAME@HOST:PORT", Seed::read);

  private static Optional<Seed> read(String text, Path folder) {
    int at = text.indexOf('@') + 1;
    if (!text.substring(0, at).matches("[A-Za-z0-9._-]+@")) {
      return Optional.empty();
    }
    return Types.peerAddress(Keys.CLUSTER_PORT)
        .reader()
        .apply(text.substring(at), folder)
        .map(address -> new Seed(text.substring(0, at) + address.host(), address));
  }
}
