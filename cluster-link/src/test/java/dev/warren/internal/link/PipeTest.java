package dev.warren.internal.link;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.warren.internal.common.HostPort;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PipeTest {
  private static final ByteString NONSENSE = ByteString.copyFromUtf8("nonsense");

  private final EventLoopGroup threads =
      new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
  private final BlockingQueue<End> accepted = new LinkedBlockingQueue<>();
  private final List<ClusterLink> links = new ArrayList<>();
  @TempDir Path folder;

  private final class End implements Pipe.Listener {
    final CompletableFuture<Pipe> opened = new CompletableFuture<>();
    final CompletableFuture<String> closed = new CompletableFuture<>();
    final BlockingQueue<ByteString> received = new LinkedBlockingQueue<>();

    volatile Runnable whenWritable = () -> {};

    void send(ByteString message) {
      Pipe pipe = opened.join();
      threads.execute(() -> pipe.send(message));
    }

    @Override
    public void onOpen(Pipe pipe) {
      opened.complete(pipe);
    }

    @Override
    public void onMessage(ByteString message) throws InvalidProtocolBufferException {
      if (message.equals(NONSENSE)) {
        throw new InvalidProtocolBufferException("that is nonsense");
      }
      received.add(message);
    }

    @Override
    public void onWritable() {
      whenWritable.run();
    }

    @Override
    public void onClosed(String reason) {
      closed.complete(reason);
    }
  }

  private ClusterLink link(String name, LinkTls tls) {
    HostPort any = new HostPort("127.0.0.1", 0);
    var link =
        new ClusterLink(
            NodeId.fresh(name),
            new LinkSettings(any, any, Map.of(), Duration.ofSeconds(20), tls),
            new SimpleMeterRegistry());
    links.add(link);
    return link;
  }

  private ClusterLink server(LinkTls tls) {
    ClusterLink link = link("b", tls);
    link.servePipes(
        Service.QUEUES,
        threads,
        (peer, thread) -> {
          var end = new End();
          accepted.add(end);
          return end;
        });
    return link;
  }

  private End dial(Peer target, Service service, LinkTls tls) {
    return dial(link("a", tls), target, service);
  }

  private End dial(ClusterLink link, Peer target, Service service) {
    link.remember(target);
    var end = new End();
    link.openPipe(target.id(), service, threads.next(), end);
    return end;
  }

  /** An identity that trusts only itself. */
  private LinkTls tls(String name) throws Exception {
    Path store = folder.resolve(name + ".p12");
    Process keytool =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
                "-genkeypair",
                "-keyalg",
                "EC",
                "-alias",
                name,
                "-dname",
                "CN=" + name,
                "-storepass",
                "secret",
                "-keystore",
                store.toString())
            .start();
    assertThat(keytool.waitFor()).isZero();
    var keys = KeyStore.getInstance(store.toFile(), "secret".toCharArray());
    Path certificate = pem(name, "CERTIFICATE", keys.getCertificate(name).getEncoded());
    return new LinkTls(
        certificate,
        certificate,
        pem(name, "PRIVATE KEY", keys.getKey(name, "secret".toCharArray()).getEncoded()));
  }

  private Path pem(String name, String kind, byte[] bytes) throws IOException {
    return Files.writeString(
        folder.resolve(name + " " + kind),
        "-----BEGIN %s-----%n%s%n-----END %s-----%n"
            .formatted(kind, Base64.getMimeEncoder().encodeToString(bytes), kind));
  }

  @AfterEach
  void closeAll() {
    links.forEach(ClusterLink::close);
    threads.shutdownGracefully(0, 5, TimeUnit.SECONDS).syncUninterruptibly();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void messagesOfAnyLengthArriveWholeAndInOrder(boolean secure) throws Exception {
    LinkTls tls = secure ? tls("ours") : null;
    End near = dial(server(tls).self(), Service.QUEUES, tls);
    End far = accepted.take();
    var random = new Random(1);
    List<ByteString> messages = new ArrayList<>();
    for (int length : new int[] {0, 1, 2 << 20, 7, (2 << 20) + 1, 5 << 20, 0}) {
      byte[] bytes = new byte[length];
      random.nextBytes(bytes);
      messages.add(ByteString.copyFrom(bytes));
    }
    messages.forEach(near::send);
    messages.forEach(far::send);
    for (ByteString message : messages) {
      assertThat(far.received.take().equals(message)).isTrue();
      assertThat(near.received.take().equals(message)).isTrue();
    }
  }

  @Test
  void aMessageThatIsSentAsRoomComesDoesNotCutIntoALongOne() throws InterruptedException {
    End near = dial(server(null).self(), Service.QUEUES, null);
    End far = accepted.take();
    Pipe pipe = near.opened.join();
    ByteString message = ByteString.copyFrom(new byte[(2 << 20) + 1]);
    for (int round = 0; round < 20; round++) {
      near.whenWritable =
          () -> {
            near.whenWritable = () -> {};
            pipe.send(ByteString.copyFromUtf8("next"));
          };
      near.send(message);
      assertThat(far.received.take().size()).isEqualTo(message.size());
      assertThat(far.received.take().toStringUtf8()).isEqualTo("next");
    }
  }

  @Test
  void aStrangerAndAPeerWithoutTlsAreRefused() throws Exception {
    Peer target = server(tls("ours")).self();
    for (End end :
        List.of(dial(target, Service.QUEUES, tls("theirs")), dial(target, Service.QUEUES, null))) {
      assertThat(end.closed.join()).isNotEmpty();
      assertThat(end.opened).isNotDone();
    }
    assertThat(accepted).isEmpty();
  }

  @Test
  void aPipeThatCannotOpenIsToldWhy() {
    ClusterLink server = server(null);
    assertThat(dial(server.self(), Service.ALARMS, null).closed.join())
        .contains("not ready for that pipe");
    assertThat(dial(link("c", null).self(), Service.QUEUES, null).closed.join()).isNotEmpty();
    links.remove(server);
    server.close();
    assertThat(dial(server.self(), Service.QUEUES, null).closed.join()).contains("refused");
    assertThat(accepted).isEmpty();
  }

  @Test
  void aPipePastTheLimitOfEitherNodeIsToldSoUntilAnotherEnds() {
    Peer target = server(null).self();
    ClusterLink busy = link("a", null);
    List<Pipe> open = new ArrayList<>();
    while (open.size() < 1024) {
      open.add(dial(busy, target, Service.QUEUES).opened.orTimeout(20, TimeUnit.SECONDS).join());
    }
    assertThat(dial(busy, target, Service.QUEUES).closed.join())
        .isEqualTo("a has 1024 pipes already");
    assertThat(dial(target, Service.QUEUES, null).closed.join())
        .isEqualTo("b has 1024 pipes already");
    assertThat(accepted).hasSize(1024);

    threads.execute(() -> open.get(0).close("enough"));
    accepted.remove().closed.join();
    assertThat(dial(busy, target, Service.QUEUES).opened).succeedsWithin(Duration.ofSeconds(20));
  }

  @Test
  void bothEndsHearOfAClose() throws InterruptedException {
    End near = dial(server(null).self(), Service.QUEUES, null);
    Pipe pipe = near.opened.join();
    threads.execute(() -> pipe.close("enough"));
    assertThat(near.closed.join()).isEqualTo("enough");
    assertThat(accepted.take().closed.join()).isEqualTo("the peer closed the connection");
  }

  @Test
  void aMessageThatCannotBeReadEndsThatPipeAlone() throws InterruptedException {
    Peer target = server(null).self();
    End bystander = dial(target, Service.QUEUES, null);
    End bystanderFar = accepted.take();
    End near = dial(target, Service.QUEUES, null);
    End far = accepted.take();
    near.send(NONSENSE);
    near.send(ByteString.EMPTY);
    assertThat(far.closed.join()).contains("that is nonsense");
    assertThat(near.closed.join()).isNotEmpty();
    assertThat(far.received).isEmpty();
    bystander.send(ByteString.EMPTY);
    assertThat(bystanderFar.received.take()).isEmpty();
  }

  @Test
  void aResetEndsPipesAndRefusesThoseMeantForTheFormerNode() {
    ClusterLink server = server(null);
    Peer former = server.self();
    End before = dial(former, Service.QUEUES, null);
    before.opened.join();
    server.become(NodeId.fresh("b"));
    assertThat(before.closed.join()).isNotEmpty();
    assertThat(dial(former, Service.QUEUES, null).closed.join())
        .contains("b has lost or reset its data");
    assertThat(dial(server.self(), Service.QUEUES, null).opened.join()).isNotNull();
  }

  @Test
  void aClosedLinkSendsNothingByAPipeThatHasYetToClose() throws Exception {
    ClusterLink server = server(null);
    End client = dial(server.self(), Service.QUEUES, null);
    client.opened.join();
    End served = accepted.take();
    var linkClosed = new CompletableFuture<Void>();
    threads.execute(linkClosed::join);
    served.send(ByteString.copyFromUtf8("last words"));

    server.close();
    linkClosed.complete(null);

    assertThat(client.closed.join()).isNotEmpty();
    assertThat(client.received).isEmpty();
  }
}
