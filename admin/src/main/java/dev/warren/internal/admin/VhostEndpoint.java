package dev.warren.internal.admin;

import dev.warren.admin.v1.DeleteVhostRequest;
import dev.warren.admin.v1.ListVhostsRequest;
import dev.warren.admin.v1.ListVhostsResponse;
import dev.warren.admin.v1.PutVhostRequest;
import dev.warren.admin.v1.VhostServiceGrpc;
import dev.warren.admin.v1.WriteResult;
import dev.warren.internal.broker.Vhosts;
import io.grpc.stub.StreamObserver;

/** Serves vhosts.proto. */
final class VhostEndpoint extends VhostServiceGrpc.VhostServiceImplBase {
  private final Calls calls;
  private final Vhosts vhosts;

  VhostEndpoint(Calls calls, Vhosts vhosts) {
    this.calls = calls;
    this.vhosts = vhosts;
  }

  @Override
  public void addVhost(PutVhostRequest request, StreamObserver<WriteResult> client) {
    calls.write(
        client, request.getRequestId(), call -> vhosts.put(call, FromApi.vhostEdit(request)));
  }

  @Override
  public void updateVhost(PutVhostRequest request, StreamObserver<WriteResult> client) {
    calls.write(
        client, request.getRequestId(), call -> vhosts.update(call, FromApi.vhostEdit(request)));
  }

  @Override
  public void deleteVhost(DeleteVhostRequest request, StreamObserver<WriteResult> client) {
    calls.write(client, request.getRequestId(), call -> vhosts.delete(call, request.getName()));
  }

  @Override
  public void listVhosts(ListVhostsRequest request, StreamObserver<ListVhostsResponse> client) {
    calls.list(
        client,
        request.getOptions(),
        vhosts::list,
        ToApi::vhost,
        (page, items) -> ListVhostsResponse.newBuilder().setPage(page).addAllVhosts(items).build());
  }
}
