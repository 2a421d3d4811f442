package dev.warren.internal.benchmarks.growth;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.ConnectionFactory;
import dev.warren.internal.benchmarks.harness.Clients;
import dev.warren.internal.benchmarks.harness.Receiver;
import dev.warren.internal.benchmarks.harness.Sender;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;

/** Connections that each have a channel, and then an exclusive queue with a consumer. */
final class ManyConnections {
  private static final int OPENERS = 16;

  private interface Step {
    void take(int connection) throws IOException, TimeoutException;
  }

  private final Trial trial;
  private final Channel[] channels;
  private final Receiver[] receivers;
  private final ConnectionFactory factory = new ConnectionFactory();

  // By default the client would take several threads for each connection.
  private final EventLoopGroup sockets =
      new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
  private final ScheduledExecutorService callbacks = Executors.newSingleThreadScheduledExecutor();
  private final ExecutorService openers = Executors.newFixedThreadPool(OPENERS);

  private ManyConnections(Trial trial) {
    this.trial = trial;
    channels = new Channel[trial.size];
    receivers = new Receiver[trial.size];
    URI address = URI.create(trial.target.uri(0));
    factory.setHost(address.getHost());
    factory.setPort(address.getPort());
    factory.setAutomaticRecoveryEnabled(false);
    factory.setSharedExecutor(callbacks);
    factory.setHeartbeatExecutor(callbacks);
    factory.setShutdownExecutor(callbacks);
    factory.netty().eventLoopGroup(sockets);
  }

  static void run(Trial trial) throws IOException, InterruptedException {
    var connections = new ManyConnections(trial);
    try {
      connections.measure();
    } finally {
      connections.sockets.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
      connections.openers.shutdownNow();
      connections.callbacks.shutdownNow();
    }
  }

  private void measure() throws IOException, InterruptedException {
    long empty = trial.liveHeapBytes();
    forEach(
        "Open a connection and a channel",
        n -> channels[n] = factory.newConnection().createChannel());
    long connected = trial.liveHeapBytes();
    trial.note("Heap for those, bytes", (double) (connected - empty) / trial.size);
    forEach(
        "Declare an exclusive queue and consume",
        n -> {
          channels[n].queueDeclare("q" + n, false, true, false, Map.of());
          receivers[n] = Receiver.on(channels[n], "q" + n, 0);
        });
    trial.note(
        "Further heap for those, bytes", (double) (trial.liveHeapBytes() - connected) / trial.size);
    trial.noteIdle();
    List<Sender.Address> all =
        IntStream.range(0, trial.size).mapToObj(n -> Sender.Address.ofQueue("q" + n)).toList();
    try (var clients = new Clients();
        var unused = new Sender(clients.channel(trial.target.uri(0)), all, 100, 500)) {
      trial.noteSteady("Deliver to each connection in turn", Trial.sumOf(List.of(receivers)));
    }
    trial.noteGet("A page of `/api/connections`", "/api/connections?page=1&page_size=100");
    trial.noteResident();
    forEach("Close a connection, and delete its queue", n -> channels[n].getConnection().close());
  }

  private void forEach(String what, Step step) throws IOException, InterruptedException {
    trial.noteEach(
        what,
        trial.size,
        () ->
            IntStream.range(0, trial.size)
                .mapToObj(n -> CompletableFuture.runAsync(() -> take(step, n), openers))
                .toList()
                .forEach(CompletableFuture::join));
  }

  private static void take(Step step, int connection) {
    try {
      step.take(connection);
    } catch (IOException | TimeoutException e) {
      throw new IllegalStateException("connection " + connection + " failed", e);
    }
  }
}
