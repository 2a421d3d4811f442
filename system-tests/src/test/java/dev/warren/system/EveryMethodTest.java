package dev.warren.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.warren.internal.adminapi.AdminHeaders;
import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import dev.warren.types.v1.Fields;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientInterceptors;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServiceDescriptor;
import io.grpc.Status;
import io.grpc.reflection.v1.ServerReflectionGrpc;
import io.grpc.reflection.v1.ServerReflectionRequest;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.MetadataUtils;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Calls each method that the server has as every user who lacks just what it needs. */
class EveryMethodTest {
  private static final String ALL = ".*";
  private static final String NONE = "^$";

  /** A method that is not here fails the test, so that a new one cannot be forgotten. */
  private static final Map<String, String> METHODS_BY_NEED =
      Map.of(
          "nothing",
          "LocateToken",
          "management",
          "ListVhosts ListVhostLimits ListExchanges ListQueues ListBindings GetReplicas Route Watch ListConnections ListChannels ListConsumers ListUnroutable ListFeatureFlags WatchFeatureFlags ListDeprecatedFeatures",
          "monitoring",
          "GetClusterStatus GetNodeStatus ListMetrics ListCriticalQueues GetUpgradeFacts",
          "policymaker",
          "SetPolicy ClearPolicy ListPolicies SetParameter ClearParameter ListParameters SetGlobalParameter ClearGlobalParameter ListGlobalParameters",
          "configure",
          "DeclareExchange DeleteExchange DeclareQueue DeleteQueue",
          "write",
          "Publish",
          "read",
          "GetMessages PurgeQueue",
          "write read",
          "Bind Unbind",
          "administrator",
          """
          AddVhost UpdateVhost DeleteVhost AddUser DeleteUser SetPassword SetUserTags GetUser ListUsers AuthenticateUser
          SetPermission ClearPermission ListPermissions SetTopicPermission ClearTopicPermissions ListTopicPermissions
          SetVhostLimits ClearVhostLimits SetUserLimits ClearUserLimits ListUserLimits ImportDefinitions ExportDefinitions
          EnableFeatureFlag DeclareFeatureFlag DeprecateFeature OverrideDeprecatedFeature JoinCluster ForgetMember Reset
          TransferLeadership Drain Revive SetAlarmLimits ChangeReplica ChangeReplicas CloseConnections ExplainAccess
          ClearAuthCache SetLogLevel""");

  @Test
  void noMethodServesAUserWhoLacksItsTagOrPermission() throws Exception {
    try (TestCluster cluster = TestCluster.builder().nodes(1).start()) {
      TestNode node = cluster.node(1);
      addUser(node, "untagged", ALL, ALL, ALL);
      addUser(node, "not monitoring", ALL, ALL, ALL, "policymaker");
      addUser(node, "not policymaker", ALL, ALL, ALL, "monitoring");
      addUser(
          node, "not administrator", ALL, ALL, ALL, "monitoring", "policymaker", "impersonator");
      addUser(node, "not configure", NONE, ALL, ALL, "administrator");
      addUser(node, "not write", ALL, NONE, ALL, "administrator");
      addUser(node, "not read", ALL, ALL, NONE, "administrator");
      addUser(node, "outsider", ALL, ALL, ALL, "policymaker");
      Cli.run(node, "clear_permissions", "outsider");
      Cli.run(node, "declare_queue", "x");
      Cli.run(node, "declare_exchange", "x", "--type", "direct");

      Map<String, String> needs = new HashMap<>();
      METHODS_BY_NEED.forEach(
          (need, names) ->
              Stream.of(names.split("\\s+", -1)).forEach(name -> needs.put(name, need)));
      List<MethodDescriptor<?, ?>> methods = methodsOf(node);
      assertThat(methods.stream().map(MethodDescriptor::getBareMethodName))
          .containsExactlyInAnyOrderElementsOf(needs.keySet());
      ManagedChannel channel =
          Grpc.newChannelBuilder(node.adminAddress(), InsecureChannelCredentials.create()).build();
      try {
        assertThat(
                methods.stream()
                    .flatMap(
                        method ->
                            tryAsOthers(channel, method, needs.get(method.getBareMethodName()))
                                .stream()))
            .isEmpty();
      } finally {
        channel.shutdownNow();
      }
    }
  }

