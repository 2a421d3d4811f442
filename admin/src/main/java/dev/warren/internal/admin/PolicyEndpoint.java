package dev.warren.internal.admin;

import dev.warren.admin.v1.ClearPolicyRequest;
import dev.warren.admin.v1.ListPoliciesRequest;
import dev.warren.admin.v1.ListPoliciesResponse;
import dev.warren.admin.v1.PolicyServiceGrpc;
import dev.warren.admin.v1.SetPolicyRequest;
import dev.warren.admin.v1.WriteResult;
import dev.warren.internal.broker.Policies;
import io.grpc.stub.StreamObserver;

/** Serves policies.proto. */
final class PolicyEndpoint extends PolicyServiceGrpc.PolicyServiceImplBase {
  private final Calls calls;
  private final Policies policies;

  PolicyEndpoint(Calls calls, Policies policies) {
    this.calls = calls;
    this.policies = policies;
  }

  @Override
  public void setPolicy(SetPolicyRequest request, StreamObserver<WriteResult> client) {
    calls.write(
        client,
        request.getRequestId(),
        call -> policies.set(call, FromApi.policy(request.getPolicy())));
  }

  @Override
  public void clearPolicy(ClearPolicyRequest request, StreamObserver<WriteResult> client) {
    calls.write(
        client,
        request.getRequestId(),
        call -> policies.clear(call, request.getVhost(), request.getName(), request.getOperator()));
  }

  @Override
  public void listPolicies(
      ListPoliciesRequest request, StreamObserver<ListPoliciesResponse> client) {
    String vhost = FromApi.ifSet(request.hasVhost(), request.getVhost());
    calls.list(
        client,
        request.getOptions(),
        (call, page) -> policies.list(call, vhost, request.getOperator(), page),
        ToApi::policy,
        (page, items) ->
            ListPoliciesResponse.newBuilder().setPage(page).addAllPolicies(items).build());
  }
}
