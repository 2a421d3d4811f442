package dev.warren.internal.cli.verbs;

import dev.warren.admin.v1.ClearGlobalParameterRequest;
import dev.warren.admin.v1.ClearParameterRequest;
import dev.warren.admin.v1.GlobalParameter;
import dev.warren.admin.v1.ListGlobalParametersRequest;
import dev.warren.admin.v1.ListGlobalParametersResponse;
import dev.warren.admin.v1.ListParametersRequest;
import dev.warren.admin.v1.ListParametersResponse;
import dev.warren.admin.v1.Parameter;
import dev.warren.admin.v1.ParameterServiceGrpc;
import dev.warren.admin.v1.SetGlobalParameterRequest;
import dev.warren.admin.v1.SetParameterRequest;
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
import picocli.CommandLine.Parameters;

/** Runtime parameters, of a vhost or of the cluster. */
public final class ParameterVerbs {
  private ParameterVerbs() {}

  private static ParameterServiceGrpc.ParameterServiceBlockingStub parameters(Session session) {
    return ParameterServiceGrpc.newBlockingStub(session.channel());
  }

  abstract static class OfComponent extends WriteVerb {
    @Parameters(index = "0", paramLabel = "COMPONENT", description = "What it configures.")
    String component = "";

    @Parameters(index = "1", paramLabel = "NAME", description = "The parameter's name.")
    String name = "";
  }

  @Command(
      description = "Create or replace a parameter in a vhost.",
      footer = "  warren set_parameter federation-upstream east '{\"uri\":\"amqp://east\"}'")
  public static final class Put extends OfComponent {
    @Parameters(index = "2", paramLabel = "VALUE", description = "Its value, as JSON.")
    private String value = "";

    @Override
    protected void call(Session session) {
      // The value is not repeated: a shovel's holds passwords.
      session
          .output()
          .banner(
              "Setting runtime parameter \"%s\" for component \"%s\" in vhost \"%s\" ...",
              name, component, session.vhost());
      var parameter = Parameter.newBuilder().setVhost(session.vhost()).setComponent(component);
      parameter.setName(name).setValue(JsonArgument.value("the value", value));
      var request = SetParameterRequest.newBuilder().setRequestId(requestId(session));
      session.done(parameters(session).setParameter(request.setParameter(parameter).build()));
    }
  }

  @Command(
      description = "Delete a parameter from a vhost.",
      footer = "  warren clear_parameter federation-upstream east")
  public static final class Clear extends OfComponent {
    @Override
    protected void call(Session session) {
      session
          .output()
          .banner(
              "Clearing runtime parameter \"%s\" for component \"%s\" on vhost \"%s\" ...",
              name, component, session.vhost());
      var request = ClearParameterRequest.newBuilder().setRequestId(requestId(session));
      request.setVhost(session.vhost()).setComponent(component).setName(name);
      WriteResult result = parameters(session).clearParameter(request.build());
      session.done(Refusals.requireDeleted(result, ExitCode.BAD_DATA, "parameter", name));
    }
  }

  @Command(description = "List a vhost's parameters.", footer = "  warren list_parameters -p shop")
  public static final class ListOfVhost extends ListVerb {
    @Override
    protected void call(Session session) {
      session.output().banner("Listing runtime parameters for vhost \"%s\" ...", session.vhost());
      var request = ListParametersRequest.newBuilder().setVhost(session.vhost());
      List<Column<Parameter>> columns =
          List.of(
              new Column<>("component", Parameter::getComponent),
              new Column<>("name", Parameter::getName),
              new Column<>("value", parameter -> Json.write(parameter.getValue())));
      Iterable<Parameter> rows =
          pages(
              options -> parameters(session).listParameters(request.setOptions(options).build()),
              ListParametersResponse::getPage,
              ListParametersResponse::getParametersList);
      session.output().table(columns, rows);
    }
  }

  @Command(
      description = "Create or replace a parameter of the cluster.",
      footer = "  warren set_global_parameter cluster_name '\"production\"'")
  public static final class PutGlobal extends WriteVerb {
    @Parameters(index = "0", paramLabel = "NAME", description = "The parameter's name.")
    private String name = "";

    @Parameters(index = "1", paramLabel = "VALUE", description = "Its value, as JSON.")
    private String value = "";

    @Override
    protected void call(Session session) {
      session.output().banner("Setting global runtime parameter \"%s\" ...", name);
      var parameter = GlobalParameter.newBuilder().setName(name);
      parameter.setValue(JsonArgument.value("the value", value));
      var request = SetGlobalParameterRequest.newBuilder().setRequestId(requestId(session));
      session.done(parameters(session).setGlobalParameter(request.setParameter(parameter).build()));
    }
  }

  @Command(
      description = "Delete a parameter of the cluster.",
      footer = "  warren clear_global_parameter cluster_name")
  public static final class ClearGlobal extends WriteVerb {
    @Parameters(paramLabel = "NAME", description = "The parameter's name.")
    private String name = "";

    @Override
    protected void call(Session session) {
      session.output().banner("Clearing global runtime parameter \"%s\" ...", name);
      var request = ClearGlobalParameterRequest.newBuilder().setRequestId(requestId(session));
      WriteResult result = parameters(session).clearGlobalParameter(request.setName(name).build());
      session.done(Refusals.requireDeleted(result, ExitCode.BAD_DATA, "global parameter", name));
    }
  }

  @Command(
      description = "List the parameters of the cluster.",
      footer = "  warren list_global_parameters")
  public static final class ListGlobal extends ListVerb {
    @Override
    protected void call(Session session) {
      session.output().banner("Listing global runtime parameters ...");
      var request = ListGlobalParametersRequest.newBuilder();
      List<Column<GlobalParameter>> columns =
          List.of(
              new Column<>("name", GlobalParameter::getName),
              new Column<>("value", parameter -> Json.write(parameter.getValue())));
      Iterable<GlobalParameter> rows =
          pages(
              options ->
                  parameters(session).listGlobalParameters(request.setOptions(options).build()),
              ListGlobalParametersResponse::getPage,
              ListGlobalParametersResponse::getParametersList);
      session.output().table(columns, rows);
    }
  }
}
