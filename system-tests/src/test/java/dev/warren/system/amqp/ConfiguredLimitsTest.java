package dev.warren.system.amqp;

import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.ConnectionFactory;
import dev.warren.internal.queues.Allowance;
import dev.warren.testcluster.Builds;
import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.WarrenExtension;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The limits of a node's configuration, set low enough to reach. */
class ConfiguredLimitsTest {
  @RegisterExtension
  static final WarrenExtension WARREN =
      new WarrenExtension(
          TestCluster.builder()
              .nodes(1)
              .set("connection_max", "2")
              .set("channel_max_per_node", "3")
              .set("consumer_max_per_channel", "2")
              .set("initial_frame_max", "4096")
              .set("max_message_size", "1MiB"));

  private final List<RawClient> clients = new ArrayList<>();

  private RawClient socket() throws IOException {
    var factory = new ConnectionFactory();
    factory.setHost("127.0.0.1");
    factory.setPort(WARREN.cluster().node(1).amqpPort());
    var client = new RawClient(factory);
    clients.add(client);
    return client;
  }

  @AfterEach
  void hangUp() throws IOException {
    for (RawClient client : clients) {
      client.close();
    }
    var node = Builds.inside(WARREN.cluster().node(1));
    AmqpFixture.eventually().until(() -> node.messaging().clients().all().isEmpty());
  }

  /** An earlier test's socket may still be counted. */
  private RawClient open() {
    return AmqpFixture.eventually()
        .ignoreExceptions()
        .until(() -> socket().open(0), opened -> true);
  }

  @Test
  void aConnectionPastTheLimitIsClosedUntilAnotherEnds() throws IOException {
    RawClient first = open();
    open();
    assertThat(socket().readToEnd()).isEmpty();
    first.close();
    open().roundTrip();
  }

  @Test
  void channelsCountOverTheNode() throws IOException {
    open().sendChannelOpen(2).expect(Method.CHANNEL_OPEN_OK);
    open().sendChannelOpen(2).refusal().closesConnection(530, Method.CHANNEL_OPEN, "limit of (3)");
  }

  @Test
  void aConsumerPastTheLimit() throws IOException {
    RawClient client = open();
    client.method(1, Method.QUEUE_DECLARE.with().int16(0).shortString("").int8(4).int32(0)).read();
    Bytes consume =
        Method.BASIC_CONSUME.with().int16(0).shortString("").shortString("").int8(0).int32(0);
    client.method(1, consume).expect(Method.BASIC_CONSUME_OK);
    client.method(1, consume).expect(Method.BASIC_CONSUME_OK);
    client
        .method(1, consume)
        .refusal()
        .closesConnection(530, Method.BASIC_CONSUME, "maximum (2) of consumers");
  }

  /** A client that has sent one byte more of a frame than any connection may hold. */
  private RawClient inTheMiddleOfAFrame() throws IOException {
    RawClient client =
        AmqpFixture.eventually().ignoreExceptions().until(() -> socket().logIn(), loggedIn -> true);
    client.tuneOk(1, 128 << 10, 0).sendOpen().expect(Method.CONNECTION_OPEN_OK);
    Bytes head = new Bytes().int8(RawClient.METHOD).int16(1).int32(100_000);
    return client.write(head.raw(new byte[(32 << 10) + 1 - head.size()]));
  }

  @Test
  void partialFramesHaveAShareOfTheHeapAndGiveItBack() throws IOException {
    Allowance share = Builds.inside(WARREN.cluster().node(1)).messaging().shares().unfinished();
    RawClient first = inTheMiddleOfAFrame();
    AmqpFixture.eventually().until(() -> share.usedBytes() > 0);

    long rest = share.freeBytes();
    share.add(rest);
    try {
      inTheMiddleOfAFrame()
          .refusal()
          .closesConnection(506, Method.NONE, "no memory for more unfinished frames");
      open().roundTrip();
    } finally {
      share.add(-rest);
    }
    first.close();
    AmqpFixture.eventually().until(() -> share.usedBytes() == 0);
  }

  @Test
  void aFrameBeforeTheLoginHasALimitOfItsOwn() throws IOException {
    AmqpFixture.eventually()
        .ignoreExceptions()
        .until(() -> socket().greet(), greeted -> true)
        .write(new Bytes().int8(RawClient.METHOD).int16(0).int32(4097))
        .refusal()
        .closesConnection(501, Method.NONE, "limit of 4096");
  }
}
