package dev.warren.internal.admin;

import dev.warren.admin.v1.ClearGlobalParameterRequest;
import dev.warren.admin.v1.ClearParameterRequest;
import dev.warren.admin.v1.ListGlobalParametersRequest;
import dev.warren.admin.v1.ListGlobalParametersResponse;
import dev.warren.admin.v1.ListParametersRequest;
import dev.warren.admin.v1.ListParametersResponse;
import dev.warren.admin.v1.ParameterServiceGrpc;
import dev.warren.admin.v1.SetGlobalParameterRequest;
import dev.warren.admin.v1.SetParameterRequest;
import dev.warren.admin.v1.WriteResult;
import dev.warren.internal.broker.Parameters;
import io.grpc.stub.StreamObserver;

/** Serves parameters.proto. */
final class ParameterEndpoint extends ParameterServiceGrpc.ParameterServiceImplBase {
  private final Calls calls;
  private final Parameters parameters;

  ParameterEndpoint(Calls calls, Parameters parameters) {
    this.calls = calls;
    this.parameters = parameters;
  }

  @Override
  public void setParameter(SetParameterRequest request, StreamObserver<WriteResult> client) {
    calls.write(
        client,
        request.getRequestId(),
        call -> parameters.set(call, FromApi.parameter(request.getParameter())));
  }

  @Override
  public void clearParameter(ClearParameterRequest request, StreamObserver<WriteResult> client) {
    calls.write(
        client,
        request.getRequestId(),
        call ->
            parameters.clear(call, request.getVhost(), request.getComponent(), request.getName()));
  }

  @Override
  public void listParameters(
      ListParametersRequest request, StreamObserver<ListParametersResponse> client) {
    String vhost = FromApi.ifSet(request.hasVhost(), request.getVhost());
    calls.list(
        client,
        request.getOptions(),
        (call, page) -> parameters.list(call, vhost, page),
        ToApi::parameter,
        (page, items) ->
            ListParametersResponse.newBuilder().setPage(page).addAllParameters(items).build());
  }

  @Override
  public void setGlobalParameter(
      SetGlobalParameterRequest request, StreamObserver<WriteResult> client) {
    calls.write(
        client,
        request.getRequestId(),
        call -> parameters.setGlobal(call, FromApi.globalParameter(request.getParameter())));
  }

  @Override
  public void clearGlobalParameter(
      ClearGlobalParameterRequest request, StreamObserver<WriteResult> client) {
    calls.write(
        client, request.getRequestId(), call -> parameters.clearGlobal(call, request.getName()));
  }

  @Override
  public void listGlobalParameters(
      ListGlobalParametersRequest request, StreamObserver<ListGlobalParametersResponse> client) {
    calls.list(
        client,
        request.getOptions(),
        parameters::listGlobal,
        ToApi::globalParameter,
        (page, items) ->
            ListGlobalParametersResponse.newBuilder()
                .setPage(page)
                .addAllParameters(items)
                .build());
  }
}