  /** Of the services that the node itself lists. */
  private static List<MethodDescriptor<?, ?>> methodsOf(TestNode node) throws Exception {
    var call = ServerReflectionGrpc.newBlockingV2Stub(node.admin()).serverReflectionInfo();
    call.write(ServerReflectionRequest.newBuilder().setListServices("").build());
    List<MethodDescriptor<?, ?>> methods = new ArrayList<>();
    for (var service : call.read().getListServicesResponse().getServiceList()) {
      if (!service.getName().startsWith("grpc.")) {
        methods.addAll(
            ((ServiceDescriptor)
                    Class.forName("dev." + service.getName() + "Grpc")
                        .getMethod("getServiceDescriptor")
                        .invoke(null))
                .getMethods());
      }
    }
    call.halfClose();
    return methods;
  }

  private static Channel as(String user, Channel channel) {
    var headers = new Metadata();
    headers.put(
        AdminHeaders.AUTHORIZATION,
        AdminHeaders.BASIC
            + Base64.getEncoder().encodeToString((user + ":secret").getBytes(UTF_8)));
    return ClientInterceptors.intercept(
        channel, MetadataUtils.newAttachHeadersInterceptor(headers));
  }

  private static void addUser(
      TestNode node, String name, String configure, String write, String read, String... tags) {
    Cli.run(node, "add_user", name, "secret");
    Cli.run(
        node,
        Stream.concat(Stream.of("set_user_tags", name), Stream.of(tags)).toArray(String[]::new));
    Cli.run(node, "set_permissions", name, configure, write, read);
  }

  /** Gives each answer that is not a denial. */
  @SuppressWarnings("unchecked") // Every request is a protobuf message.
  private static <Q, R> List<String> tryAsOthers(
      Channel channel, MethodDescriptor<Q, R> method, String need) {
    if (need.equals("nothing")) {
      return List.of();
    }
    var prototype =
        (Message)
            ((MethodDescriptor.PrototypeMarshaller<Q>) method.getRequestMarshaller())
                .getMessagePrototype();
    Message request = plausible(prototype.newBuilderForType());
    List<String> users = new ArrayList<>(List.of("untagged"));
    Stream.of(need.split(" ", -1))
        .filter(each -> !each.equals("management"))
        .forEach(each -> users.add("not " + each));
    if (request.toString().contains("vhost: ")) {
      users.add("outsider");
    }
    var streaming =
        method.toBuilder().setType(MethodDescriptor.MethodType.SERVER_STREAMING).build();
    List<String> wrong = new ArrayList<>();
    for (String user : users) {
      Throwable failure =
          catchThrowableOfType(
              Exception.class,
              () ->
                  ClientCalls.blockingServerStreamingCall(
                          as(user, channel), streaming, CallOptions.DEFAULT, (Q) request)
                      .next());
      if (failure == null
          || Status.fromThrowable(failure).getCode() != Status.Code.PERMISSION_DENIED) {
        wrong.add(method.getBareMethodName() + " as " + user + ": " + failure);
      }
    }
    return wrong;
  }

  /** One that is well-formed, so that it is not refused for that first. */
  private static Message plausible(Message.Builder request) {
    for (FieldDescriptor field : request.getDescriptorForType().getFields()) {
      if (field.isRepeated()
          || (field.getRealContainingOneof() != null
              && request.hasOneof(field.getRealContainingOneof()))) {
        continue;
      }
      Object value =
          switch (field.getJavaType()) {
            case STRING ->
                field.getName().matches("vhost|owner")
                    ? "/"
                    : field.getName().equals("type")
                        ? "direct"
                        : field.getName().equals("source_type") ? null : "x";
            case INT -> 1;
            case LONG -> 1L;
            case DOUBLE -> 1.0;
            case ENUM -> field.getEnumType().getValues().get(1);
            case MESSAGE ->
                field.getName().equals("options")
                    ? null
                    : field.getName().equals("value")
                        ? Fields.Value.newBuilder().setText("x").build()
                        : plausible(request.newBuilderForField(field));
            default -> null;
          };
      if (value != null) {
        request.setField(field, value);
      }
    }
    return request.build();
  }
}
