package dev.warren.internal.admin;

import static java.util.Objects.requireNonNull;

import dev.warren.admin.v1.DeclareFeatureFlagRequest;
import dev.warren.admin.v1.DeprecateFeatureRequest;
import dev.warren.admin.v1.DeprecatedFeature;
import dev.warren.admin.v1.Deprecation;
import dev.warren.admin.v1.EnableFeatureFlagRequest;
import dev.warren.admin.v1.FeatureFlag;
import dev.warren.admin.v1.FeatureFlags;
import dev.warren.admin.v1.FeatureServiceGrpc;
import dev.warren.admin.v1.GetUpgradeFactsRequest;
import dev.warren.admin.v1.ListDeprecatedFeaturesRequest;
import dev.warren.admin.v1.ListDeprecatedFeaturesResponse;
import dev.warren.admin.v1.ListFeatureFlagsRequest;
import dev.warren.admin.v1.OverrideDeprecatedFeatureRequest;
import dev.warren.admin.v1.UpgradeFacts;
import dev.warren.admin.v1.WatchFeatureFlagsRequest;
import dev.warren.admin.v1.WriteResult;
import dev.warren.flags.DeprecationPhase;
import dev.warren.flags.Stability;
import dev.warren.internal.broker.Call;
import dev.warren.internal.broker.Logins;
import dev.warren.internal.broker.access.Caller;
import dev.warren.internal.broker.access.Tag;
import dev.warren.internal.flags.FeatureStatus;
import dev.warren.internal.flags.Features;
import dev.warren.internal.flags.Registry;
import dev.warren.internal.flags.Verdict;
import dev.warren.internal.flags.Words;
import io.grpc.stub.StreamObserver;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Serves features.proto. */
final class FeatureEndpoint extends FeatureServiceGrpc.FeatureServiceImplBase {
  private final Calls calls;
  private final Logins logins;
  private final Features features;
  private final FeatureAccess access;

  FeatureEndpoint(Calls calls, Logins logins, Features features) {
    this.calls = calls;
    this.logins = logins;
    this.features = features;
    access = new FeatureAccess(logins, features);
  }

  @Override
  public void listFeatureFlags(
      ListFeatureFlagsRequest request, StreamObserver<FeatureFlags> client) {
    calls.answer(
        client,
        call -> access.read(call, request.getLocal()),
        registry -> flags(registry, Set.of()));
  }

  @Override
  public void watchFeatureFlags(
      WatchFeatureFlagsRequest request, StreamObserver<FeatureFlags> client) {
    Outflow<FeatureFlags> outflow = calls.watch(client);
    Call call = Calls.starting();
    outflow.start(
        () -> access.read(call, false),
        current -> new Updates(call.caller(), Set.copyOf(request.getNamesList()), outflow));
  }

  @Override
  public void enableFeatureFlag(
      EnableFeatureFlagRequest request, StreamObserver<WriteResult> client) {
    change(
        client,
        request.getRequestId(),
        order -> features.enable(order, request.getName(), request.getOptIn()));
  }

  @Override
  public void declareFeatureFlag(
      DeclareFeatureFlagRequest request, StreamObserver<WriteResult> client) {
    change(
        client,
        request.getRequestId(),
        order ->
            features.declare(
                order,
                request.getName(),
                request.getStability().isEmpty()
                    ? Stability.STABLE
                    : Words.parse(Stability.class, "stability", request.getStability()),
                request.getDependsOnList(),
                request.getDescription()));
  }

  @Override
  public void listDeprecatedFeatures(
      ListDeprecatedFeaturesRequest request,
      StreamObserver<ListDeprecatedFeaturesResponse> client) {
    if (request.getUsedOnly()) {
      calls.answer(client, call -> access.usage(call, request.getLocal()), FeatureEndpoint::used);
    } else {
      calls.answer(
          client,
          call -> access.read(call, request.getLocal()),
          registry ->
              ListDeprecatedFeaturesResponse.newBuilder()
                  .addAllFeatures(
                      registry.deprecated().stream()
                          .map(feature -> deprecated(feature, List.of()))
                          .toList())
                  .build());
    }
  }

