package dev.warren.internal.admin;

import static dev.warren.internal.admin.TestNode.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.warren.admin.v1.ClusterServiceGrpc;
import dev.warren.admin.v1.ClusterStatus;
import dev.warren.admin.v1.GetClusterStatusRequest;
import dev.warren.admin.v1.GetNodeStatusRequest;
import dev.warren.admin.v1.ListOptions;
import dev.warren.admin.v1.ListVhostsRequest;
import dev.warren.admin.v1.NodeServiceGrpc;
import dev.warren.admin.v1.NodeStatus;
import dev.warren.admin.v1.PutVhostRequest;
import dev.warren.admin.v1.VhostServiceGrpc;
import dev.warren.admin.v1.WatchRequest;
import dev.warren.admin.v1.WatchServiceGrpc;
import dev.warren.model.ErrorCode;
import io.grpc.Status.Code;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TroubleTest {
  @TempDir Path data;

  @Test
  void withoutAMajorityTheTokenGetsStatusAndLocalReadsAndAWriteIsRefusedInTime() {
    try (TestNode node = TestNode.withoutMajority(data)) {
      var local =
          ListVhostsRequest.newBuilder().setOptions(ListOptions.newBuilder().setLocal(true));
      var vhosts = VhostServiceGrpc.newBlockingStub(node.admin());
      ClusterStatus cluster =
          ClusterServiceGrpc.newBlockingStub(node.admin())
              .getClusterStatus(GetClusterStatusRequest.getDefaultInstance());
      NodeStatus status =
          NodeServiceGrpc.newBlockingStub(node.admin())
              .getNodeStatus(GetNodeStatusRequest.getDefaultInstance());

      assertThat(cluster.getLeader()).isEmpty();
      assertThat(cluster.getAnsweredBy().getServing()).isFalse();
      assertThat(status.getMember().getName()).isEqualTo("n1");
      assertThat(vhosts.listVhosts(local.build()).getPage().getIndex()).isZero();
      assertThat(
              HealthGrpc.newBlockingStub(node.anonymous)
                  .check(HealthCheckRequest.getDefaultInstance())
                  .getStatus())
          .isEqualTo(ServingStatus.NOT_SERVING);
      assertRefused(
          Code.UNAVAILABLE,
          ErrorCode.UNAVAILABLE,
          () ->
              vhosts
                  .withDeadlineAfter(Duration.ofSeconds(3))
                  .addVhost(PutVhostRequest.newBuilder().setName("v").build()));
    }
  }

  @Test
  void healthWatchersHearOfAChangeAndEveryWatchHearsOfTheStop() {
    try (TestNode node = TestNode.serving(data)) {
      var health =
          HealthGrpc.newBlockingStub(node.anonymous).watch(HealthCheckRequest.getDefaultInstance());
      var changes =
          WatchServiceGrpc.newBlockingStub(node.admin()).watch(WatchRequest.getDefaultInstance());
      assertThat(health.next().getStatus()).isEqualTo(ServingStatus.SERVING);
      assertThat(changes.next().getEndsEntry()).isTrue();

      node.membership.prepareToStop();
      assertThat(health.next().getStatus()).isEqualTo(ServingStatus.NOT_SERVING);
      node.server.close();

      assertRefused(Code.UNAVAILABLE, ErrorCode.UNAVAILABLE, health::next);
      assertThat(assertRefused(Code.UNAVAILABLE, ErrorCode.UNAVAILABLE, changes::next))
          .contains("stopping");
      await()
          .until(
              () ->
                  Thread.getAllStackTraces().keySet().stream()
                      .noneMatch(thread -> thread.getName().contains("-admin")));
    }
  }

  @Test
  void connectionsPastTheLimitAreClosedUntilOthersLeave() throws IOException {
    List<Socket> sockets = new ArrayList<>();
    try (TestNode node = TestNode.withoutMajority(data)) {
      for (int i = 0; i < ConnectionLimit.CONNECTIONS_MAX; i++) {
        assertThat(isGreeted(node, sockets)).isTrue();
      }
      assertThat(isGreeted(node, sockets)).isFalse();

      sockets.get(0).close();
      await().until(() -> isGreeted(node, sockets));
      closeAll(sockets);
    } finally {
      closeAll(sockets);
    }
  }

  /** An HTTP/2 server speaks first. */
  private static boolean isGreeted(TestNode node, List<Socket> sockets) throws IOException {
    Socket socket = new Socket(node.address().getAddress(), node.server.port());
    sockets.add(socket);
    return socket.getInputStream().read() >= 0;
  }

  private static void closeAll(List<Socket> sockets) throws IOException {
    for (Socket socket : sockets) {
      socket.close();
    }
  }
}
