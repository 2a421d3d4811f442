package dev.warren.internal.cli.client;

import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.command.Terminal;
import dev.warren.internal.cli.output.Format;
import dev.warren.internal.cli.output.Output;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.common.UserText;
import dev.warren.internal.tls.TlsSettings;
import dev.warren.model.WarrenException;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that every client verb takes, before or after its name. */
final class SharedOptions {
  private static final int ADMIN_PORT = 15682;
  private static final String DEFAULT_NODE = "127.0.0.1";

  @Option(
      names = {"-p", "--vhost"},
      paramLabel = "VHOST",
      order = 100,
      description = "The virtual host, for verbs that work in one. Default: /")
  @Nullable String vhost;

  @Option(
      names = {"-n", "--node"},
      paramLabel = "HOST:PORT",
      order = 101,
      description = "The admin address. Default: WARREN_NODE, or 127.0.0.1:15682")
  private @Nullable String node;

  @Option(
      names = {"-t", "--timeout"},
      paramLabel = "SECONDS",
      order = 102,
      description = "How long each call to the node may take, or 'infinity'.")
  private @Nullable String timeout;

  @Option(
      names = "--formatter",
      paramLabel = "FORMAT",
      order = 103,
      description = "table (the default), pretty_table, csv or json.")
  private Format format = Format.TABLE;

  @Option(
      names = {"-q", "--quiet"},
      order = 104,
      description = "Leave out banners and progress.")
  private boolean quiet;

  @Option(
      names = {"-s", "--silent"},
      order = 105,
      description = "Leave out the column names too.")
  private boolean silent;

  @Option(names = "--no-table-headers", order = 106, description = "Leave out the column names.")
  private boolean noHeaders;

  @Option(
      names = "--username",
      paramLabel = "USER",
      order = 107,
      description = "Default: WARREN_USERNAME, or a local node's token file, or guest.")
  @Nullable String username;

  @Option(
      names = "--password",
      paramLabel = "PASSWORD",
      order = 108,
      description = "Default: WARREN_PASSWORD, which other users of the host cannot see.")
  @Nullable String password;

  @Option(
      names = "--token-file",
      paramLabel = "FILE",
      order = 109,
      description = "A local node's admin.token. Default: WARREN_TOKEN_FILE.")
  @Nullable String tokenFile;

  @Option(
      names = "--tls",
      order = 110,
      description =
          "Connect with TLS, to admin.ssl.listener. The next three imply it. Default: WARREN_TLS.")
  private boolean tls;

  @Option(
      names = "--tls-cacert",
      paramLabel = "FILE",
      order = 111,
      description = "The authorities to trust. Default: WARREN_TLS_CACERT, or the JVM's.")
  private @Nullable String authorities;

  @Option(
      names = "--tls-cert",
      paramLabel = "FILE",
      order = 112,
      description = "A certificate to show; with no user, it logs in. Default: WARREN_TLS_CERT.")
  private @Nullable String certificate;

  @Option(
      names = "--tls-key",
      paramLabel = "FILE",
      order = 113,
      description = "Its key. Default: WARREN_TLS_KEY. WARREN_TLS_PASSWORD decrypts it.")
  private @Nullable String key;

  /** Null for plain text. */
  @Nullable TlsSettings tls(Terminal terminal) {
    Path trusted = file(authorities, terminal, "WARREN_TLS_CACERT");
    Path own = file(certificate, terminal, "WARREN_TLS_CERT");
    Path ownKey = file(key, terminal, "WARREN_TLS_KEY");
    if (own == null && ownKey != null) {
      throw new CliException(ExitCode.USAGE, "--tls-key needs --tls-cert");
    }
    return tls || trusted != null || own != null || Boolean.parseBoolean(terminal.env("WARREN_TLS"))
        ? TlsSettings.ofClient("--tls", trusted, own, ownKey, terminal.env("WARREN_TLS_PASSWORD"))
        : null;
  }

  private static @Nullable Path file(@Nullable String option, Terminal terminal, String variable) {
    String name = option != null ? option : terminal.env(variable);
    if (name == null) {
      return null;
    }
    try {
      return UserFiles.path(name);
    } catch (IOException e) {
      throw UserFiles.cannotRead(name, e);
    }
  }

  Output output(Terminal terminal) {
    return new Output(terminal, format, quiet || silent, !silent && !noHeaders);
  }

  HostPort address(Terminal terminal) {
    String given = node != null ? node : terminal.env("WARREN_NODE");
    // RabbitMQ's name@host: the host says where to go, and the node there knows its own name.
    String address = given == null ? DEFAULT_NODE : given.substring(given.lastIndexOf('@') + 1);
    try {
      return HostPort.parse(address, ADMIN_PORT);
    } catch (WarrenException e) {
      throw new CliException(ExitCode.USAGE, e.getMessage());
    }
  }

  @Nullable Duration timeout(@Nullable Duration otherwise) {
    if (timeout == null) {
      return otherwise;
    }
    if (timeout.equals("infinity") || timeout.equals("-1")) {
      return null;
    }
    if (!timeout.matches("[0-9]{1,9}(\\.[0-9]{1,3})?") || Double.parseDouble(timeout) == 0) {
      throw new CliException(
          ExitCode.USAGE,
          "--timeout takes seconds above 0, or 'infinity', not " + UserText.quote(timeout));
    }
    return Duration.ofMillis(new BigDecimal(timeout).movePointRight(3).longValue());
  }
}
