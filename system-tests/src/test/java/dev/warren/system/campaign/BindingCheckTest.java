package dev.warren.system.campaign;

import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.system.campaign.Event.Outcome;
import java.util.List;
import org.junit.jupiter.api.Test;

class BindingCheckTest {
  private static final Event.MessageId ID = new Event.MessageId(TestQueue.PROBED, "n2", 1);

  private static List<String> check(long sentAt, Outcome outcome, boolean arrives) {
    History history =
        History.of(
            new Event.Bound("k", "n1", 10),
            new Event.Publish(ID, "k", outcome, sentAt, 20),
            new Event.Drained(TestQueue.PROBED, 40));
    if (arrives) {
      history.add(new Event.Delivery(ID, "n3", false, false, 30));
    }
    return BindingCheck.violations(history);
  }

  @Test
  void aConfirmedPublishAfterTheBindingMustArrive() {
    assertThat(check(11, Outcome.CONFIRMED, true)).isEmpty();
    assertThat(check(11, Outcome.CONFIRMED, false)).hasSize(1);
    assertThat(check(11, Outcome.RETURNED, false))
        .singleElement()
        .asString()
        .startsWith("missed a binding");
  }

  @Test
  void anEarlierOrUnconfirmedOneNeedNot() {
    assertThat(check(9, Outcome.RETURNED, false)).isEmpty();
    assertThat(check(11, Outcome.NACKED, false)).isEmpty();
    assertThat(check(11, Outcome.UNKNOWN, false)).isEmpty();
  }
}
