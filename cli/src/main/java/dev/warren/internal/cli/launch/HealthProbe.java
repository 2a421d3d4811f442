package dev.warren.internal.cli.launch;

import dev.warren.admin.v1.ClusterServiceGrpc;
import dev.warren.admin.v1.GetClusterStatusRequest;
import dev.warren.admin.v1.Member;
import dev.warren.internal.adminapi.AdminHeaders;
import dev.warren.internal.adminapi.Token;
import dev.warren.internal.common.HostPort;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.StatusRuntimeException;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.stub.MetadataUtils;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** Asks a node's gRPC health service whether it serves. */
final class HealthProbe implements AutoCloseable {
  private static final Duration CALL_TIMEOUT = Duration.ofSeconds(2);

  private final ManagedChannel channel;

  HealthProbe(HostPort admin) {
    this.channel =
        NettyChannelBuilder.forAddress(admin.resolve(), InsecureChannelCredentials.create())
            .build();
  }

  boolean isServing() {
    try {
      return HealthGrpc.newBlockingStub(channel)
              .withDeadlineAfter(CALL_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
              .check(HealthCheckRequest.getDefaultInstance())
              .getStatus()
          == ServingStatus.SERVING;
    } catch (StatusRuntimeException notYet) {
      channel.resetConnectBackoff();
      return false;
    }
  }

  /** What the node says that it waits for. It asks with the token in the node's data folder. */
  Optional<String> obstacle(Path dataFolder) {
    try (InputStream file = Files.newInputStream(dataFolder.resolve(Token.FILE_NAME))) {
      return Token.read(file)
          .map(this::describeSelf)
          .map(self -> self.getDetail().isEmpty() ? self.getState() : self.getDetail());
    } catch (IOException | StatusRuntimeException stillStarting) {
      return Optional.empty();
    }
  }

  private Member describeSelf(Token token) {
    var headers = new Metadata();
    headers.put(AdminHeaders.AUTHORIZATION, AdminHeaders.BEARER + token.reveal());
    return ClusterServiceGrpc.newBlockingStub(channel)
        .withInterceptors(MetadataUtils.newAttachHeadersInterceptor(headers))
        .withDeadlineAfter(CALL_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
        .getClusterStatus(GetClusterStatusRequest.getDefaultInstance())
        .getAnsweredBy();
  }

  @Override
  public void close() {
    channel.shutdownNow();
  }
}
