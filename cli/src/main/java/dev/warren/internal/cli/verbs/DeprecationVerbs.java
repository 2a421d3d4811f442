package dev.warren.internal.cli.verbs;

import static dev.warren.internal.cli.verbs.FeatureFlagVerbs.service;

import dev.warren.admin.v1.DeprecateFeatureRequest;
import dev.warren.admin.v1.DeprecatedFeature;
import dev.warren.admin.v1.ListDeprecatedFeaturesRequest;
import dev.warren.admin.v1.ListDeprecatedFeaturesResponse;
import dev.warren.admin.v1.OverrideDeprecatedFeatureRequest;
import dev.warren.internal.cli.client.ListVerb;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.output.Column;
import dev.warren.internal.cli.output.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Deprecated features. */
public final class DeprecationVerbs {
  private DeprecationVerbs() {}

  @Command(
      description = {
        "List the deprecated features, and whether this node permits them.",
        "Columns: name, deprecation_phase, state, decided_by, provided_by, desc, doc_url, message, and with --used, used_by."
      },
      footer = {
        "  warren list_deprecated_features",
        "  warren list_deprecated_features --used name used_by"
      })
  public static final class ListAll extends ListVerb {
    @Option(names = "--used", description = "Only those that something uses.")
    private boolean used;

    @Parameters(paramLabel = "COLUMN", description = "Default: name deprecation_phase state")
    private List<String> columns = new ArrayList<>();

    @Override
    protected void call(Session session) {
      List<Column<DeprecatedFeature>> known =
          new ArrayList<>(
              List.of(
                  new Column<>("name", DeprecatedFeature::getName),
                  new Column<>("deprecation_phase", feature -> feature.getDeprecation().getPhase()),
                  new Column<>(
                      "state",
                      feature -> feature.getDeprecation().getPermitted() ? "permitted" : "denied"),
                  new Column<>("decided_by", feature -> feature.getDeprecation().getDecidedBy()),
                  new Column<>("provided_by", DeprecatedFeature::getProvidedBy),
                  new Column<>("desc", DeprecatedFeature::getDescription),
                  new Column<>("doc_url", DeprecatedFeature::getDocUrl),
                  new Column<>("message", feature -> feature.getDeprecation().getMessage())));
      if (used) {
        known.add(new Column<>("used_by", DeprecatedFeature::getUsedByList));
      }
      List<Column<DeprecatedFeature>> chosen =
          Column.select(known, columns, "name", "deprecation_phase", "state");
      List<DeprecatedFeature> features = list(session, used, isLocal());
      session
          .output()
          .banner(
              used ? "Listing deprecated features in use ..." : "Listing deprecated features ...");
      session.output().table(chosen, features);
    }
  }

  @Command(
      description = "Fail, with exit code 69, if anything uses a deprecated feature.",
      footer = "  warren check_if_any_deprecated_features_are_used")
  public static final class CheckUse extends ListVerb {
    @Override
    protected void call(Session session) {
      session.output().banner("Checking if any deprecated features are used ...");
      List<DeprecatedFeature> used = list(session, true, isLocal());
      if (used.isEmpty()) {
        session
            .output()
            .result("Cluster reported no deprecated features in use", Json.object("result", "ok"));
        return;
      }
      if (session.output().isJson()) {
        session
            .output()
            .json(
                Json.object(
                    "result",
                    "error",
                    "deprecated_features",
                    used.stream().map(DeprecatedFeature::getName).toList()));
      }
      throw new CliException(
          ExitCode.UNAVAILABLE,
          "deprecated features are in use: "
              + used.stream()
                  .map(
                      feature ->
                          feature.getName() + ", by " + String.join(", ", feature.getUsedByList()))
                  .collect(Collectors.joining("; ")));
    }
  }

  @Command(
      description = {
        "Start or advance the deprecation of a feature flag or deprecated feature.",
        "A phase that would deny something in use is refused. Phases never go back."
      },
      footer = {
        "  warren deprecate_feature filter_actions --message 'set headers in the publisher'",
        "  warren deprecate_feature filter_actions --phase denied_by_default"
      })
  public static final class Deprecate extends FeatureFlagVerbs.Change {
    @Option(
        names = "--phase",
        paramLabel = "PHASE",
        description =
            "permitted_by_default (the first), denied_by_default, disconnected or removed.")
    private String phase = "";

    @Option(names = "--message", paramLabel = "TEXT", description = "What its users are told.")
    private String message = "";

    @Override
    protected void call(Session session) {
      session.output().banner("Deprecating feature \"%s\" ...", name);
      var request =
          DeprecateFeatureRequest.newBuilder()
              .setRequestId(requestId(session))
              .setName(name)
              .setPhase(phase)
              .setMessage(message)
              .build();
      finish(session, () -> service(session).deprecateFeature(request));
    }
  }

  @Command(
      description = "Deny a deprecated feature on every node, unless something uses it.",
      footer = "  warren deny_deprecated_feature transient_nonexcl_queues")
  public static final class Deny extends Overrule {
    public Deny() {
      super(false);
    }
  }

  @Command(
      description = "Permit a deprecated feature on every node, in its first two phases.",
      footer = "  warren permit_deprecated_feature transient_nonexcl_queues")
  public static final class Permit extends Overrule {
    public Permit() {
      super(true);
    }
  }

  abstract static class Overrule extends FeatureFlagVerbs.Change {
    private final boolean permitted;

    Overrule(boolean permitted) {
      this.permitted = permitted;
    }

    @Override
    protected final void call(Session session) {
      session
          .output()
          .banner("%s deprecated feature \"%s\" ...", permitted ? "Permitting" : "Denying", name);
      var request =
          OverrideDeprecatedFeatureRequest.newBuilder()
              .setRequestId(requestId(session))
              .setName(name)
              .setPermitted(permitted)
              .build();
      finish(session, () -> service(session).overrideDeprecatedFeature(request));
    }
  }

  private static List<DeprecatedFeature> list(Session session, boolean usedOnly, boolean local) {
    ListDeprecatedFeaturesResponse response =
        service(session)
            .listDeprecatedFeatures(
                ListDeprecatedFeaturesRequest.newBuilder()
                    .setUsedOnly(usedOnly)
                    .setLocal(local)
                    .build());
    session.output().warnings(response.getWarningsList());
    return response.getFeaturesList();
  }
}
