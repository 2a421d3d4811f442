package dev.warren.internal.admin;

import dev.warren.admin.v1.AddUserRequest;
import dev.warren.admin.v1.AuthenticateUserRequest;
import dev.warren.admin.v1.AuthenticateUserResponse;
import dev.warren.admin.v1.DeleteUserRequest;
import dev.warren.admin.v1.GetUserRequest;
import dev.warren.admin.v1.ListUsersRequest;
import dev.warren.admin.v1.ListUsersResponse;
import dev.warren.admin.v1.SetPasswordRequest;
import dev.warren.admin.v1.SetUserTagsRequest;
import dev.warren.admin.v1.User;
import dev.warren.admin.v1.UserServiceGrpc;
import dev.warren.admin.v1.WriteResult;
import dev.warren.internal.broker.Users;
import io.grpc.stub.StreamObserver;

/** Serves users.proto. */
final class UserEndpoint extends UserServiceGrpc.UserServiceImplBase {
  private final Calls calls;
  private final Users users;

  UserEndpoint(Calls calls, Users users) {
    this.calls = calls;
    this.users = users;
  }

  @Override
  public void addUser(AddUserRequest request, StreamObserver<WriteResult> client) {
    var password = FromApi.password(request.getPassword());
    calls.write(
        client,
        request.getRequestId(),
        call -> users.add(call, request.getName(), password, request.getTagsList()));
  }

  @Override
  public void deleteUser(DeleteUserRequest request, StreamObserver<WriteResult> client) {
    calls.write(client, request.getRequestId(), call -> users.delete(call, request.getName()));
  }

  @Override
  public void setPassword(SetPasswordRequest request, StreamObserver<WriteResult> client) {
    var password = FromApi.password(request.getPassword());
    calls.write(
        client,
        request.getRequestId(),
        call -> users.setPassword(call, request.getName(), password));
  }

  @Override
  public void setUserTags(SetUserTagsRequest request, StreamObserver<WriteResult> client) {
    calls.write(
        client,
        request.getRequestId(),
        call -> users.setTags(call, request.getName(), request.getTagsList()));
  }

  @Override
  public void getUser(GetUserRequest request, StreamObserver<User> client) {
    calls.answer(
        client, call -> users.get(call, request.getName(), request.getLocal()), ToApi::user);
  }

  @Override
  public void listUsers(ListUsersRequest request, StreamObserver<ListUsersResponse> client) {
    calls.list(
        client,
        request.getOptions(),
        users::list,
        ToApi::user,
        (page, items) -> ListUsersResponse.newBuilder().setPage(page).addAllUsers(items).build());
  }

  @Override
  public void authenticateUser(
      AuthenticateUserRequest request, StreamObserver<AuthenticateUserResponse> client) {
    calls.answer(
        client,
        call -> users.checkPassword(call, request.getName(), request.getPassword()),
        accepted -> AuthenticateUserResponse.newBuilder().setAccepted(accepted).build());
  }
}
