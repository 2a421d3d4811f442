package dev.warren.internal.link;

import static dev.warren.internal.common.Futures.join;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.ByteString;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.proto.link.LinkProtos;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.embedded.EmbeddedChannel;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ClusterLinkTest {
  private static final Duration TIMEOUT = Duration.ofSeconds(30);
  private static final ByteString HELLO = ByteString.copyFromUtf8("hello");
  private static final Service SERVICE = Service.STORE_SUBMIT;

  private final List<AutoCloseable> opened = new ArrayList<>();
  private final ClusterLink a = link("a", LinkSettings.loopback());
  private final ClusterLink b = link("b", LinkSettings.loopback());

  private ClusterLink link(String name, LinkSettings settings) {
    ClusterLink link = new ClusterLink(NodeId.fresh(name), settings, new SimpleMeterRegistry());
    link.serve(SERVICE, (sender, request) -> CompletableFuture.completedFuture(request));
    opened.add(link);
    return link;
  }

  private static LinkSettings at(HostPort address, Duration silence) {
    return new LinkSettings(address, address, Map.of(), silence, null);
  }

  private WarrenException failureOf(CompletableFuture<?> call) {
    return catchThrowableOfType(WarrenException.class, () -> join(call));
  }

  private CompletableFuture<ByteString> askB(ByteString request) {
    return a.request(b.self().id(), SERVICE, request, TIMEOUT);
  }

  @BeforeEach
  void introduce() {
    a.remember(b.self());
  }

  @AfterEach
  void closeAll() throws Exception {
    for (AutoCloseable each : opened) {
      each.close();
    }
  }

  @Test
  void requestsArriveInOrderAndEachGetsItsOwnAnswer() {
    List<ByteString> arrived = new CopyOnWriteArrayList<>();
    b.serve(
        SERVICE,
        (sender, request) -> {
          arrived.add(request);
          return CompletableFuture.supplyAsync(() -> request);
        });
    List<ByteString> requests =
        IntStream.range(0, 500)
            .mapToObj(i -> ByteString.copyFromUtf8(Integer.toString(i).repeat(i * 20 + 1)))
            .toList();
    assertThat(requests.stream().map(this::askB).toList().stream().map(Futures::join))
        .containsExactlyElementsOf(requests);
    assertThat(arrived).isEqualTo(requests);
  }

  @Test
  void aHandlersRefusalKeepsItsCode() {
    b.serve(
        SERVICE,
        (sender, request) -> {
          throw new WarrenException(ErrorCode.NOT_FOUND, "not for " + sender.name());
        });
    assertThat(failureOf(askB(HELLO)))
        .hasMessage("not for a")
        .extracting(WarrenException::code)
        .isEqualTo(ErrorCode.NOT_FOUND);
  }

  @Test
  void aFailureSaysWhetherTheRequestWasSent() {
    var arrived = new CompletableFuture<Void>();
    var lost = new CompletableFuture<NodeId>();
    a.onDisconnected((peer, reason) -> lost.complete(peer));
    b.serve(
        SERVICE,
        (sender, request) -> {
          arrived.complete(null);
          return new CompletableFuture<>();
        });
    var pending = askB(HELLO);
    join(arrived);
    b.close();
    assertThat(failureOf(pending).code()).isEqualTo(ErrorCode.OUTCOME_UNKNOWN);
    assertThat(join(lost)).isEqualTo(b.self().id());
    assertThat(failureOf(askB(HELLO)).code()).isEqualTo(ErrorCode.UNAVAILABLE);
  }

  @Test
  void itReconnectsToAPeerThatReturns() {
    join(askB(HELLO));
    b.close();
    var again =
        new ClusterLink(b.self().id(), at(b.self().address(), TIMEOUT), new SimpleMeterRegistry());
    opened.add(again);
    again.serve(SERVICE, (sender, request) -> CompletableFuture.completedFuture(request));
    await().ignoreExceptions().until(() -> join(askB(HELLO)).equals(HELLO));
  }

  @Test
  void nothingMeantForAFormerIncarnationIsDelivered() {
    NodeId former = b.self().id();
    join(askB(HELLO));
    b.become(NodeId.fresh("b"));
    await()
        .untilAsserted(
            () ->
                assertThat(failureOf(a.request(former, SERVICE, HELLO, TIMEOUT)))
                    .hasMessageContaining("b has lost or reset its data"));
    assertThat(b.formerPeer()).isEqualTo(a.self());
    assertThat(join(a.probe(b.self().address(), SERVICE, HELLO, TIMEOUT)))
        .isEqualTo(new ClusterLink.Answer(b.self(), HELLO));
  }

  @Test
  void silenceEndsAConnection() throws IOException {
    try (ServerSocket mute = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      ClusterLink impatient = link("c", at(new HostPort("127.0.0.1", 0), Duration.ofMillis(200)));
      assertThat(
              failureOf(
                  impatient.probe(
                      new HostPort("127.0.0.1", mute.getLocalPort()), SERVICE, HELLO, TIMEOUT)))
          .hasMessageContaining("silent for 200 ms");
    }
  }

  @Test
  void oneServiceCannotUseUpAnothersBudget() {
    b.serve(SERVICE, (sender, request) -> new CompletableFuture<>());
    b.serve(Service.RAFT_APPEND, (sender, request) -> CompletableFuture.completedFuture(request));
    ByteString large = ByteString.copyFrom(new byte[ClusterLink.PAYLOAD_BYTES_MAX]);
    var waiting =
        IntStream.range(0, ClusterLink.REQUEST_BYTES_MAX / large.size())
            .mapToObj(i -> askB(large))
            .toList();
    assertThat(failureOf(askB(HELLO))).hasMessageContaining("too many requests");
    assertThat(join(a.request(b.self().id(), Service.RAFT_APPEND, HELLO, TIMEOUT)))
        .isEqualTo(HELLO);
    assertThat(waiting).noneMatch(CompletableFuture::isDone);
    assertThat(failureOf(askB(large.concat(HELLO)))).hasMessageContaining("past the link's limit");
  }

  @Test
  void nonsenseClosesOnlyItsOwnConnection() throws IOException {
    for (byte[] nonsense :
        List.of(
            "GET / HTTP/1.1\r\n\r\n".getBytes(UTF_8),
            new byte[18],
            frame(Frame.REQUEST, ByteString.EMPTY))) {
      try (Socket socket =
          new Socket(InetAddress.getLoopbackAddress(), b.self().address().port())) {
        socket.getOutputStream().write(nonsense);
        assertThat(socket.getInputStream().read()).isEqualTo(-1);
      }
    }
    assertThat(join(askB(HELLO))).isEqualTo(HELLO);
  }

  @Test
  void aPeerWithNoVersionInCommonIsToldSo() throws IOException {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), b.self().address().port())) {
      socket
          .getOutputStream()
          .write(
              frame(
                  Frame.HELLO,
                  Connection.helloFrom(a.self())
                      .setVersionMin(7)
                      .setVersionMax(8)
                      .build()
                      .toByteString()));
      var in = new DataInputStream(socket.getInputStream());
      int length = in.readInt();
      in.skipNBytes(10);
      assertThat(LinkProtos.Hello.parseFrom(in.readNBytes(length)).getRefusal())
          .isEqualTo("b speaks link versions 1 to 1, not 7 to 8");
    }
  }

  @Test
  void aTakenPortIsNamed() {
    assertThatThrownBy(() -> link("c", at(b.self().address(), TIMEOUT)))
        .hasMessageContaining("cannot listen on " + b.self().address());
  }

  private static byte[] frame(int kind, ByteString payload) {
    var channel = new EmbeddedChannel(new FrameCodec());
    channel.writeOutbound(Frame.control(kind, payload));
    return ByteBufUtil.getBytes(channel.readOutbound());
  }
}
