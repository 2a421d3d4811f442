package dev.warren.internal.link;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.MessageLite;
import com.google.protobuf.Parser;
import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.HostPort;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Requests and answers between nodes, over one connection for each direction, dialled when needed.
 * Futures complete on the link's thread, which owns all the connections and must not be blocked.
 */
public final class ClusterLink implements AutoCloseable {
  public static final int DEFAULT_PORT = 25672;
  public static final int PAYLOAD_BYTES_MAX = 8 << 20;

  // What one service may have unanswered at one peer.
  static final int REQUESTS_MAX = 65_536;
  static final int REQUEST_BYTES_MAX = 64 << 20;

  private static final Logger LOG = LoggerFactory.getLogger(ClusterLink.class);
  private static final Duration REDIAL_DELAY = Duration.ofMillis(100);
  private static final Duration IDLE_MAX = Duration.ofMinutes(1);
  private static final Duration REFUSAL_LOG_INTERVAL = Duration.ofSeconds(30);
  private static final int ADDRESSES_MAX = 4096;

  /** The answer to a {@link #probe}. */
  public record Answer(Peer peer, ByteString reply) {}

  private final LinkSettings settings;
  private final Sockets sockets;
  private final PipeSockets pipes;
  private volatile Peer self;
  private volatile @Nullable Peer formerPeer;
  private final List<BiConsumer<NodeId, String>> disconnectListeners = new CopyOnWriteArrayList<>();
  private final Counter sentBytes;
  private final Counter dials;
  private final Map<Integer, Handler> handlers = new ConcurrentHashMap<>();
  private final Map<NodeId, HostPort> recordedAddresses = new ConcurrentHashMap<>();
  private final Map<NodeId, HostPort> greetedAddresses = new LinkedHashMap<>();
  private final Map<NodeId, DialledConnection> connections = new HashMap<>();
  private final Set<DialledConnection> probes = new HashSet<>();
  private Deadline nextRefusalLog = Deadline.after(Duration.ZERO);
  private boolean closed;

  /** Starts listening. */
  @SuppressWarnings("FutureReturnValueIgnored") // The sweep ends with the thread.
  public ClusterLink(NodeId id, LinkSettings settings, MeterRegistry meters) {
    this.settings = settings;
    sentBytes =
        Counter.builder("warren.link.requests.sent")
            .baseUnit("bytes")
            .description("Bytes of requests sent to other nodes")
            .register(meters);
    dials =
        Counter.builder("warren.link.dials")
            .description("Attempts to connect to other nodes")
            .register(meters);
    pipes = new PipeSockets(settings, this::self);
    sockets = new Sockets(id.name(), settings, pipes);
    int port;
    try {
      port = sockets.bind(this::accept);
    } catch (RuntimeException e) {
      sockets.close();
      throw e;
    }
    HostPort advertised = settings.advertised();
    self =
        new Peer(id, advertised.port() == 0 ? new HostPort(advertised.host(), port) : advertised);
    recordedAddresses.put(id, self.address());
    sockets.accept();
    sockets
        .loop()
        .scheduleWithFixedDelay(
            this::closeIdle, IDLE_MAX.toMillis(), IDLE_MAX.toMillis(), TimeUnit.MILLISECONDS);
  }

  public Peer self() {
    return self;
  }

  /**
   * Takes a new incarnation, and closes every connection that was made under the old one. Blocks.
   */
  public void become(NodeId id) {
    sockets
        .loop()
        .submit(
            () -> {
              self = new Peer(id, self.address());
              recordedAddresses.put(id, self.address());
              endDialled("this node has been reset");
              connections.clear();
              formerPeer = null;
              sockets.closeAccepted();
              pipes.closeAll(false);
            })
        .awaitUninterruptibly();
  }

  /** The last peer that dialled this node's name and wanted another incarnation. */
  public @Nullable Peer formerPeer() {
    return formerPeer;
  }

  /** The listener hears, on the link's thread, why an open connection to a peer has ended. */
  public void onDisconnected(BiConsumer<NodeId, String> listener) {
    disconnectListeners.add(listener);
  }

  public void serve(Service service, Handler handler) {
    handlers.put(service.wireId, handler);
  }

  /** Accepts pipes for a service. All services' pipes run on the threads that were given last. */
  public void servePipes(Service service, EventLoopGroup threads, Pipe.Acceptor acceptor) {
    pipes.serve(service, threads, acceptor);
  }

  /** Dials a pipe to exactly that incarnation of a node. */
  public void openPipe(NodeId target, Service service, EventLoop thread, Pipe.Listener listener) {
    var connection =
        PipeConnection.dialling(self, settings.silenceTimeout(), target, service, listener);
    Futures.onEnd(
        this.<HostPort>onLoop(ByteString.EMPTY, address -> address.complete(addressOf(target)))
            .thenCompose(sockets::resolve)
            .whenCompleteAsync(
                (address, failure) -> {
                  if (failure != null) {
                    connection.end(Futures.describe(failure));
                  } else if (address.isUnresolved()) {
                    connection.end("the host name is unknown");
                  } else {
                    pipes.connect(address, thread, connection);
                  }
                },
                thread),
        dialled -> {},
        told -> {});
  }

  /** Notes a peer's recorded address. What the peer itself says on connecting takes precedence. */
  public void remember(Peer peer) {
    recordedAddresses.put(peer.id(), peer.address());
  }

