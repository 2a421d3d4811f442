package dev.warren.system.amqp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.ConnectionFactory;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HandshakeTest extends RawFixture {
  @ParameterizedTest
  @ValueSource(strings = {"GET / HT", "AMQP\0\0\12\0", "AMQP\1\1\0\12", "amqp\0\0\11\1"})
  void anUnknownProtocolHeaderIsAnsweredWithASupportedOne(String header) throws Exception {
    // Which one is open: RabbitMQ names AMQP 1.0.
    assertThat(socket().write(new Bytes().text(header)).readToEnd())
        .hasSize(8)
        .startsWith(bytes("AMQP"));
  }

  @Test
  void theHeaderOfAmqp09IsAccepted() throws Exception {
    ByteBuffer start =
        socket().write(new Bytes().text("AMQP\1\1\0\11")).expect(Method.CONNECTION_START);
    assertThat(start.getShort()).isEqualTo((short) 9);
  }

  @Test
  void amqplainTakesATableWithoutItsLength() throws Exception {
    RawClient client =
        socket().greet().startOk("AMQPLAIN", amqplain(vhost.factory(1).getPassword()));
    client.expect(Method.CONNECTION_TUNE);
    client.tuneOk(10, 8192, 0).sendOpen().expect(Method.CONNECTION_OPEN_OK);
  }

  @Test
  void amqplainChecksThePassword() throws Exception {
    socket()
        .greet()
        .startOk("AMQPLAIN", amqplain("wrong"))
        .refusal()
        .closesConnection(
            403, Method.NONE, "Login was refused using authentication mechanism AMQPLAIN");
  }

  private Bytes amqplain(String password) {
    return new Bytes()
        .field("LOGIN", 'S')
        .longString(vhost.factory(1).getUsername())
        .field("PASSWORD", 'S')
        .longString(password);
  }

  @Test
  void startOffersBothMechanisms() throws Exception {
    ByteBuffer start = socket().write(RawClient.protocolHeader()).expect(Method.CONNECTION_START);
    assertThat(start.getShort()).as("version 0-9").isEqualTo((short) 9);
    int propertiesSize = start.getInt();
    start.position(start.position() + propertiesSize);
    byte[] mechanisms = new byte[start.getInt()];
    start.get(mechanisms);
    assertThat(List.of(new String(mechanisms, UTF_8).split(" "))).contains("PLAIN", "AMQPLAIN");
  }

  /** RabbitMQ holds each of these sockets for three seconds, so they all wait together. */
  @Test
  void aBadHandshakeEndsInAClosedSocket() throws Exception {
    Map<String, RawClient> clients = new LinkedHashMap<>();
    clients.put("unknown mechanism", socket().greet().startOk("GUESS", new Bytes()));
    clients.put(
        "PLAIN without separators", socket().greet().startOk("PLAIN", new Bytes().text("guest")));
    clients.put("open before start-ok", socket().greet().sendOpen());
    clients.put("open before tune-ok", socket().logIn().sendOpen());
    clients.put("channel before open", socket().logIn().tuneOk(10, 8192, 0).sendChannelOpen(1));
    clients.put("frame_max below the minimum", socket().logIn().tuneOk(10, 4095, 0).sendOpen());
    clients.put("frame_max above the offer", socket().logIn().tuneOk(10, 131073, 0).sendOpen());
    clients.put("frame_max unlimited", socket().logIn().tuneOk(10, 0, 0).sendOpen());
    clients.put("channel_max above the offer", socket().logIn().tuneOk(2048, 8192, 0).sendOpen());
    clients.put("channel_max unlimited", socket().logIn().tuneOk(0, 8192, 0).sendOpen());
    clients.put(
        "a frame of 2 GB",
        socket().greet().write(new Bytes().int8(1).int16(0).int32(Integer.MAX_VALUE)));
    clients.forEach(RawFixture::assertEnds);
  }

  @Test
  void theSmallestFrameMaxIsAccepted() throws Exception {
    socket().logIn().tuneOk(1, 4096, 0).sendOpen().expect(Method.CONNECTION_OPEN_OK);
  }

  @Test
  void aStalledHandshakeIsDropped() throws Exception {
    List<RawClient> stalled =
        List.of(
            socket(), socket().write(new Bytes().text("AMQ")), socket().greet(), socket().logIn());
    for (RawClient client : stalled) {
      assertThat(client.readToEnd()).isEmpty();
    }
  }

  @Test
  void heartbeatsKeepAConnectionAndSilenceEndsIt() throws Exception {
    String queue = queue();
    send(queue, "held");
    ConnectionFactory beating = vhost.factory(1);
    beating.setRequestedHeartbeat(1);
    Channel idle = connect(beating).createChannel();
    RawClient silent = socket().open(1);
    silent.getProperties(queue);
    silent.read();

    assertThat(silent.read().type()).isEqualTo(RawClient.HEARTBEAT);
    silent.readToEnd();
    assertHolds(queue, "held*");
    roundTrip(idle);
  }

  @Test
  void closeIsAnsweredWithCloseOk() throws Exception {
    RawClient client = raw();
    client
        .method(0, Method.CONNECTION_CLOSE.with().int16(200).shortString("").int32(0))
        .expect(Method.CONNECTION_CLOSE_OK);
  }

  @Test
  void theSocketClosesAfterTheClientsCloseOk() throws Exception {
    RawClient client = raw().sendChannelOpen(1);
    client.refusal();
    client.method(1, RawClient.qos()).method(0, Method.CONNECTION_CLOSE_OK.with());
    assertThat(client.readToEnd()).isEmpty();
  }
}
