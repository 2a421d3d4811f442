package dev.warren.system.amqp;

import dev.warren.admin.v1.AddUserRequest;
import dev.warren.admin.v1.ClearPolicyRequest;
import dev.warren.admin.v1.DeleteUserRequest;
import dev.warren.admin.v1.DeleteVhostRequest;
import dev.warren.admin.v1.LimitServiceGrpc;
import dev.warren.admin.v1.Limits;
import dev.warren.admin.v1.ListLimitsRequest;
import dev.warren.admin.v1.Password;
import dev.warren.admin.v1.Permission;
import dev.warren.admin.v1.PermissionServiceGrpc;
import dev.warren.admin.v1.Policy;
import dev.warren.admin.v1.PolicyServiceGrpc;
import dev.warren.admin.v1.PutVhostRequest;
import dev.warren.admin.v1.SetLimitsRequest;
import dev.warren.admin.v1.SetPermissionRequest;
import dev.warren.admin.v1.SetPolicyRequest;
import dev.warren.admin.v1.SetTopicPermissionRequest;
import dev.warren.admin.v1.TopicPermission;
import dev.warren.admin.v1.UserServiceGrpc;
import dev.warren.admin.v1.VhostServiceGrpc;
import dev.warren.testcluster.TestCluster;
import dev.warren.types.v1.Fields;
import io.grpc.Channel;
import java.net.URI;
import java.util.Map;

/** Three Warren nodes in this JVM, administered through gRPC. */
final class WarrenBroker implements Broker {
  private final TestCluster cluster =
      TestCluster.builder()
          .nodes(3)
          .set("handshake_timeout", "3000")
          .set("messaging.threads", "2")
          .start();
  private final Channel admin = cluster.node(1).admin();

  @Override
  public URI uri(int node) {
    return URI.create(cluster.node(node).amqpUri());
  }

  @Override
  public void addVhost(String vhost) {
    VhostServiceGrpc.newBlockingStub(admin)
        .addVhost(PutVhostRequest.newBuilder().setName(vhost).build());
  }

  @Override
  public void deleteVhost(String vhost) {
    VhostServiceGrpc.newBlockingStub(admin)
        .deleteVhost(DeleteVhostRequest.newBuilder().setName(vhost).build());
  }

  @Override
  public void addUser(String user, String password) {
    UserServiceGrpc.newBlockingStub(admin)
        .addUser(
            AddUserRequest.newBuilder()
                .setName(user)
                .setPassword(Password.newBuilder().setPlain(password))
                .build());
  }

  @Override
  public void deleteUser(String user) {
    UserServiceGrpc.newBlockingStub(admin)
        .deleteUser(DeleteUserRequest.newBuilder().setName(user).build());
  }

  @Override
  public void setPermissions(
      String vhost, String user, String configure, String write, String read) {
    var permission =
        Permission.newBuilder()
            .setVhost(vhost)
            .setUser(user)
            .setConfigure(configure)
            .setWrite(write)
            .setRead(read);
    PermissionServiceGrpc.newBlockingStub(admin)
        .setPermission(SetPermissionRequest.newBuilder().setPermission(permission).build());
  }

  @Override
  public void setTopicPermissions(
      String vhost, String user, String exchange, String write, String read) {
    var permission =
        TopicPermission.newBuilder()
            .setVhost(vhost)
            .setUser(user)
            .setExchange(exchange)
            .setWrite(write)
            .setRead(read);
    PermissionServiceGrpc.newBlockingStub(admin)
        .setTopicPermission(
            SetTopicPermissionRequest.newBuilder().setPermission(permission).build());
  }

  @Override
  public void setPolicy(String vhost, PolicySpec spec) {
    var policy =
        Policy.newBuilder()
            .setVhost(vhost)
            .setName(spec.name())
            .setOperator(spec.operator())
            .setPattern(spec.pattern())
            .setApplyTo(spec.applyTo())
            .setPriority(spec.priority())
            .setDefinition(table(spec.definition()));
    PolicyServiceGrpc.newBlockingStub(admin)
        .setPolicy(SetPolicyRequest.newBuilder().setPolicy(policy).build());
  }

  @Override
  public void clearPolicy(String vhost, PolicySpec spec) {
    PolicyServiceGrpc.newBlockingStub(admin)
        .clearPolicy(
            ClearPolicyRequest.newBuilder()
                .setVhost(vhost)
                .setName(spec.name())
                .setOperator(spec.operator())
                .build());
  }

  @Override
  public void setVhostLimit(String vhost, String limit, int value) {
    var service = LimitServiceGrpc.newBlockingStub(admin);
    // This call replaces all of the vhost's limits.
    SetLimitsRequest.Builder request = SetLimitsRequest.newBuilder();
    service
        .listVhostLimits(ListLimitsRequest.newBuilder().setOwner(vhost).build())
        .getLimitsList()
        .forEach(request::mergeLimits);
    service.setVhostLimits(request.mergeFrom(limits(vhost, limit, value)).build());
  }

  @Override
  public void setUserLimit(String user, String limit, int value) {
    LimitServiceGrpc.newBlockingStub(admin).setUserLimits(limits(user, limit, value));
  }

  private static SetLimitsRequest limits(String owner, String limit, int value) {
    return SetLimitsRequest.newBuilder()
        .setLimits(Limits.newBuilder().setOwner(owner).setValues(table(Map.of(limit, value))))
        .build();
  }

  private static Fields.Table table(Map<String, ?> values) {
    Fields.Table.Builder table = Fields.Table.newBuilder();
    values.forEach(
        (name, value) -> {
          var field = table.addFieldsBuilder().setName(name).getValueBuilder();
          if (value instanceof Integer number) {
            field.setInteger(number);
          } else {
            field.setText((String) value);
          }
        });
    return table.build();
  }

  @Override
  public void close() {
    cluster.close();
  }
}
