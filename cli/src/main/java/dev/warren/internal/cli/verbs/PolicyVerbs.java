package dev.warren.internal.cli.verbs;

import dev.warren.admin.v1.ClearPolicyRequest;
import dev.warren.admin.v1.ListPoliciesRequest;
import dev.warren.admin.v1.ListPoliciesResponse;
import dev.warren.admin.v1.Policy;
import dev.warren.admin.v1.PolicyServiceGrpc;
import dev.warren.admin.v1.SetPolicyRequest;
import dev.warren.admin.v1.WriteResult;
import dev.warren.internal.cli.client.JsonArgument;
import dev.warren.internal.cli.client.ListVerb;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.client.WriteVerb;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.output.Column;
import dev.warren.internal.cli.output.Json;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Policies and operator policies. */
public final class PolicyVerbs {
  private PolicyVerbs() {}

  private static PolicyServiceGrpc.PolicyServiceBlockingStub policies(Session session) {
    return PolicyServiceGrpc.newBlockingStub(session.channel());
  }

  abstract static class Put extends WriteVerb {
    @Parameters(index = "0", paramLabel = "NAME", description = "The policy's name.")
    private String name = "";

    @Parameters(
        index = "1",
        paramLabel = "PATTERN",
        description = "A regular expression for the names that it applies to.")
    private String pattern = "";

    @Parameters(index = "2", paramLabel = "DEFINITION", description = "The settings, as JSON.")
    private String definition = "";

    @Option(
        names = "--priority",
        paramLabel = "N",
        description = "Of the policies that match, the highest applies. Default: 0")
    private long priority;

    @Option(
        names = "--apply-to",
        paramLabel = "KIND",
        description = "all (the default), exchanges, queues, classic_queues or quorum_queues.")
    private String applyTo = "all";

    void put(Session session, String noun, boolean operator) {
      session
          .output()
          .banner(
              "Setting %s \"%s\" for pattern \"%s\" to \"%s\" with priority \"%s\" for vhost \"%s\" ...",
              noun, name, pattern, definition, priority, session.vhost());
      Policy.Builder policy =
          Policy.newBuilder()
              .setVhost(session.vhost())
              .setName(name)
              .setOperator(operator)
              .setPattern(pattern)
              .setApplyTo(applyTo)
              .setPriority(priority)
              .setDefinition(JsonArgument.table("the definition", definition));
      var request = SetPolicyRequest.newBuilder().setPolicy(policy);
      session.done(policies(session).setPolicy(request.setRequestId(requestId(session)).build()));
    }
  }

  @Command(
      description = "Create or replace a policy.",
      footer =
          "  warren set_policy AE '^orders' '{\"alternate-exchange\":\"lost\"}' --apply-to"
              + " exchanges")
  public static final class PutOrdinary extends Put {
    @Override
    protected void call(Session session) {
      put(session, "policy", false);
    }
  }

  @Command(
      description = "Create or replace an operator policy, which caps what others ask for.",
      footer = "  warren set_operator_policy cap '.*' '{\"max-length\":100000}' --apply-to queues")
  public static final class PutOperator extends Put {
    @Override
    protected void call(Session session) {
      put(session, "operator policy override", true);
    }
  }

  abstract static class Clear extends WriteVerb {
    @Parameters(paramLabel = "NAME", description = "The policy's name.")
    private String name = "";

    void clear(Session session, String noun, boolean operator) {
      session
          .output()
          .banner("Clearing %s \"%s\" on vhost \"%s\" ...", noun, name, session.vhost());
      var request = ClearPolicyRequest.newBuilder().setRequestId(requestId(session));
      request.setVhost(session.vhost()).setName(name).setOperator(operator);
      WriteResult result = policies(session).clearPolicy(request.build());
      session.done(Refusals.requireDeleted(result, ExitCode.BAD_DATA, noun, name));
    }
  }

  @Command(description = "Delete a policy.", footer = "  warren clear_policy -p shop AE")
  public static final class ClearOrdinary extends Clear {
    @Override
    protected void call(Session session) {
      clear(session, "policy", false);
    }
  }

  @Command(
      description = "Delete an operator policy.",
      footer = "  warren clear_operator_policy cap")
  public static final class ClearOperator extends Clear {
    @Override
    protected void call(Session session) {
      clear(session, "operator policy", true);
    }
  }

  abstract static class Listing extends ListVerb {
    void print(Session session, String noun, boolean operator) {
      session.output().banner("Listing %s for vhost \"%s\" ...", noun, session.vhost());
      var request =
          ListPoliciesRequest.newBuilder().setVhost(session.vhost()).setOperator(operator);
      List<Column<Policy>> columns =
          List.of(
              new Column<>("vhost", Policy::getVhost),
              new Column<>("name", Policy::getName),
              new Column<>("pattern", Policy::getPattern),
              new Column<>("apply-to", Policy::getApplyTo),
              // As in rabbitmqctl, this is text even in JSON output.
              new Column<>("definition", policy -> Json.write(policy.getDefinition())),
              new Column<>("priority", Policy::getPriority));
      Iterable<Policy> rows =
          pages(
              options -> policies(session).listPolicies(request.setOptions(options).build()),
              ListPoliciesResponse::getPage,
              ListPoliciesResponse::getPoliciesList);
      session.output().table(columns, rows);
    }
  }

  @Command(description = "List a vhost's policies.", footer = "  warren list_policies -p shop")
  public static final class ListOrdinary extends Listing {
    @Override
    protected void call(Session session) {
      print(session, "policies", false);
    }
  }

  @Command(
      description = "List a vhost's operator policies.",
      footer = "  warren list_operator_policies -p shop")
  public static final class ListOperator extends Listing {
    @Override
    protected void call(Session session) {
      print(session, "operator policy overrides", true);
    }
  }
}
