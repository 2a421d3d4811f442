package dev.warren.internal.admin;

import dev.warren.internal.common.UserText;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import io.grpc.ServerServiceDefinition;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.stub.StreamObserver;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** gRPC's standard health service. A check asks the node there and then, never a cached answer. */
final class HealthEndpoint extends HealthGrpc.HealthImplBase {
  /** Healthy whenever the node answers, so that one waiting for a majority is not restarted. */
  private static final String LIVENESS = "liveness";

  private static final int SERVICE_CHARS_MAX = 255;

  private final Calls calls;
  private final BooleanSupplier isServing;
  private final Set<String> services = ConcurrentHashMap.newKeySet();
  private final Set<Outflow<?>> watchers = ConcurrentHashMap.newKeySet();

  HealthEndpoint(Calls calls, BooleanSupplier isServing) {
    this.calls = calls;
    this.isServing = isServing;
  }

  /** Each of these has the health of the node, as has the empty name. */
  void reportOn(List<ServerServiceDefinition> definitions) {
    definitions.forEach(service -> services.add(service.getServiceDescriptor().getName()));
  }

  /** A lease runs out with no event to tell of it, so watchers have to look now and then. */
  void wakeWatchers() {
    watchers.forEach(Outflow::wake);
  }

  @Override
  public void check(HealthCheckRequest request, StreamObserver<HealthCheckResponse> client) {
    Calls.reply(
        client,
        () -> {
          ServingStatus status = statusOf(request.getService());
          if (status == ServingStatus.SERVICE_UNKNOWN) {
            throw new WarrenException(
                ErrorCode.NOT_FOUND, "there is no service " + UserText.quote(request.getService()));
          }
          return CompletableFuture.completedFuture(response(status));
        });
  }

  @Override
  public void watch(HealthCheckRequest request, StreamObserver<HealthCheckResponse> client) {
    // Anyone may call this, so the stream must not keep a large request alive.
    String service =
        request
            .getService()
            .substring(0, Math.min(request.getService().length(), SERVICE_CHARS_MAX));
    Outflow<HealthCheckResponse> outflow = calls.watch(client);
    watchers.add(outflow);
    outflow.start(
        new Outflow.Source<>() {
          private ServingStatus sent = ServingStatus.UNKNOWN;

          @Override
          public @Nullable HealthCheckResponse poll() {
            ServingStatus earlier = sent;
            sent = statusOf(service);
            return sent == earlier ? null : response(sent);
          }

          @Override
          public void close() {
            watchers.remove(outflow);
          }
        });
  }

  private ServingStatus statusOf(String service) {
    if (service.equals(LIVENESS)) {
      return ServingStatus.SERVING;
    }
    if (!service.isEmpty() && !services.contains(service)) {
      return ServingStatus.SERVICE_UNKNOWN;
    }
    return isServing.getAsBoolean() ? ServingStatus.SERVING : ServingStatus.NOT_SERVING;
  }

  private static HealthCheckResponse response(ServingStatus status) {
    return HealthCheckResponse.newBuilder().setStatus(status).build();
  }
}