  /**
   * Sends a request to exactly that incarnation of a node. Fails with the {@link WarrenException}
   * of its handler, or with a {@link LinkException}.
   */
  public CompletableFuture<ByteString> request(
      NodeId target, Service service, ByteString request, Duration timeout) {
    return onLoop(request, reply -> connectionTo(target).request(service, request, timeout, reply));
  }

  /** As the other form, for protobuf messages. */
  public <T> CompletableFuture<T> request(
      NodeId target, Service service, MessageLite request, Parser<T> replies, Duration timeout) {
    return request(target, service, request.toByteString(), timeout)
        .thenApply(reply -> parse(replies, reply));
  }

  /** Reads a peer's reply. */
  public static <T> T parse(Parser<T> parser, ByteString reply) {
    try {
      return parser.parseFrom(reply);
    } catch (InvalidProtocolBufferException e) {
      throw LinkException.unanswered("a peer's reply is unreadable: " + e.getMessage());
    }
  }

  /** Sends a request to whichever node listens at an address, on a connection of its own. */
  public CompletableFuture<Answer> probe(
      HostPort address, Service service, ByteString request, Duration timeout) {
    return onLoop(
        request,
        answer -> {
          DialledConnection connection = dial(null, address);
          probes.add(connection);
          var reply = new CompletableFuture<ByteString>();
          connection.request(service, request, timeout, reply);
          Runnable hangUp =
              () -> {
                probes.remove(connection);
                connection.end("the probe is over");
              };
          Futures.onEnd(
              reply.thenCombine(
                  reply.thenCompose(unused -> connection.greeted()),
                  (bytes, peer) -> new Answer(peer, bytes)),
              result -> {
                hangUp.run();
                answer.complete(result);
              },
              failure -> {
                hangUp.run();
                answer.completeExceptionally(failure);
              });
        });
  }

  private <T> CompletableFuture<T> onLoop(
      ByteString request, Consumer<CompletableFuture<T>> action) {
    if (request.size() > PAYLOAD_BYTES_MAX) {
      return CompletableFuture.failedFuture(
          LinkException.notSent(
              "a request of "
                  + request.size()
                  + " bytes is past the link's limit of "
                  + PAYLOAD_BYTES_MAX));
    }
    sentBytes.increment(request.size());
    var result = new CompletableFuture<T>();
    try {
      sockets
          .loop()
          .execute(
              () -> {
                try {
                  if (closed) {
                    throw stopping();
                  }
                  action.accept(result);
                } catch (LinkException e) {
                  result.completeExceptionally(e);
                }
              });
    } catch (RejectedExecutionException e) {
      result.completeExceptionally(stopping());
    }
    return result;
  }

  private DialledConnection connectionTo(NodeId target) {
    DialledConnection connection = connections.get(target);
    if (connection == null
        || (connection.hasEnded() && connection.idleTime().compareTo(REDIAL_DELAY) >= 0)) {
      connection = dial(target, addressOf(target));
      connections.put(target, connection);
      Futures.onEnd(
          connection.lost(),
          reason -> {
            if (!closed) {
              disconnectListeners.forEach(listener -> listener.accept(target, reason));
            }
          },
          never -> {});
    }
    return connection;
  }

  private HostPort addressOf(NodeId target) {
    HostPort address = settings.peerAddresses().get(target.name());
    if (address == null) {
      address = greetedAddresses.get(target);
    }
    if (address == null) {
      address = recordedAddresses.get(target);
    }
    if (address == null) {
      throw LinkException.notSent("the address of " + target.name() + " is not known");
    }
    return address;
  }

  private DialledConnection dial(@Nullable NodeId wanted, HostPort address) {
    dials.increment();
    var connection =
        new DialledConnection(self, wanted, address, settings.silenceTimeout(), sockets.loop());
    Futures.onEnd(connection.greeted(), this::onGreeted, unreachable -> {});
    sockets.dial(address, connection);
    return connection;
  }

  private Connection accept() {
    return new AcceptedConnection(
        self,
        settings.silenceTimeout(),
        handlers::get,
        this::onGreeted,
        caller -> formerPeer = caller,
        this::onRefused);
  }

  private void onGreeted(Peer peer) {
    greetedAddresses.remove(peer.id());
    greetedAddresses.put(peer.id(), peer.address());
    if (greetedAddresses.size() > ADDRESSES_MAX) {
      greetedAddresses.remove(greetedAddresses.keySet().iterator().next());
    }
    // The peer is back, so the next request need not wait to redial.
    connections.computeIfPresent(
        peer.id(), (id, connection) -> connection.hasEnded() ? null : connection);
  }

  private void onRefused(String account) {
    if (nextRefusalLog.hasPassed()) {
      nextRefusalLog = Deadline.after(REFUSAL_LOG_INTERVAL);
      LOG.warn("{}", account);
    }
  }

  private void closeIdle() {
    connections
        .values()
        .removeIf(
            connection -> {
              boolean idle = !connection.isBusy() && connection.idleTime().compareTo(IDLE_MAX) > 0;
              if (idle) {
                connection.end("the connection was idle");
              }
              return idle;
            });
  }

  private void endDialled(String reason) {
    Stream.concat(connections.values().stream(), probes.stream())
        .toList()
        .forEach(connection -> connection.end(reason));
  }

  private static LinkException stopping() {
    return LinkException.notSent("this node is stopping");
  }

  @Override
  public void close() {
    if (sockets.loop().isShuttingDown()) {
      return;
    }
    sockets
        .loop()
        .submit(
            () -> {
              closed = true;
              pipes.closeAll(true);
              endDialled("this node is stopping");
            })
        .awaitUninterruptibly();
    sockets.close();
  }
}
