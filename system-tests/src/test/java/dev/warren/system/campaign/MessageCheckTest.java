package dev.warren.system.campaign;

import static dev.warren.system.campaign.Event.Outcome.CONFIRMED;
import static dev.warren.system.campaign.Event.Outcome.NACKED;
import static dev.warren.system.campaign.Event.Outcome.UNKNOWN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.system.campaign.Event.Delivery;
import dev.warren.system.campaign.Event.Disturbance;
import dev.warren.system.campaign.Event.MessageId;
import dev.warren.system.campaign.Event.Publish;
import java.util.List;
import org.junit.jupiter.api.Test;

class MessageCheckTest {
  private static final TestQueue QUEUE = TestQueue.QUORUM_THREE;
  private static final long SECOND = 1_000_000;

  private static MessageId id(long number) {
    return new MessageId(QUEUE, "n1", number);
  }

  private static Publish sent(long number, Event.Outcome outcome) {
    return new Publish(id(number), "", outcome, 1, 2);
  }

  private static Delivery got(long number) {
    return new Delivery(id(number), "n2", false, false, 3);
  }

  private static Delivery gotMarked(long number) {
    return new Delivery(id(number), "n2", true, false, 60 * SECOND);
  }

  private static Delivery drained(long number) {
    return new Delivery(id(number), "n2", true, true, 90 * SECOND);
  }

  private static Disturbance failures(int count, long start) {
    return new Disturbance("KILL", List.of(), count, start, start + SECOND);
  }

  /** The kind of each violation. */
  private static List<String> check(Event... events) {
    History history = History.of(events);
    history.add(new Event.Drained(QUEUE, 99 * SECOND));
    return MessageCheck.violations(history).stream()
        .map(violation -> violation.substring(0, violation.indexOf(':')))
        .toList();
  }

  @Test
  void onlyAConfirmedMessageMustArrive() {
    assertThat(check(sent(1, NACKED), sent(2, UNKNOWN), sent(3, NACKED), got(3))).isEmpty();
    assertThat(check(sent(1, CONFIRMED), failures(3, 0))).containsExactly("lost");
  }

  @Test
  void nothingArrivesThatWasNotSent() {
    assertThat(check(got(1))).containsExactly("never sent");
    assertThat(check(new Publish(id(1), "", CONFIRMED, 4, 5), got(1)))
        .containsExactly("never sent");
    assertThat(check(new Event.Garbled(QUEUE, "?", 1))).containsExactly("never sent");
  }

  @Test
  void aBodyIsGarbledByAnyChangeOrInAnotherQueue() {
    var body = new Body(id(7), 8);
    byte[] bytes = body.bytes();
    assertThat(Body.parse(QUEUE, bytes)).contains(body);
    assertThat(Body.parse(TestQueue.BACKLOG, bytes)).isEmpty();
    assertThat(Body.parse(QUEUE, new byte[3])).isEmpty();
    bytes[bytes.length - 1]++;
    assertThat(Body.parse(QUEUE, bytes)).isEmpty();
  }

  @Test
  void onlyARedeliveryMayComeLateAndNotInTheFinalDrain() {
    Publish first = sent(1, CONFIRMED);
    Publish second = sent(2, CONFIRMED);
    assertThat(check(first, second, got(2), gotMarked(1))).isEmpty();
    assertThat(check(first, second, got(2), got(1), failures(3, 0)))
        .containsExactly("out of order");
    assertThat(check(first, second, drained(2), drained(1))).containsExactly("out of order");
  }

  @Test
  void publishersHaveNoOrderAmongThemselves() {
    var other = new MessageId(QUEUE, "n3", 1);
    assertThat(
            check(
                sent(2, CONFIRMED),
                new Publish(other, "", CONFIRMED, 1, 2),
                got(2),
                new Delivery(other, "n2", false, false, 4)))
        .isEmpty();
  }

  @Test
  void aMessageIsQueuedTwiceOnlyIfTwoFailuresMetItOnItsWay() {
    Publish publish = sent(1, CONFIRMED);
    assertThat(check(publish, got(1), gotMarked(1))).isEmpty();
    assertThat(check(publish, got(1), got(1), failures(1, 0), failures(1, 1))).isEmpty();
    assertThat(check(publish, got(1), got(1), failures(1, 0))).containsExactly("repeated unmarked");
    assertThat(check(publish, got(1), got(1), failures(2, 3))).containsExactly("repeated unmarked");
    assertThat(check(publish, drained(1), drained(1))).containsExactly("queued twice");
  }

  @Test
  void aPublishIsNotLeftUnansweredLongAfterTheNext() {
    Publish next = sent(2, CONFIRMED);
    assertThat(check(next, got(2), new Publish(id(1), "", UNKNOWN, 1, 15 * SECOND))).isEmpty();
    assertThat(check(next, got(2), new Publish(id(1), "", UNKNOWN, 1, 16 * SECOND)))
        .containsExactly("never answered, though a later one was");
  }

  @Test
  void anAcknowledgementIsLostOnlyToAFaultOfThatMoment() {
    Publish publish = sent(1, CONFIRMED);
    var ack = new Event.Ack(id(1), 3, 4);
    assertThat(check(publish, got(1), ack, failures(1, SECOND), gotMarked(1))).isEmpty();
    assertThat(check(publish, got(1), ack, failures(1, 10 * SECOND), gotMarked(1)))
        .containsExactly("repeated after its acknowledgement");
  }
}
