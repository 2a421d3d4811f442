package dev.warren.internal.cli.verbs;

import dev.warren.admin.v1.DeclareFeatureFlagRequest;
import dev.warren.admin.v1.EnableFeatureFlagRequest;
import dev.warren.admin.v1.FeatureFlag;
import dev.warren.admin.v1.FeatureFlags;
import dev.warren.admin.v1.FeatureServiceGrpc;
import dev.warren.admin.v1.ListFeatureFlagsRequest;
import dev.warren.admin.v1.WriteResult;
import dev.warren.internal.cli.client.ListVerb;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.client.WriteVerb;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.output.Column;
import dev.warren.model.ErrorCode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Feature flags. */
public final class FeatureFlagVerbs {
  /** Members may run migrations, or have to be found down first. */
  static final Duration CHANGE_TIMEOUT = Duration.ofMinutes(1);

  private FeatureFlagVerbs() {}

  @Command(
      description = {
        "List the feature flags.",
        "Columns: name, state, stability, require_level, provided_by, desc, doc_url, depends_on."
      },
      footer = {
        "  warren list_feature_flags",
        "  warren list_feature_flags name state stability desc"
      })
  public static final class ListAll extends ListVerb {
    @Parameters(paramLabel = "COLUMN", description = "Default: name state")
    private List<String> columns = new ArrayList<>();

    @Override
    protected void call(Session session) {
      List<Column<FeatureFlag>> chosen =
          Column.select(
              List.of(
                  new Column<>("name", FeatureFlag::getName),
                  new Column<>("state", FeatureFlag::getState),
                  new Column<>("stability", FeatureFlag::getStability),
                  new Column<>("require_level", FeatureFlag::getRequireLevel),
                  new Column<>("provided_by", FeatureFlag::getProvidedBy),
                  new Column<>("desc", FeatureFlag::getDescription),
                  new Column<>("doc_url", FeatureFlag::getDocUrl),
                  new Column<>("depends_on", FeatureFlag::getDependsOnList)),
              columns,
              "name",
              "state");
      FeatureFlags flags =
          service(session)
              .listFeatureFlags(ListFeatureFlagsRequest.newBuilder().setLocal(isLocal()).build());
      session.output().banner("Listing feature flags ...");
      session.output().table(chosen, flags.getFlagsList());
    }
  }

  @Command(
      description = {
        "Enable a feature flag on every node, for good.",
        "The flags that it depends on are enabled first. 'all' stands for every stable flag."
      },
      footer = {
        "  warren enable_feature_flag all",
        "  warren enable_feature_flag --opt-in filter_body_fields"
      })
  public static final class Enable extends Change {
    @Option(
        names = {"--opt-in", "--experimental"},
        description = "Allow an experimental flag.")
    private boolean optIn;

    @Override
    protected void call(Session session) {
      session
          .output()
          .banner(
              name.equals("all")
                  ? "Enabling %s feature flags ..."
                  : "Enabling feature flag \"%s\" ...",
              name);
      var request =
          EnableFeatureFlagRequest.newBuilder()
              .setRequestId(requestId(session))
              .setName(name)
              .setOptIn(optIn)
              .build();
      finish(session, () -> service(session).enableFeatureFlag(request));
    }
  }

  @Command(
      description = {
        "Add a feature flag of your own, for applications to watch.",
        "It starts disabled. Declaring it again replaces the declaration."
      },
      footer = "  warren declare_feature_flag new_checkout --depends-on filter_actions")
  public static final class Declare extends Change {
    @Option(
        names = "--stability",
        paramLabel = "LEVEL",
        description = "stable (default) or experimental; once it is enabled, also required.")
    private String stability = "";

    @Option(
        names = "--depends-on",
        paramLabel = "NAME",
        split = ",",
        description = "Flags to enable first, and deprecated features to deny for good.")
    private List<String> dependsOn = new ArrayList<>();

    @Option(names = "--description", paramLabel = "TEXT", description = "What the flag is for.")
    private String description = "";

    @Override
    protected void call(Session session) {
      session.output().banner("Declaring feature flag \"%s\" ...", name);
      var request =
          DeclareFeatureFlagRequest.newBuilder()
              .setRequestId(requestId(session))
              .setName(name)
              .setStability(stability)
              .addAllDependsOn(dependsOn)
              .setDescription(description)
              .build();
      finish(session, () -> service(session).declareFeatureFlag(request));
    }
  }

  /** A verb that changes one feature. */
  abstract static class Change extends WriteVerb {
    @Parameters(paramLabel = "NAME", description = "The feature's name.")
    String name = "";

    @Override
    protected final Duration defaultTimeout() {
      return CHANGE_TIMEOUT;
    }

    /** As with rabbitmqctl, an unknown name or a missing option is a usage error. */
    static void finish(Session session, Supplier<WriteResult> call) {
      session.done(
          Refusals.exiting(
              ExitCode.USAGE,
              ErrorCode.UNSUPPORTED,
              () -> Refusals.exiting(ExitCode.USAGE, ErrorCode.INVALID_ARGUMENT, call)));
    }
  }

  static FeatureServiceGrpc.FeatureServiceBlockingStub service(Session session) {
    return FeatureServiceGrpc.newBlockingStub(session.channel());
  }
}
