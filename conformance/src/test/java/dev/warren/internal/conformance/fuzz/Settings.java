package dev.warren.internal.conformance.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.code_intelligence.jazzer.api.FuzzedDataProvider;
import dev.warren.internal.config.ConfSource;
import dev.warren.internal.config.ConfigCheck;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Whatever a configuration file and its advanced.config hold, the check ends with findings. */
public final class Settings {
  private static final Path FOLDER = Inputs.scratchFolder();
  private static final List<String> KEYS = keysOfReference();
  private static final List<String> VALUES =
      List.of(
          "0|1|-1|65536|0.4|1e9|99999999999999999999|true|none|GB|KiB|127.0.0.1|:|[::1]|'|'''|\"|\\|#|$(|A)|\n| |=|internal|ldap|http|cache|json|$time|$D0|tlsv1.3|verify_peer"
              .split("\\|", -1));
  private static final List<String> TERMS =
      Stream.concat(
              LdapQueries.WORDS.stream(),
              Stream.of(
                  "[{rabbit,[{",
                  "[{rabbitmq_auth_backend_ldap,[{",
                  "auth_backends,",
                  "servers,",
                  "tag_queries,",
                  "vhost_access_query,",
                  "ssl_options,",
                  "}]}]."))
          .toList();

  private Settings() {}

  private static List<String> keysOfReference() {
    try {
      return Pattern.compile("(?m)^\\|`([a-z_]+[a-z_.0-9A-Z]*)`")
          .matcher(Files.readString(Inputs.inCheckout("docs/configuration.md")))
          .results()
          .map(key -> key.group(1).replaceAll("[A-Z]+", "1"))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static void fuzzerTestOneInput(FuzzedDataProvider data) throws IOException {
    var text = new StringBuilder();
    for (int lines = data.consumeInt(0, 4); lines > 0; lines--) {
      text.append(data.pickValue(KEYS))
          .append(" = ")
          .append(Inputs.text(data, VALUES, 4))
          .append('\n');
    }
    write("advanced.config", data.consumeBoolean() ? Inputs.text(data, TERMS, 30) : "[].");
    var unused =
        ConfigCheck.of(ConfSource.read(write("warren.conf", text.toString())), Map.of("A", "1"))
            .findings();
  }

  /** Without slashes, no setting can name a file outside the folder. */
  private static Path write(String name, String text) throws IOException {
    return Files.write(FOLDER.resolve(name), text.replace('/', '-').getBytes(UTF_8));
  }
}
