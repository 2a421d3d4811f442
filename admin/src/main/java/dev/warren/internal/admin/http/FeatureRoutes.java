package dev.warren.internal.admin.http;

import static dev.warren.internal.broker.access.Tag.ADMINISTRATOR;
import static dev.warren.internal.broker.access.Tag.MANAGEMENT;
import static dev.warren.internal.broker.access.Tag.MONITORING;
import static java.util.Objects.requireNonNull;

import dev.warren.internal.admin.FeatureAccess;
import dev.warren.internal.flags.FeatureStatus;
import dev.warren.internal.flags.Verdict;
import dev.warren.internal.flags.Words;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Feature flags and deprecated features. */
record FeatureRoutes(FeatureAccess access) {
  void addTo(RouteTable table) {
    table.get(
        "/api/feature-flags",
        MANAGEMENT,
        request ->
            request.then(
                access.read(request.call(), request.isLocal()),
                registry -> Listings.reply(request, registry.flags(), FeatureRoutes::flag)));
    table.put(
        "/api/feature-flags/{name}/enable",
        ADMINISTRATOR,
        request -> {
          boolean optIn = request.json().flag("opt_in", false);
          return Writes.done(
              access.change(
                  request.call(),
                  order -> access.features().enable(order, request.path("name"), optIn)));
        });
    table.get(
        "/api/deprecated-features",
        MANAGEMENT,
        request ->
            request.then(
                access.read(request.call(), request.isLocal()),
                registry ->
                    Listings.reply(request, registry.deprecated(), FeatureRoutes::deprecated)));
    table.get(
        "/api/deprecated-features/used",
        MONITORING,
        request ->
            request.then(
                access.usage(request.call(), request.isLocal()),
                usage ->
                    Listings.reply(
                            request,
                            usage.registry().deprecated().stream()
                                .filter(feature -> usage.users().containsKey(feature.id()))
                                .toList(),
                            feature -> {
                              Map<String, @Nullable Object> row = deprecated(feature);
                              row.put("used_by", usage.users().get(feature.id()));
                              return row;
                            })
                        .thenApply(reply -> Writes.warn(reply, usage.warnings()))));
  }

  private static Map<String, @Nullable Object> common(FeatureStatus feature) {
    return Json.object(
        "name",
        feature.name(),
        "desc",
        feature.description(),
        "doc_url",
        feature.docUrl(),
        "provided_by",
        feature.provider());
  }

  private static Map<String, @Nullable Object> flag(FeatureStatus flag) {
    Map<String, @Nullable Object> row = common(flag);
    row.putAll(
        Json.object(
            "state",
            Words.of(flag.state()),
            "stability",
            Words.of(flag.stability()),
            "require_level",
            Words.of(flag.requireLevel()),
            "depends_on",
            flag.dependencyNames()));
    return row;
  }

  private static Map<String, @Nullable Object> deprecated(FeatureStatus feature) {
    Verdict verdict = requireNonNull(feature.verdict());
    Map<String, @Nullable Object> row = common(feature);
    row.putAll(
        Json.object(
            "deprecation_phase",
            Words.of(verdict.phase()),
            "state",
            verdict.permitted() ? "permitted" : "denied"));
    return row;
  }
}