  @Override
  public void deprecateFeature(
      DeprecateFeatureRequest request, StreamObserver<WriteResult> client) {
    change(
        client,
        request.getRequestId(),
        order ->
            features.deprecate(
                order,
                request.getName(),
                request.getPhase().isEmpty()
                    ? null
                    : Words.parse(DeprecationPhase.class, "phase", request.getPhase()),
                request.getMessage()));
  }

  @Override
  public void overrideDeprecatedFeature(
      OverrideDeprecatedFeatureRequest request, StreamObserver<WriteResult> client) {
    change(
        client,
        request.getRequestId(),
        order -> features.override(order, request.getName(), request.getPermitted()));
  }

  @Override
  public void getUpgradeFacts(GetUpgradeFactsRequest request, StreamObserver<UpgradeFacts> client) {
    calls.answer(
        client,
        call -> access.usage(call, false),
        usage -> {
          UpgradeFacts.Builder facts =
              UpgradeFacts.newBuilder()
                  .setMachineVersion(usage.machineVersion())
                  .addAllNeeded(usage.needed())
                  .addAllSupported(usage.supportedByAll())
                  .addAllWarnings(usage.warnings());
          usage
              .users()
              .forEach(
                  (id, users) ->
                      facts
                          .addUsesBuilder()
                          .setId(id)
                          .addAllUsedBy(users)
                          .setPermittedByOverride(usage.isPermittedByOverride(id)));
          return facts.build();
        });
  }

  private void change(
      StreamObserver<WriteResult> client,
      String requestId,
      Function<Features.Order, CompletableFuture<Features.Result>> operation) {
    calls.write(client, requestId, call -> access.change(call, operation));
  }

  private static FeatureFlags flags(Registry registry, Set<String> names) {
    FeatureFlags.Builder flags = FeatureFlags.newBuilder();
    for (FeatureStatus flag : registry.flags()) {
      if (names.isEmpty() || names.contains(flag.name())) {
        FeatureFlag.Builder message =
            flags
                .addFlagsBuilder()
                .setName(flag.name())
                .setState(Words.of(flag.state()))
                .setStability(Words.of(flag.stability()))
                .setRequireLevel(Words.of(flag.requireLevel()))
                .setProvidedBy(flag.provider())
                .setDescription(flag.description())
                .setDocUrl(flag.docUrl())
                .addAllDependsOn(flag.dependencyNames());
        Optional.ofNullable(flag.verdict())
            .map(FeatureEndpoint::deprecation)
            .ifPresent(message::setDeprecation);
      }
    }
    return flags.build();
  }

  private static ListDeprecatedFeaturesResponse used(Features.Usage usage) {
    ListDeprecatedFeaturesResponse.Builder response =
        ListDeprecatedFeaturesResponse.newBuilder().addAllWarnings(usage.warnings());
    for (FeatureStatus feature : usage.registry().deprecated()) {
      List<String> users = usage.users().get(feature.id());
      if (users != null) {
        response.addFeatures(deprecated(feature, users));
      }
    }
    return response.build();
  }

  private static DeprecatedFeature deprecated(FeatureStatus feature, List<String> users) {
    return DeprecatedFeature.newBuilder()
        .setName(feature.name())
        .setDeprecation(deprecation(requireNonNull(feature.verdict())))
        .setProvidedBy(feature.provider())
        .setDescription(feature.description())
        .setDocUrl(feature.docUrl())
        .addAllUsedBy(users)
        .build();
  }

  private static Deprecation deprecation(Verdict verdict) {
    return Deprecation.newBuilder()
        .setPhase(Words.of(verdict.phase()))
        .setPermitted(verdict.permitted())
        .setDecidedBy(Words.of(verdict.ground()))
        .setMessage(verdict.message())
        .build();
  }

  private final class Updates implements Outflow.Source<FeatureFlags> {
    private final Caller caller;
    private final Set<String> names;
    private final Runnable stopWatching;
    private @Nullable FeatureFlags sent;

    Updates(Caller caller, Set<String> names, Outflow<FeatureFlags> outflow) {
      this.caller = caller;
      this.names = names;
      this.stopWatching = features.board().watch(outflow::wake);
    }

    @Override
    public @Nullable FeatureFlags poll() {
      logins.guard(caller).require(Tag.MANAGEMENT);
      FeatureFlags now = flags(features.board().registry(), names);
      if (now.equals(sent)) {
        return null;
      }
      sent = now;
      return now;
    }

    @Override
    public void close() {
      stopWatching.run();
    }
  }
}
