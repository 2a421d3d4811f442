package dev.warren.internal.cli.launch;

import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.command.Terminal;
import dev.warren.internal.cli.command.Verb;
import dev.warren.internal.cli.output.Format;
import dev.warren.internal.cli.output.Output;
import dev.warren.internal.common.UserText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Make the certificates for mutual TLS between nodes.",
      "Creates an authority in DIR unless there is one, and a certificate and key for each NODE. Overwrites nothing."
    },
    footer = "  warren make_cluster_certs tls n1 n2 n3")
public final class MakeCertificatesVerb implements Verb {
  private static final int DAYS_MAX = 36_500;

  @Parameters(
      index = "0",
      paramLabel = "DIR",
      description = "Where the files go. Keep its ca.key off the nodes.")
  private Path folder = Path.of("");

  @Parameters(index = "1..*", arity = "1..*", paramLabel = "NODE", description = "A node's name.")
  private List<String> nodes = new ArrayList<>();

  @Option(
      names = "--days",
      paramLabel = "DAYS",
      description = "How long the new certificates are valid. Default: 3650.")
  private int days = 3650;

  @Override
  public int run(Terminal terminal) throws IOException {
    if (days < 1 || days > DAYS_MAX) {
      throw new CliException(ExitCode.USAGE, "--days must be from 1 to " + DAYS_MAX);
    }
    Path root = folder.toAbsolutePath().normalize();
    Set<String> names = new LinkedHashSet<>(nodes);
    for (String name : names) {
      if (!name.matches("[A-Za-z0-9][A-Za-z0-9@._-]{0,99}")
          || name.equalsIgnoreCase(CertificateAuthority.NAME)) {
        throw new CliException(
            ExitCode.USAGE,
            UserText.quote(name)
                + " cannot be a node's name here: use letters, digits and @._- and not 'ca'");
      }
      for (Path file :
          List.of(
              CertificateAuthority.certificateOf(root, name),
              CertificateAuthority.keyOf(root, name))) {
        if (Files.exists(file)) {
          throw new CliException(
              ExitCode.BAD_DATA,
              file + " exists already; nothing was written",
              "Delete the node's .pem and .key to renew them.");
        }
      }
    }
    CertificateAuthority authority = CertificateAuthority.openOrCreate(root, Duration.ofDays(days));
    Output output = new Output(terminal, Format.TABLE, false, true);
    for (String name : names) {
      Instant end = authority.issue(name, Duration.ofDays(days));
      output.line("# For " + name + ", valid until " + end);
      output.line(
          "cluster.tls.cacertfile = "
              + CertificateAuthority.certificateOf(root, CertificateAuthority.NAME));
      output.line("cluster.tls.certfile = " + CertificateAuthority.certificateOf(root, name));
      output.line("cluster.tls.keyfile = " + CertificateAuthority.keyOf(root, name));
    }
    return ExitCode.OK;
  }
}
