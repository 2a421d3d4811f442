package dev.warren.system.amqp;

import static dev.warren.system.amqp.Method.BASIC_PUBLISH;
import static dev.warren.system.amqp.Method.BASIC_QOS;
import static dev.warren.system.amqp.Method.BASIC_QOS_OK;
import static dev.warren.system.amqp.Method.CHANNEL_OPEN;
import static dev.warren.system.amqp.Method.CHANNEL_OPEN_OK;
import static dev.warren.system.amqp.Method.CONNECTION_OPEN;
import static dev.warren.system.amqp.Method.NONE;
import static dev.warren.system.amqp.Method.QUEUE_DECLARE;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BadFrameTest extends RawFixture {
  @Test
  void badFrameEnd() throws Exception {
    raw()
        .write(new Bytes().int8(1).int16(1).sized(RawClient.qos()).int8(0))
        .refusal()
        .closesConnection(501, NONE);
  }

  @ParameterizedTest
  @ValueSource(ints = {RawClient.FRAME_MAX + 1, Integer.MAX_VALUE, -1})
  void anOversizedFrameIsRefusedBeforeItsPayloadArrives(int size) throws Exception {
    raw()
        .write(new Bytes().int8(3).int16(1).int32(size))
        .refusal()
        .closesConnection(501, NONE, "frame_too_large");
  }

  @Test
  void aPayloadOfFrameMaxIsTolerated() throws Exception {
    // Some clients forget the eight bytes around the payload.
    String queue = queue();
    String body = "x".repeat(RawClient.FRAME_MAX);
    raw().publish(queue).header(body.length()).body(body).roundTrip();
    assertHolds(queue, body);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void unknownFrameType(int channelNumber) throws Exception {
    raw().frame(9, channelNumber, new Bytes()).refusal().closesConnection(501, NONE);
  }

  @ParameterizedTest
  @CsvSource({"99, 10", "60, 99"})
  void unknownClassOrMethod(int classId, int methodId) throws Exception {
    assertEnds("an unknown method", raw().method(1, new Bytes().int16(classId).int16(methodId)));
  }

  @Test
  void aMethodThatOnlyServersSend() throws Exception {
    raw().method(1, BASIC_QOS_OK.with()).refusal().closesConnection(503, BASIC_QOS_OK);
  }

  @Test
  void aMethodFrameTooShortForItsIds() throws Exception {
    raw().method(1, new Bytes().int16(60)).refusal().closesConnection(501, NONE);
  }

  @Test
  void truncatedOrSurplusArguments() throws Exception {
    raw().method(1, BASIC_QOS.with().int16(0)).refusal().closesConnection(501, BASIC_QOS);
    raw().method(1, RawClient.qos().int8(0)).refusal().closesConnection(501, BASIC_QOS);
  }

  @Test
  void aTableLongerThanItsFrame() throws Exception {
    raw()
        .method(1, declaration().int32(Integer.MAX_VALUE))
        .refusal()
        .closesConnection(501, QUEUE_DECLARE);
  }

  private static Bytes declaration() {
    return QUEUE_DECLARE.with().int16(0).shortString(name()).int8(2);
  }

  @Test
  void anUnknownFieldType() throws Exception {
    assertEnds("an unknown field type", raw().method(1, withAnUnknownFieldType()));
  }

  private static Bytes withAnUnknownFieldType() {
    return declaration().sized(new Bytes().field("a", '?').int8(0));
  }

  @Test
  @WarrenOnly("RabbitMQ hangs up without a reply code")
  void whatCannotBeDecodedGetsAReplyCode() throws Exception {
    assertThat(raw().method(1, new Bytes().int16(60).int16(99)).refusal().code())
        .isIn(501, 503, 540);
    assertThat(raw().method(1, withAnUnknownFieldType()).refusal().code()).isIn(501, 502);
  }

  @Test
  void aNameThatIsNotUtf8() throws Exception {
    Bytes declare = QUEUE_DECLARE.with().int16(0).int8(2).int8(0xC3).int8(0x28).int8(2).int32(0);
    raw().method(1, declare).refusal().closesConnection(501, NONE);
  }

  @Test
  void contentWithoutAMethod() throws Exception {
    raw().header(0).refusal().closesConnection(505, NONE, "expected method frame");
    raw().body("x").refusal().closesConnection(505, NONE, "expected method frame");
  }

  @Test
  void somethingElseInPlaceOfTheHeader() throws Exception {
    raw()
        .publish("q")
        .body("x")
        .refusal()
        .closesConnection(505, BASIC_PUBLISH, "expected content header");
    raw()
        .publish("q")
        .method(1, RawClient.qos())
        .refusal()
        .closesConnection(505, BASIC_PUBLISH, "expected content header");
  }

  @Test
  void somethingElseInPlaceOfTheBody() throws Exception {
    raw()
        .publish("q")
        .header(2)
        .header(2)
        .refusal()
        .closesConnection(505, BASIC_PUBLISH, "expected content body");
    raw()
        .publish("q")
        .header(2)
        .body("x")
        .method(1, RawClient.qos())
        .refusal()
        .closesConnection(505, BASIC_PUBLISH, "expected content body");
  }

  @Test
  void aHeaderOfAnotherClass() throws Exception {
    Bytes header = new Bytes().int16(50).int16(0).int64(0).int16(0);
    raw()
        .publish("q")
        .frame(RawClient.HEADER, 1, header)
        .refusal()
        .closesConnection(505, BASIC_PUBLISH);
  }

  @Test
  void aBodyLongerThanAnnouncedIsNeverDelivered() throws Exception {
    String queue = queue();
    Refusal refusal =
        raw().publish(queue).header(2).body("long").method(1, RawClient.qos()).refusal();
    // RabbitMQ notices only at the next frame, and answers 505.
    assertThat(refusal.ofConnection()).isTrue();
    assertThat(refusal.code()).isIn(501, 505);
    assertHolds(queue);
  }

  @Test
  void aMessageCutOffByAClosedSocketIsNeverDelivered() throws Exception {
    String queue = queue();
    RawClient client = raw().publish(queue).header(5).body("whole");
    client.roundTrip();
    client.publish(queue).header(5).body("ha").close();
    assertHolds(queue, "whole");
  }

  @Test
  void aMethodOnAnUnopenedChannel() throws Exception {
    raw()
        .method(2, RawClient.qos())
        .refusal()
        .closesConnection(504, BASIC_QOS, "expected 'channel.open'");
  }

  @Test
  void contentOnAnUnopenedChannel() throws Exception {
    raw().frame(RawClient.BODY, 2, new Bytes().text("x")).refusal().closesConnection(505, NONE);
  }

  @Test
  void aChannelsMethodOnChannelZero() throws Exception {
    raw().method(0, RawClient.qos()).refusal().closesConnection(504, BASIC_QOS);
  }

  @Test
  void contentOnChannelZero() throws Exception {
    raw().frame(RawClient.BODY, 0, new Bytes().text("x")).refusal().closesConnection(505, NONE);
  }

  @Test
  void aHeartbeatOnAChannel() throws Exception {
    raw().frame(RawClient.HEARTBEAT, 1, new Bytes()).refusal().closesConnection(505, NONE);
  }

  @Test
  void aSecondConnectionOpen() throws Exception {
    raw().sendOpen().refusal().closesConnection(504, CONNECTION_OPEN);
  }

  @Test
  void aSecondChannelOpen() throws Exception {
    raw().sendChannelOpen(1).refusal().closesConnection(504, CHANNEL_OPEN, "second 'channel.open'");
  }

  @Test
  void moreChannelsThanChannelMax() throws Exception {
    RawClient client = raw();
    for (int number = 2; number <= RawClient.CHANNEL_MAX; number++) {
      client.sendChannelOpen(number).expect(CHANNEL_OPEN_OK);
    }
    client
        .sendChannelOpen(RawClient.CHANNEL_MAX + 1)
        .refusal()
        .closesConnection(530, NONE, "channel_max");
  }

  @Test
  void aMessageOverMaxMessageSizeClosesOnlyItsChannel() throws Exception {
    String queue = queue();
    refusal(c -> c.basicPublish("", queue, null, new byte[16 * 1024 * 1024 + 1]))
        .closesChannel(
            406,
            BASIC_PUBLISH,
            "message size 16777217 is larger than configured max size 16777216");
    assertHolds(queue);
  }

  @Test
  @WarrenOnly("RabbitMQ reads the whole body before it checks the size")
  void aHugeAnnouncedSizeIsRefusedBeforeItsBody() throws Exception {
    assertThat(raw().publish("q").header(1L << 40).refusal().code()).isIn(406, 501);
  }

  @Test
  @WarrenOnly("RabbitMQ has no limit on nesting")
  void tablesNestedTooDeep() throws Exception {
    Bytes deep = new Bytes();
    for (int level = 0; level < 30; level++) {
      deep = new Bytes().field("t", 'F').sized(deep);
    }
    String queue = queue();
    assertThat(raw().method(1, declaration().sized(deep)).refusal().code()).isIn(406, 501, 502);
    assertThat(
            raw()
                .publish(queue)
                .header(0, new Bytes().int16(RawClient.HEADERS_FLAG).sized(deep))
                .refusal()
                .code())
        .isIn(406, 501, 502);
    assertHolds(queue);
  }

  @Test
  void propertiesThatEndEarly() throws Exception {
    String queue = queue();
    Refusal refusal =
        raw()
            .publish(queue)
            .header(0, new Bytes().int16(RawClient.HEADERS_FLAG).int32(50))
            .refusal();
    assertThat(refusal.ofConnection()).isTrue();
    assertThat(refusal.code()).isIn(501, 502, 541);
    assertHolds(queue);
  }
}
