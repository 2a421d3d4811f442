package dev.warren.system.amqp;

import static dev.warren.system.amqp.Method.ACCESS_REQUEST;
import static dev.warren.system.amqp.Method.ACCESS_REQUEST_OK;
import static dev.warren.system.amqp.Method.BASIC_CANCEL;
import static dev.warren.system.amqp.Method.BASIC_CANCEL_OK;
import static dev.warren.system.amqp.Method.BASIC_CONSUME;
import static dev.warren.system.amqp.Method.BASIC_CONSUME_OK;
import static dev.warren.system.amqp.Method.BASIC_DELIVER;
import static dev.warren.system.amqp.Method.BASIC_QOS_OK;
import static dev.warren.system.amqp.Method.BASIC_RECOVER_ASYNC;
import static dev.warren.system.amqp.Method.CHANNEL_CLOSE;
import static dev.warren.system.amqp.Method.CHANNEL_CLOSE_OK;
import static dev.warren.system.amqp.Method.CHANNEL_FLOW;
import static dev.warren.system.amqp.Method.CHANNEL_FLOW_OK;
import static dev.warren.system.amqp.Method.CHANNEL_OPEN_OK;
import static dev.warren.system.amqp.Method.CONFIRM_SELECT;
import static dev.warren.system.amqp.Method.QUEUE_DECLARE;
import static dev.warren.system.amqp.Method.QUEUE_PURGE;
import static dev.warren.system.amqp.Method.TX_COMMIT;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

/** Valid input that the Java client cannot send, or whose answer it hides. */
class WireFormatTest extends RawFixture {
  /** Out of alphabetical order, and with values that a lossy decoder would change. */
  private static List<Bytes> everyFieldType() {
    return List.of(
        new Bytes().field("true", 't').int8(1),
        new Bytes().field("int8", 'b').int8(-2),
        new Bytes().field("uint8", 'B').int8(254),
        new Bytes().field("int16", 's').int16(-2),
        new Bytes().field("uint16", 'u').int16(65534),
        new Bytes().field("int32", 'I').int32(-2),
        new Bytes().field("uint32", 'i').int32(-2),
        new Bytes().field("int64", 'l').int64(1),
        new Bytes().field("float", 'f').int32(Float.floatToIntBits(0.1f)),
        new Bytes().field("double", 'd').int64(Double.doubleToLongBits(0.1)),
        new Bytes().field("decimal", 'D').int8(3).int32(1500),
        new Bytes().field("text", 'S').longString("zażółć"),
        new Bytes().field("not-utf8", 'S').sized(new Bytes().int8(0xFF).int8(0)),
        new Bytes().field("bytes", 'x').sized(new Bytes().int8(0xFF).int8(0)),
        new Bytes().field("time", 'T').int64(1_700_000_000),
        new Bytes().field("void", 'V'),
        new Bytes().field("x-uint8", 'B').int8(254),
        new Bytes()
            .field("array", 'A')
            .sized(new Bytes().int8('u').int16(7).int8('V').int8('A').int32(0)),
        new Bytes()
            .field("table", 'F')
            .sized(new Bytes().field("z", 'B').int8(1).field("a", 'F').int32(0)));
  }

  private static Bytes headersOf(List<Bytes> fields) {
    Bytes table = new Bytes();
    fields.forEach(table::raw);
    return new Bytes().int16(RawClient.HEADERS_FLAG).sized(table);
  }

  @Test
  void everyFieldTypeSurvivesByteForByte() throws Exception {
    String queue = queue();
    Bytes sent = headersOf(everyFieldType());
    RawClient client = raw().publish(queue).header(0, sent);
    awaitReady(queue, 1);
    byte[] received = client.getProperties(queue);
    assertThat(received).hasSize(sent.size());
    assertHasEveryField(received);
  }

  /** In any order, because RabbitMQ sorts the top level of the headers. */
  private static void assertHasEveryField(byte[] properties) {
    for (Bytes field : everyFieldType()) {
      assertThat(properties).containsSequence(field.toArray());
    }
  }

  @Test
  void everyFieldTypeSurvivesDeadLettering() throws Exception {
    String dead = queue();
    String queue =
        queue("x-message-ttl", 0, "x-dead-letter-exchange", "", "x-dead-letter-routing-key", dead);
    RawClient client = raw().publish(queue).header(0, headersOf(everyFieldType()));
    awaitReady(dead, 1);
    assertHasEveryField(client.getProperties(dead));
  }

  @Test
  void tablesNestedTwentyDeepSurvive() throws Exception {
    Bytes field = new Bytes().field("leaf", 'V');
    for (int level = 0; level < 20; level++) {
      field = new Bytes().field("t", 'F').sized(field);
    }
    String queue = queue();
    Bytes sent = headersOf(List.of(field));
    RawClient client = raw().publish(queue).header(0, sent);
    awaitReady(queue, 1);
    assertThat(client.getProperties(queue)).isEqualTo(sent.toArray());
  }

