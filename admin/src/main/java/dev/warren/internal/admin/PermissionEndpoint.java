package dev.warren.internal.admin;

import static dev.warren.internal.admin.FromApi.ifSet;

import dev.warren.admin.v1.ClearPermissionRequest;
import dev.warren.admin.v1.ClearTopicPermissionsRequest;
import dev.warren.admin.v1.ListPermissionsRequest;
import dev.warren.admin.v1.ListPermissionsResponse;
import dev.warren.admin.v1.ListTopicPermissionsResponse;
import dev.warren.admin.v1.PermissionServiceGrpc;
import dev.warren.admin.v1.SetPermissionRequest;
import dev.warren.admin.v1.SetTopicPermissionRequest;
import dev.warren.admin.v1.WriteResult;
import dev.warren.internal.broker.Permissions;
import io.grpc.stub.StreamObserver;
import org.jspecify.annotations.Nullable;

/** Serves permissions.proto. */
final class PermissionEndpoint extends PermissionServiceGrpc.PermissionServiceImplBase {
  private final Calls calls;
  private final Permissions permissions;

  PermissionEndpoint(Calls calls, Permissions permissions) {
    this.calls = calls;
    this.permissions = permissions;
  }

  @Override
  public void setPermission(SetPermissionRequest request, StreamObserver<WriteResult> client) {
    calls.write(
        client,
        request.getRequestId(),
        call -> permissions.set(call, FromApi.permission(request.getPermission())));
  }

  @Override
  public void clearPermission(ClearPermissionRequest request, StreamObserver<WriteResult> client) {
    calls.write(
        client,
        request.getRequestId(),
        call -> permissions.clear(call, request.getVhost(), request.getUser()));
  }

  @Override
  public void listPermissions(
      ListPermissionsRequest request, StreamObserver<ListPermissionsResponse> client) {
    calls.list(
        client,
        request.getOptions(),
        (call, page) -> permissions.list(call, vhost(request), user(request), page),
        ToApi::permission,
        (page, items) ->
            ListPermissionsResponse.newBuilder().setPage(page).addAllPermissions(items).build());
  }

  @Override
  public void setTopicPermission(
      SetTopicPermissionRequest request, StreamObserver<WriteResult> client) {
    calls.write(
        client,
        request.getRequestId(),
        call -> permissions.setTopic(call, FromApi.topicPermission(request.getPermission())));
  }

  @Override
  public void clearTopicPermissions(
      ClearTopicPermissionsRequest request, StreamObserver<WriteResult> client) {
    String exchange = ifSet(request.hasExchange(), request.getExchange());
    calls.write(
        client,
        request.getRequestId(),
        call -> permissions.clearTopic(call, request.getVhost(), request.getUser(), exchange));
  }

  @Override
  public void listTopicPermissions(
      ListPermissionsRequest request, StreamObserver<ListTopicPermissionsResponse> client) {
    calls.list(
        client,
        request.getOptions(),
        (call, page) -> permissions.listTopic(call, vhost(request), user(request), page),
        ToApi::topicPermission,
        (page, items) ->
            ListTopicPermissionsResponse.newBuilder()
                .setPage(page)
                .addAllPermissions(items)
                .build());
  }

  private static @Nullable String vhost(ListPermissionsRequest request) {
    return ifSet(request.hasVhost(), request.getVhost());
  }

  private static @Nullable String user(ListPermissionsRequest request) {
    return ifSet(request.hasUser(), request.getUser());
  }
}
