package dev.warren.system.campaign;

import static dev.warren.system.campaign.Cell.ABSENT;
import static dev.warren.system.campaign.Cell.Action.BIND;
import static dev.warren.system.campaign.Cell.Action.DECLARE;
import static dev.warren.system.campaign.Cell.Action.DELETE;
import static dev.warren.system.campaign.Cell.Action.READ;
import static dev.warren.system.campaign.Cell.Action.READ_BINDING;
import static dev.warren.system.campaign.Cell.Action.SET;
import static dev.warren.system.campaign.Cell.BOUND;
import static dev.warren.system.campaign.Cell.CONFLICT;
import static dev.warren.system.campaign.Cell.CREATED;
import static dev.warren.system.campaign.Cell.DELETED;
import static dev.warren.system.campaign.Cell.DONE;
import static dev.warren.system.campaign.Cell.FAILED;
import static dev.warren.system.campaign.Cell.NOT_FOUND;
import static dev.warren.system.campaign.Cell.UNCHANGED;
import static dev.warren.system.campaign.Cell.UNKNOWN;
import static dev.warren.system.campaign.Cell.UPDATED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.system.campaign.Event.Call;
import java.util.List;
import org.junit.jupiter.api.Test;

class MetadataCheckTest {
  private static Call call(
      long start, long end, Cell.Action action, String argument, String answer) {
    return new Call("n1", Event.Api.GRPC, "k", action, argument, answer, start, end);
  }

  private static Call read(long start, long end, String value) {
    return call(start, end, READ, "", value);
  }

  private static List<String> check(Event... events) {
    return MetadataCheck.violations(History.of(events));
  }

  @Test
  void aReadDuringAWriteSeesEitherValueButNeverGoesBack() {
    Call write = call(0, 10, SET, "a", CREATED);
    assertThat(check(write, read(1, 2, ABSENT), read(3, 4, "a"))).isEmpty();
    assertThat(check(write, read(1, 2, "a"), read(3, 4, ABSENT)))
        .singleElement()
        .asString()
        .contains("not linearizable", "start=3");
  }

  @Test
  void anAcknowledgedWriteIsSeen() {
    assertThat(check(call(0, 1, SET, "a", CREATED), read(2, 3, ABSENT))).hasSize(1);
  }

  @Test
  void overlappingWritesTakeTheOrderThatTheirAnswersGive() {
    Call second = call(0, 5, SET, "b", UPDATED);
    Call first = call(1, 6, SET, "a", CREATED);
    assertThat(check(second, first, read(7, 8, "b"))).isEmpty();
    assertThat(check(second, first, read(7, 8, "a"))).hasSize(1);
    assertThat(check(call(0, 5, SET, "b", CREATED), first)).hasSize(1);
  }

  @Test
  void aWriteOfUnknownOutcomeHappensLateOrNeverButOnlyOnce() {
    Call unknown = call(2, 3, SET, "a", UNKNOWN);
    assertThat(check(unknown, read(4, 5, ABSENT))).isEmpty();
    assertThat(check(unknown, read(4, 5, ABSENT), read(6, 7, "a"))).isEmpty();
    assertThat(check(read(0, 1, "a"), unknown)).hasSize(1);
    assertThat(check(unknown, call(4, 5, DELETE, "", DELETED), read(6, 7, "a"))).hasSize(1);
  }

  @Test
  void aFailedWriteNeverHappens() {
    assertThat(check(call(0, 1, SET, "a", FAILED), read(2, 3, "a"))).hasSize(1);
  }

  @Test
  void aRetryThatIsAppliedAgainShows() {
    assertThat(check(call(0, 9, SET, "a", UNCHANGED))).hasSize(1);
  }

  @Test
  void aBindingNeedsItsExchangeAndGoesWithIt() {
    Call declare = call(2, 3, DECLARE, "topic", CREATED);
    Call bind = call(4, 5, BIND, "", CREATED);
    Call delete = call(8, 9, DELETE, "", DELETED);
    assertThat(
            check(
                call(0, 1, BIND, "", NOT_FOUND),
                declare,
                bind,
                call(6, 7, DECLARE, "direct", CONFLICT),
                delete))
        .isEmpty();
    assertThat(check(call(0, 1, BIND, "", DONE))).hasSize(1);
    assertThat(check(declare, bind, delete, call(10, 11, READ_BINDING, "", BOUND))).hasSize(1);
  }

  @Test
  void anAmqpRedeclarationMayMissOnlyAWriteThatIsUnderWay() {
    Call declare = call(0, 1, DECLARE, "topic", CREATED);
    Call again = new Call("n2", Event.Api.AMQP, "k", DECLARE, "topic", DONE, 6, 7);
    Call gone = read(4, 5, ABSENT);
    Call stillGone = read(10, 11, ABSENT);
    assertThat(check(declare, call(2, 9, DELETE, "", DELETED), gone, again, stillGone)).isEmpty();
    assertThat(check(declare, call(2, 3, DELETE, "", DELETED), gone, again, stillGone)).hasSize(1);
  }

  @Test
  void nodesMustEndAlike() {
    var first = new Event.FinalState("n1", List.of("a", "b"), 0);
    assertThat(check(first, new Event.FinalState("n2", List.of("a", "b"), 0))).isEmpty();
    assertThat(check(first, new Event.FinalState("n2", List.of("a"), 0)))
        .containsExactly("diverged: only n1 has [b], and only n2 has []");
  }
}