  @Test
  void contentOfTwoChannelsAndHeartbeatsMayInterleave() throws Exception {
    String queue = queue();
    RawClient client = raw().publish(queue).header(4).body("ab");
    client.sendChannelOpen(2).expect(CHANNEL_OPEN_OK);
    client.frame(RawClient.HEARTBEAT, 0, new Bytes()).body("").body("cd").roundTrip();
    assertHolds(queue, "abcd");
  }

  @Test
  void aFrameMayArriveAByteAtATime() throws Exception {
    RawClient client = raw();
    for (byte next : RawClient.framed(RawClient.METHOD, 1, RawClient.qos()).toArray()) {
      client.write(new Bytes().int8(next));
    }
    client.expect(BASIC_QOS_OK);
  }

  @Test
  void aBodyIsSplitToFitTheReceiversFrameMax() throws Exception {
    String queue = queue();
    send(queue, "x".repeat(20_000));
    RawClient client = raw();
    client.getProperties(queue);
    int received = 0;
    while (received < 20_000) {
      int size = client.read().payload().remaining();
      assertThat(size).isBetween(1, RawClient.FRAME_MAX - 8);
      received += size;
    }
    client.roundTrip();
  }

  @Test
  void anEmptyBodyHasNoBodyFrame() throws Exception {
    String queue = queue();
    send(queue, "");
    RawClient client = raw();
    client.getProperties(queue);
    client.roundTrip();
  }

  @Test
  void aClosingChannelIgnoresMethodsUntilCloseOkAndCanThenBeReused() throws Exception {
    RawClient client = raw().method(1, TX_COMMIT.with());
    client.refusal().closesChannel(406, TX_COMMIT);
    client
        .method(1, RawClient.qos())
        .publish("q")
        .header(1)
        .body("x")
        .method(1, CHANNEL_CLOSE_OK.with());
    client.sendChannelOpen(1).expect(CHANNEL_OPEN_OK);
    client.roundTrip();
  }

  @Test
  void crossingChannelClosesAreBothAnswered() throws Exception {
    RawClient client = raw().method(1, TX_COMMIT.with());
    client.refusal();
    client
        .method(1, CHANNEL_CLOSE.with().int16(200).shortString("").int32(0))
        .expect(CHANNEL_CLOSE_OK);
    client.method(1, CHANNEL_CLOSE_OK.with()).sendChannelOpen(1).expect(CHANNEL_OPEN_OK);
  }

  @Test
  void pipelinedMethodsAreAnsweredInOrder() throws Exception {
    String queue = name();
    RawClient client =
        raw().method(1, QUEUE_DECLARE.with().int16(0).shortString(queue).int8(2 | 16).int32(0));
    client.method(1, consume(queue, false)).publish(queue).header(0);
    client.expect(BASIC_CONSUME_OK);
    client.expect(BASIC_DELIVER);
  }

  private static Bytes consume(String queue, boolean noWait) {
    return BASIC_CONSUME
        .with()
        .int16(0)
        .shortString(queue)
        .shortString("tag")
        .int8(noWait ? 8 : 0)
        .int32(0);
  }

  @Test
  void noWaitFormsHaveNoReply() throws Exception {
    String queue = queue();
    raw()
        .method(1, consume(queue, true))
        .method(1, BASIC_CANCEL.with().shortString("tag").int8(1))
        .method(1, QUEUE_PURGE.with().int16(0).shortString(queue).int8(1))
        .method(1, CONFIRM_SELECT.with().int8(1))
        .method(1, BASIC_RECOVER_ASYNC.with().int8(1))
        .roundTrip();
  }

  @Test
  void cancellingAnUnknownConsumerSucceeds() throws Exception {
    raw().method(1, BASIC_CANCEL.with().shortString("nobody").int8(0)).expect(BASIC_CANCEL_OK);
  }

  @Test
  void aClientWithoutTheCapabilityGetsNoCancelNotification() throws Exception {
    String queue = queue();
    RawClient client = raw();
    client.method(1, consume(queue, false)).expect(BASIC_CONSUME_OK);
    Inbox capable = Inbox.autoAck(channel, queue);
    channel.queueDelete(queue);
    capable.awaitCancelledByBroker();
    client.roundTrip();
  }

  @Test
  void flowCanOnlyBeTurnedOn() throws Exception {
    RawClient client = raw();
    assertThat(client.method(1, CHANNEL_FLOW.with().int8(1)).expect(CHANNEL_FLOW_OK).get())
        .isEqualTo((byte) 1);
    client
        .method(1, CHANNEL_FLOW.with().int8(0))
        .refusal()
        .closesConnection(540, CHANNEL_FLOW, "active=false");
  }

  @Test
  void accessRequestOfOldClientsIsGranted() throws Exception {
    raw().method(1, ACCESS_REQUEST.with().shortString("/data").int8(0)).expect(ACCESS_REQUEST_OK);
  }
}
