package dev.warren.internal.admin;

import dev.warren.admin.v1.AccessServiceGrpc;
import dev.warren.admin.v1.ClearAuthCacheRequest;
import dev.warren.admin.v1.ClearAuthCacheResponse;
import dev.warren.admin.v1.ExplainAccessRequest;
import dev.warren.admin.v1.ExplainAccessResponse;
import dev.warren.auth.Access;
import dev.warren.auth.Credentials;
import dev.warren.internal.auth.Decision;
import dev.warren.internal.broker.Explanations;
import dev.warren.internal.broker.traffic.AuthCaches;
import dev.warren.internal.common.UserText;
import dev.warren.model.Destination;
import io.grpc.stub.StreamObserver;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.util.Objects;

/** Serves access.proto. */
final class AccessEndpoint extends AccessServiceGrpc.AccessServiceImplBase {
  private final Calls calls;
  private final Explanations explanations;
  private final AuthCaches caches;

  AccessEndpoint(Calls calls, Explanations explanations, AuthCaches caches) {
    this.calls = calls;
    this.explanations = explanations;
    this.caches = caches;
  }

  @Override
  public void explainAccess(
      ExplainAccessRequest request, StreamObserver<ExplainAccessResponse> client) {
    calls.answer(
        client,
        call -> explanations.explain(call, () -> wishOf(request)),
        AccessEndpoint::response);
  }

  private static Explanations.Wish wishOf(ExplainAccessRequest request) {
    InetAddress address =
        NetUtil.createInetAddressFromIpAddressString(
            request.getAddress().isEmpty() ? "127.0.0.1" : request.getAddress());
    if (address == null) {
      throw Statuses.invalid(UserText.quote(request.getAddress()) + " is not an IP address");
    }
    Destination resource =
        request.hasQueue()
            ? Destination.queue(request.getQueue())
            : request.hasExchange() ? Destination.exchange(request.getExchange()) : null;
    Access access =
        switch (request.getPermission()) {
          case PERMISSION_CONFIGURE -> Access.CONFIGURE;
          case PERMISSION_WRITE -> Access.WRITE;
          case PERMISSION_READ -> Access.READ;
          case PERMISSION_UNSPECIFIED, UNRECOGNIZED -> null;
        };
    if ((resource == null) != (access == null)
        || (!request.hasVhost() && (resource != null || request.hasRoutingKey()))) {
      throw Statuses.invalid("a resource, a permission and a vhost go together");
    }
    return new Explanations.Wish(
        request.hasPassword()
            ? Credentials.of(request.getUser(), request.getPassword())
            : Credentials.vouchedFor(request.getUser()),
        address,
        FromApi.ifSet(request.hasVhost(), request.getVhost()),
        resource,
        Objects.requireNonNullElse(access, Access.READ),
        FromApi.ifSet(request.hasRoutingKey(), request.getRoutingKey()));
  }

  private static ExplainAccessResponse response(Explanations.Outcome outcome) {
    var response =
        ExplainAccessResponse.newBuilder()
            .setAllowed(outcome.allowed())
            .setUser(outcome.user())
            .addAllTags(outcome.tags());
    for (Explanations.Step step : outcome.steps()) {
      Decision decision = step.decision();
      response
          .addStepsBuilder()
          .setSubject(step.subject())
          .setBackend(decision.backend())
          .setResult(decision.failed() ? "failed" : decision.isAllowed() ? "allowed" : "denied")
          .setReason(decision.reason());
    }
    return response.build();
  }

  @Override
  public void clearAuthCache(
      ClearAuthCacheRequest request, StreamObserver<ClearAuthCacheResponse> client) {
    calls.answer(
        client,
        caches::clear,
        silent -> ClearAuthCacheResponse.newBuilder().addAllSilentNodes(silent).build());
  }
}
