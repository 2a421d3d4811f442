package dev.warren.system.campaign;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class RecoveryCheckTest {
  private static final long HEALED = 1_000;
  private static final long LIMIT = HEALED + History.micros(RecoveryCheck.LIMIT);

  /** Everything works at once, but for the one write. */
  private static History withWrite(String node, String answer, long start, long end) {
    History history =
        History.of(
            new Event.Healed(List.of("n1"), HEALED),
            new Event.Call(
                "n1", Event.Api.GRPC, "k", Cell.Action.READ, "", Cell.ABSENT, HEALED, HEALED),
            new Event.Call(node, Event.Api.GRPC, "k", Cell.Action.SET, "v", answer, start, end));
    for (TestQueue queue : TestQueue.values()) {
      var id = new Event.MessageId(queue, "n1", 1);
      history.add(new Event.Publish(id, "", Event.Outcome.CONFIRMED, HEALED, HEALED));
      history.add(new Event.Delivery(id, "n1", false, false, HEALED));
    }
    return history;
  }

  @Test
  void theLimitItselfIsInTime() {
    assertThat(RecoveryCheck.violations(withWrite("n1", Cell.CREATED, HEALED, LIMIT))).isEmpty();
  }

  @Test
  void aWriteThatIsLateEarlyUnansweredOrElsewhereProvesNothing() {
    assertThat(
            List.of(
                withWrite("n1", Cell.CREATED, HEALED, LIMIT + 1),
                withWrite("n1", Cell.CREATED, HEALED - 1, LIMIT),
                withWrite("n1", Cell.UNKNOWN, HEALED, LIMIT),
                withWrite("n2", Cell.CREATED, HEALED, LIMIT)))
        .allSatisfy(
            history ->
                assertThat(RecoveryCheck.violations(history))
                    .singleElement()
                    .asString()
                    .endsWith("[a write through n1]"));
  }

  @Test
  void queuesMustConfirmAndDeliver() {
    var nack =
        new Event.Publish(
            new Event.MessageId(TestQueue.CLASSIC, "n1", 1),
            "",
            Event.Outcome.NACKED,
            HEALED,
            HEALED);
    assertThat(RecoveryCheck.violations(History.of(new Event.Healed(List.of("n1"), HEALED), nack)))
        .singleElement()
        .asString()
        .contains("a confirm from classic through n1", "a delivery from quorum-three");
  }

  @Test
  void anIncidentIsAViolation() {
    assertThat(RecoveryCheck.violations(History.of(new Event.Incident("n1 has stopped", 0))))
        .containsExactly("n1 has stopped");
  }
}
