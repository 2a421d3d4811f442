package dev.warren.internal.cli.verbs;

import dev.warren.admin.v1.GetUpgradeFactsRequest;
import dev.warren.internal.cli.client.ClientVerb;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.output.Json;
import dev.warren.internal.config.Configuration;
import dev.warren.internal.server.Build;
import dev.warren.internal.server.UpgradeCheck;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Asks whether the release that this command belongs to can take over from another. */
@Command(
    description = {
      "Check that this release can take over a running node or a data folder.",
      "Run the new release's command before upgrading. It changes nothing, and exits with 69 if something stands in the way."
    },
    footer = {
      "  warren check_upgrade -n 127.0.0.1:15682 --config /etc/warren/warren.conf",
      "  warren check_upgrade --data-dir /var/lib/warren"
    })
public final class CheckUpgradeVerb extends ClientVerb {
  @Option(
      names = "--data-dir",
      paramLabel = "DIR",
      description = "Check this folder instead of asking a node. It does not tell what is in use.")
  private @Nullable Path folder;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description =
          "The configuration that the upgraded node will have, for its plugins and permits.")
  private @Nullable Path config;

  @Override
  protected void call(Session session) {
    UpgradeCheck check =
        UpgradeCheck.of(
            Build.CURRENT,
            config == null ? Configuration.of(Map.of()) : Configuration.load(config));
    UpgradeCheck.Outcome outcome =
        folder != null
            ? check.against(folder)
            : check.against(
                FeatureFlagVerbs.service(session)
                    .getUpgradeFacts(GetUpgradeFactsRequest.getDefaultInstance()));
    session.output().warnings(outcome.notes());
    if (!outcome.obstacles().isEmpty()) {
      throw new CliException(ExitCode.UNAVAILABLE, String.join("; ", outcome.obstacles()));
    }
    String release = Build.CURRENT.version();
    session
        .output()
        .result(
            "Nothing stands in the way of an upgrade to " + release,
            Json.object("result", "ok", "release", release));
  }
}
