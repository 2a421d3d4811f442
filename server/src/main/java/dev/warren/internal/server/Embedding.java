package dev.warren.internal.server;

import com.google.protobuf.ByteString;
import dev.warren.internal.broker.definitions.DefinitionsFile;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.UserText;
import dev.warren.internal.config.Configuration;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.io.IOException;
import java.io.InputStream;
import java.net.MalformedURLException;
import java.net.URL;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What an embedded node and a test cluster do that a node with a file does not. */
public final class Embedding {
  public static final Duration IMPORT_TIMEOUT = Duration.ofMinutes(5);

  private Embedding() {}

  /** Adds what keeps a node to itself, wherever the settings do not say otherwise. */
  public static Map<String, String> withDefaults(Map<String, String> settings) {
    Map<String, String> all = new HashMap<>(settings);
    // The usual name has the host's in it, and a data folder refuses a node of another name.
    all.putIfAbsent("node.name", "rabbit@localhost");
    all.putIfAbsent("admin.listener", "0");
    all.putIfAbsent("cluster.listener", "0");
    if (!mentions(settings, "listeners.tcp")) {
      all.put("listeners.tcp.default", "0");
    }
    for (String server : List.of("management", "prometheus")) {
      if (!mentions(settings, server + ".tcp") && !mentions(settings, server + ".listener")) {
        all.put(server + ".tcp.listener", "none");
      }
    }
    List<String> named =
        settings.keySet().stream()
            .map(key -> key.replace("management.listener.", "management.tcp."))
            .toList();
    for (String listener :
        List.of("management.tcp", "management.ssl", "prometheus.tcp", "prometheus.ssl")) {
      if (named.contains(listener + ".port") && !named.contains(listener + ".ip")) {
        all.put(listener + ".ip", "127.0.0.1");
      }
    }
    return all;
  }

  private static boolean mentions(Map<String, String> settings, String prefix) {
    return settings.keySet().stream().anyMatch(key -> key.startsWith(prefix));
  }

  public static URL url(Path file) {
    try {
      return file.toUri().toURL();
    } catch (MalformedURLException e) {
      throw cannotRead(file.toString(), e);
    }
  }

  public static DefinitionsFile read(URL source) {
    // The path alone, since the rest of a URL may hold a password.
    String name = source.getPath();
    try (InputStream in = source.openStream()) {
      return new DefinitionsFile(
          name, ByteString.copyFrom(in.readNBytes(DefinitionsFile.BYTES_MAX + 1)));
    } catch (IOException e) {
      throw cannotRead(name, e);
    }
  }

  private static WarrenException cannotRead(String name, IOException cause) {
    return new WarrenException(
        ErrorCode.NOT_FOUND, "cannot read the definitions in " + UserText.quote(name), cause);
  }

  /**
   * Imports into a serving node. By then the default user exists, which definitions at boot that
   * have an administrator would leave out, and with it the node's URI.
   */
  public static void load(Node node, Configuration config, List<DefinitionsFile> files) {
    Futures.join(
        node.messaging()
            .broker()
            .boot()
            .prepare(new NodeSettings(config).defaults(), files, IMPORT_TIMEOUT));
  }
}
