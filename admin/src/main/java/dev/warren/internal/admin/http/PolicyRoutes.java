package dev.warren.internal.admin.http;

import static dev.warren.internal.broker.access.Tag.ADMINISTRATOR;
import static dev.warren.internal.broker.access.Tag.POLICYMAKER;

import dev.warren.internal.broker.Parameters;
import dev.warren.internal.broker.Policies;
import dev.warren.internal.broker.access.Guard;
import dev.warren.internal.broker.definitions.ImpliedParameters;
import dev.warren.internal.topology.GlobalParameter;
import dev.warren.internal.topology.Parameter;
import dev.warren.internal.topology.Policy;
import dev.warren.internal.topology.Topology;
import dev.warren.model.FieldValue;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Policies, operator policies, and runtime and global parameters. */
record PolicyRoutes(Backend backend) {
  void addTo(RouteTable table) {
    addPolicies(table, "/api/policies", false);
    addPolicies(table, "/api/operator-policies", true);
    Parameters parameters = backend.broker().parameters();
    for (String path :
        List.of(
            "/api/parameters",
            "/api/parameters/{component}",
            "/api/parameters/{component}/{vhost}")) {
      table.get(
          path,
          POLICYMAKER,
          request ->
              request.then(
                  parameters(request),
                  found -> Listings.reply(request, found, PolicyRoutes::parameter)));
    }
    String one = "/api/parameters/{component}/{vhost}/{name}";
    table.get(
        one,
        POLICYMAKER,
        request ->
            request.map(
                parameters(request),
                found ->
                    Listings.one(
                        request,
                        parameter(
                            Listings.first(found, each -> request.fits("name", each.name()))))));
    table.put(
        one,
        POLICYMAKER,
        request ->
            Writes.put(
                parameters.set(
                    request.call(),
                    new Parameter(
                        request.path("vhost"),
                        request.path("component"),
                        request.path("name"),
                        value(request)))));
    table.delete(
        one,
        POLICYMAKER,
        request ->
            Writes.delete(
                parameters.clear(
                    request.call(),
                    request.path("vhost"),
                    request.path("component"),
                    request.path("name"))));
    String global = "/api/global-parameters";
    table.get(
        global,
        POLICYMAKER,
        request -> Listings.list(request, parameters::listGlobal, PolicyRoutes::global));
    table.get(
        global + "/{name}",
        POLICYMAKER,
        request ->
            Listings.find(
                request,
                parameters::listGlobal,
                each -> request.fits("name", each.name()),
                PolicyRoutes::global));
    table.put(
        global + "/{name}",
        POLICYMAKER,
        request ->
            Writes.put(
                parameters.setGlobal(
                    request.call(), new GlobalParameter(request.path("name"), value(request)))));
    table.delete(
        global + "/{name}",
        POLICYMAKER,
        request -> Writes.delete(parameters.clearGlobal(request.call(), request.path("name"))));
  }

  private void addPolicies(RouteTable table, String root, boolean operator) {
    Policies policies = backend.broker().policies();
    for (String path : List.of(root, root + "/{vhost}")) {
      table.get(
          path,
          POLICYMAKER,
          request -> Listings.list(request, policies(request, operator), PolicyRoutes::policy));
    }
    String one = root + "/{vhost}/{name}";
    table.get(
        one,
        POLICYMAKER,
        request ->
            Listings.find(
                request,
                policies(request, operator),
                each -> request.fits("name", each.name()),
                PolicyRoutes::policy));
    table.put(
        one,
        operator ? ADMINISTRATOR : POLICYMAKER,
        request -> {
          JsonBody body = request.json();
          return Writes.put(
              policies.set(
                  request.call(),
                  new Policy(
                      request.path("vhost"),
                      request.path("name"),
                      operator,
                      body.text("pattern"),
                      body.text("apply-to", "all"),
                      body.integer("priority", 0),
                      JsonFields.table(body.object("definition")))));
        });
    table.delete(
        one,
        operator ? ADMINISTRATOR : POLICYMAKER,
        request ->
            Writes.delete(
                policies.clear(
                    request.call(), request.path("vhost"), request.path("name"), operator)));
  }

  private Listings.Source<Policy> policies(ApiRequest request, boolean operator) {
    return (call, page) -> backend.broker().policies().list(call, request.vhost(), operator, page);
  }

  /** As in RabbitMQ, operator policies and vhosts' limits are among them. */
  private CompletableFuture<List<Parameter>> parameters(ApiRequest request) {
    return request.then(
        Listings.<Parameter>all(
            request,
            (call, page) -> backend.broker().parameters().list(call, request.vhost(), page)),
        stored -> {
          Guard guard = request.guard();
          Stream<Parameter> implied =
              ImpliedParameters.of(Topology.of(backend.store().localView()), request.vhost())
                  .filter(each -> guard.governs(each.vhost()));
          return CompletableFuture.completedFuture(
              Stream.concat(stored.stream(), implied)
                  .filter(each -> request.fits("component", each.component()))
                  .toList());
        });
  }

  private static FieldValue value(ApiRequest request) {
    return JsonFields.typed(request.json().required("value"));
  }

  private static Map<String, @Nullable Object> policy(Policy policy) {
    return Json.object(
        "vhost",
        policy.vhost(),
        "name",
        policy.name(),
        "pattern",
        policy.pattern(),
        "apply-to",
        policy.applyTo(),
        "definition",
        JsonFields.object(policy.definition()),
        "priority",
        policy.priority());
  }

  private static Map<String, @Nullable Object> parameter(Parameter parameter) {
    return Json.object(
        "vhost",
        parameter.vhost(),
        "component",
        parameter.component(),
        "name",
        parameter.name(),
        "value",
        JsonFields.plain(parameter.value()));
  }

  private static Map<String, @Nullable Object> global(GlobalParameter parameter) {
    return Json.object("name", parameter.name(), "value", JsonFields.plain(parameter.value()));
  }
}
