package dev.warren.system.amqp;

import static dev.warren.system.amqp.Method.BASIC_ACK;
import static dev.warren.system.amqp.Method.BASIC_NACK;
import static dev.warren.system.amqp.Method.BASIC_REJECT;
import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.Channel;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class AcknowledgementTest extends QueueFixture {
  private String queue;
  private Channel holder;

  /** Leaves a to d unacknowledged under the tags 1 to 4, and e ready. */
  @BeforeEach
  void holdFourMessages() throws Exception {
    queue = queue();
    send(queue, "a", "b", "c", "d", "e");
    holder = connection.createChannel();
    for (long expected = 1; expected <= 4; expected++) {
      assertThat(tag(holder.basicGet(queue, false))).isEqualTo(expected);
    }
  }

  @Test
  void closingTheChannelRequeuesWhatWasNotAcked() throws Exception {
    holder.basicAck(1, false);
    holder.basicAck(3, false);
    holder.close();
    assertHolds(queue, "b*", "d*", "e");
  }

  @Test
  void aMultipleAckCoversEarlierTagsAndZeroCoversAll() throws Exception {
    holder.basicAck(2, false);
    holder.basicAck(3, true);
    holder.basicRecover();
    awaitReady(queue, 2);
    assertThat(holder.basicGet(queue, false).getBody()).isEqualTo(bytes("d"));
    holder.basicAck(0, true);
    holder.basicAck(0, true);
    holder.close();
    assertHolds(queue, "e");
  }

  @Test
  void requeuedMessagesRegainTheirPlaces() throws Exception {
    holder.basicReject(4, true);
    holder.basicReject(1, true);
    holder.basicNack(2, false, false);
    holder.basicNack(0, true, true);
    assertHolds(queue, "a*", "c*", "d*", "e");
  }

  @Test
  void recoverRequeuesAllAndVoidsTheTags() throws Exception {
    holder.basicRecover();
    assertHolds(queue, "a*", "b*", "c*", "d*", "e");
    holder.basicAck(1, false);
    closeOf(holder).closesChannel(406, BASIC_ACK, "unknown delivery tag 1");
  }

  @Test
  void aSecondAckClosesTheChannelAndRequeuesTheRest() throws Exception {
    holder.basicAck(2, false);
    holder.basicAck(2, true);
    closeOf(holder).closesChannel(406, BASIC_ACK, "unknown delivery tag 2");
    assertHolds(queue, "a*", "c*", "d*", "e");
  }

  @Test
  void aMultipleAckBeyondTheLastTagAcksNothing() throws Exception {
    holder.basicAck(9, true);
    closeOf(holder).closesChannel(406, BASIC_ACK, "unknown delivery tag 9");
    awaitReady(queue, 5);
  }

  @Test
  void tagsBelongToTheirChannel() throws Exception {
    refusal(c -> c.basicAck(0, false)).closesChannel(406, BASIC_ACK, "unknown delivery tag 0");
    refusal(c -> c.basicNack(1, false, true))
        .closesChannel(406, BASIC_NACK, "unknown delivery tag 1");
    refusal(c -> c.basicReject(1, true)).closesChannel(406, BASIC_REJECT, "unknown delivery tag 1");
  }

  @Test
  void aDeliveryWithoutAckUsesUpATagThatCannotBeAcked() throws Exception {
    assertThat(Inbox.autoAck(holder, queue).expect("e")).isEqualTo(5);
    holder.basicAck(5, false);
    closeOf(holder).closesChannel(406, BASIC_ACK, "unknown delivery tag 5");
    assertHolds(queue, "a*", "b*", "c*", "d*");
  }
}
