package dev.warren.internal.admin;

import dev.warren.admin.v1.ClearLimitsRequest;
import dev.warren.admin.v1.LimitServiceGrpc;
import dev.warren.admin.v1.Limits;
import dev.warren.admin.v1.ListLimitsRequest;
import dev.warren.admin.v1.ListLimitsResponse;
import dev.warren.admin.v1.PageInfo;
import dev.warren.admin.v1.SetLimitsRequest;
import dev.warren.admin.v1.WriteResult;
import dev.warren.internal.broker.Call;
import dev.warren.internal.broker.Done;
import dev.warren.internal.broker.Users;
import dev.warren.internal.broker.Vhosts;
import dev.warren.internal.topology.FieldCodec;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import io.grpc.stub.StreamObserver;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Serves limits.proto. */
final class LimitEndpoint extends LimitServiceGrpc.LimitServiceImplBase {
  private static final FieldValue NO_LIMIT = FieldValue.of(-1);

  /** The shape of the broker's operation, for vhosts and users alike. */
  private interface Setter {
    CompletableFuture<Done> set(Call call, String owner, FieldTable limits, boolean replace);
  }

  private final Calls calls;
  private final Vhosts vhosts;
  private final Users users;

  LimitEndpoint(Calls calls, Vhosts vhosts, Users users) {
    this.calls = calls;
    this.vhosts = vhosts;
    this.users = users;
  }

  @Override
  public void setVhostLimits(SetLimitsRequest request, StreamObserver<WriteResult> client) {
    set(request, client, vhosts::setLimits, true);
  }

  @Override
  public void clearVhostLimits(ClearLimitsRequest request, StreamObserver<WriteResult> client) {
    clear(request, client, vhosts::setLimits);
  }

  @Override
  public void listVhostLimits(
      ListLimitsRequest request, StreamObserver<ListLimitsResponse> client) {
    calls.list(
        client,
        request.getOptions(),
        (call, page) -> vhosts.listLimited(call, owner(request), page),
        vhost -> ToApi.limits(vhost.name(), vhost.limits()),
        LimitEndpoint::response);
  }

  @Override
  public void setUserLimits(SetLimitsRequest request, StreamObserver<WriteResult> client) {
    set(request, client, users::setLimits, false);
  }

  @Override
  public void clearUserLimits(ClearLimitsRequest request, StreamObserver<WriteResult> client) {
    clear(request, client, users::setLimits);
  }

  @Override
  public void listUserLimits(ListLimitsRequest request, StreamObserver<ListLimitsResponse> client) {
    calls.list(
        client,
        request.getOptions(),
        (call, page) -> users.listLimited(call, owner(request), page),
        user -> ToApi.limits(user.name(), user.limits()),
        LimitEndpoint::response);
  }

  private void set(
      SetLimitsRequest request,
      StreamObserver<WriteResult> client,
      Setter setter,
      boolean replace) {
    Limits limits = request.getLimits();
    calls.write(
        client,
        request.getRequestId(),
        call ->
            setter.set(call, limits.getOwner(), FieldCodec.fromProto(limits.getValues()), replace));
  }

  private void clear(
      ClearLimitsRequest request, StreamObserver<WriteResult> client, Setter setter) {
    boolean all = !request.hasName();
    FieldTable limits = all ? FieldTable.EMPTY : FieldTable.of(request.getName(), NO_LIMIT);
    calls.write(
        client, request.getRequestId(), call -> setter.set(call, request.getOwner(), limits, all));
  }

  private static @Nullable String owner(ListLimitsRequest request) {
    return FromApi.ifSet(request.hasOwner(), request.getOwner());
  }

  private static ListLimitsResponse response(PageInfo page, List<Limits> items) {
    return ListLimitsResponse.newBuilder().setPage(page).addAllLimits(items).build();
  }
}
