package dev.warren.internal.broker;

import dev.warren.internal.broker.validation.SettingChecks;
import dev.warren.internal.topology.GlobalParameter;
import dev.warren.internal.topology.Items;
import dev.warren.internal.topology.Parameter;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Runtime parameters, for policymakers. As in RabbitMQ, the components {@code policy}, {@code
 * operator_policy} and {@code vhost-limits} are another way to set those things.
 */
public final class Parameters {
  private final Requests requests;

  Parameters(Requests requests) {
    this.requests = requests;
  }

  public CompletableFuture<Done> set(Call call, Parameter parameter) {
    return requests.write(
        "set_parameter",
        call,
        request -> {
          authorise(request, parameter.vhost(), parameter.component());
          return Commands.put(request.checks().settings().parameter(parameter));
        });
  }

  public CompletableFuture<Done> clear(Call call, String vhost, String component, String name) {
    return requests.write(
        "clear_parameter",
        call,
        request -> {
          authorise(request, vhost, component);
          return switch (component) {
            case SettingChecks.POLICY -> Policies.deletion(vhost, name, false);
            case SettingChecks.OPERATOR_POLICY -> Policies.deletion(vhost, name, true);
            case SettingChecks.VHOST_LIMITS ->
                Commands.put(
                    request.checks().settings().vhostLimits(vhost, FieldTable.EMPTY, true));
            default ->
                Commands.delete(Items.of(new Parameter(vhost, component, name, FieldValue.NULL)));
          };
        });
  }

  /** By vhost, component and name. A null vhost stands for all that the caller governs. */
  public CompletableFuture<Page<Parameter>> list(
      Call call, @Nullable String vhost, PageRequest page) {
    return requests.list(
        "list_parameters",
        call,
        page,
        (request, pager) -> {
          request.govern(vhost);
          return pager.inVhosts(request.topology().parameters(), vhost, request.guard()::governs);
        });
  }

  public CompletableFuture<Done> setGlobal(Call call, GlobalParameter parameter) {
    return requests.write(
        "set_global_parameter",
        call,
        request -> {
          request.govern(null);
          return Commands.put(request.checks().settings().globalParameter(parameter));
        });
  }

  public CompletableFuture<Done> clearGlobal(Call call, String name) {
    return requests.write(
        "clear_global_parameter",
        call,
        request -> {
          request.govern(null);
          return Commands.delete(Items.of(new GlobalParameter(name, FieldValue.NULL)));
        });
  }

  public CompletableFuture<Page<GlobalParameter>> listGlobal(Call call, PageRequest page) {
    return requests.list(
        "list_global_parameters",
        call,
        page,
        (request, pager) -> {
          request.govern(null);
          return pager.of(request.topology().globalParameters());
        });
  }

  /** The global parameter {@code cluster_name} as this node has it, for any management user. */
  public CompletableFuture<Optional<String>> clusterName(Call call) {
    return requests.read(
        "get_cluster_name",
        call,
        true,
        request -> {
          request.lookInto(null);
          GlobalParameter name =
              request.topology().globalParameters().get(SettingChecks.CLUSTER_NAME);
          return name != null && name.value() instanceof FieldValue.Text text
              ? Optional.of(text.value())
              : Optional.empty();
        });
  }

  private static void authorise(Request request, String vhost, String component) {
    Policies.authorise(
        request,
        vhost,
        component.equals(SettingChecks.OPERATOR_POLICY)
            || component.equals(SettingChecks.VHOST_LIMITS));
  }
}
