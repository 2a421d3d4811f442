package dev.warren.internal.cli.client;

import dev.warren.internal.adminapi.AdminHeaders;
import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.common.Threads;
import dev.warren.internal.common.UserText;
import dev.warren.internal.tls.Tls;
import dev.warren.internal.tls.TlsSettings;
import dev.warren.model.WarrenException;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ChannelCredentials;
import io.grpc.ClientCall;
import io.grpc.ClientInterceptor;
import io.grpc.ClientInterceptors;
import io.grpc.ClientStreamTracer;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.netty.GrpcSslContexts;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.NettySslContextChannelCredentials;
import io.grpc.stub.MetadataUtils;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.ssl.SslProvider;
import io.netty.util.internal.logging.InternalLoggerFactory;
import io.netty.util.internal.logging.JdkLoggerFactory;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.logging.LogManager;
import org.jspecify.annotations.Nullable;

/** The connection to one node. */
final class Transport implements AutoCloseable {
  /** A page or a part of a stream is about 1 MiB, but holds at least one item of any size. */
  private static final int RESPONSE_BYTES_MAX = 256 << 20;

  /** So that a watch or an import notices a node that has vanished without closing the socket. */
  private static final int KEEP_ALIVE_SECONDS = 20;

  private static final int QUIET_MILLIS = 200;

  private final InetSocketAddress address;
  private final boolean showsCertificate;
  private final @Nullable Duration timeout;
  private final EventLoopGroup network;
  private final ManagedChannel channel;
  private volatile boolean sentCredentials;

  Transport(HostPort node, @Nullable Duration timeout, @Nullable TlsSettings tls) {
    ChannelCredentials security = tls == null ? InsecureChannelCredentials.create() : secured(tls);
    this.timeout = timeout;
    showsCertificate = tls != null && tls.certificate() != null;
    address = node.resolve();
    if (address.isUnresolved()) {
      throw new CliException(
          ExitCode.UNAVAILABLE,
          "the host " + UserText.quote(node.host()) + " is unknown",
          "-n takes the address of a node's admin API, such as 127.0.0.1:15682.");
    }
    // The channel gets the resolved address, since that is the one a token's proof is tied to.
    network = new MultiThreadIoEventLoopGroup(1, Threads.named("cli"), NioIoHandler.newFactory());
    channel =
        NettyChannelBuilder.forAddress(address, security)
            .eventLoopGroup(network)
            .channelFactory(NioSocketChannel::new, InetSocketAddress.class)
            .withOption(ChannelOption.ALLOCATOR, new UnpooledByteBufAllocator(false))
            .directExecutor()
            .disableRetry()
            .keepAliveTime(KEEP_ALIVE_SECONDS, TimeUnit.SECONDS)
            .maxInboundMessageSize(RESPONSE_BYTES_MAX)
            .build();
  }

  private static ChannelCredentials secured(TlsSettings tls) {
    try {
      return NettySslContextChannelCredentials.create(
          Tls.build(GrpcSslContexts.configure(new Tls(tls).client(), SslProvider.JDK)));
    } catch (WarrenException e) {
      String reason = Futures.describe(e);
      throw new CliException(
          ExitCode.BAD_DATA,
          reason,
          reason.contains("password") ? "WARREN_TLS_PASSWORD decrypts the key." : "");
    }
  }

  /** Keeps Netty from starting Logback, which is slow to, and gRPC from logging amid the output. */
  static void silenceLibraries() {
    InternalLoggerFactory.setDefaultFactory(JdkLoggerFactory.INSTANCE);
    LogManager.getLogManager().reset();
  }

  InetSocketAddress address() {
    return address;
  }

  /** Whether any call that could change something has left this process. */
  boolean hasSentCredentials() {
    return sentCredentials;
  }

  Channel channel(@Nullable String authorization) {
    Metadata headers = new Metadata();
    if (authorization != null) {
      headers.put(AdminHeaders.AUTHORIZATION, authorization);
    }
    return ClientInterceptors.intercept(
        channel, new Defaults(), MetadataUtils.newAttachHeadersInterceptor(headers));
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The thread is a daemon, so nothing waits for it.
  public void close() {
    channel.shutdownNow();
    network.shutdownGracefully(QUIET_MILLIS, 10 * QUIET_MILLIS, TimeUnit.MILLISECONDS);
  }

  private final class Defaults extends ClientStreamTracer.Factory implements ClientInterceptor {
    @Override
    public <Q, R> ClientCall<Q, R> interceptCall(
        MethodDescriptor<Q, R> method, CallOptions given, Channel next) {
      CallOptions options = given.withStreamTracerFactory(this);
      return next.newCall(method, timeout == null ? options : options.withDeadlineAfter(timeout));
    }

    @Override
    public ClientStreamTracer newClientStreamTracer(
        ClientStreamTracer.StreamInfo info, Metadata headers) {
      boolean authorized = showsCertificate || headers.containsKey(AdminHeaders.AUTHORIZATION);
      return new ClientStreamTracer() {
        @Override
        public void outboundHeaders() {
          if (authorized) {
            sentCredentials = true;
          }
        }
      };
    }
  }
}
