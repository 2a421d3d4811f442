package dev.warren.internal.multicast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.warren.internal.multicast.Frame.Run;
import dev.warren.internal.multicast.TestGroup.Diary;
import dev.warren.internal.multicast.TestGroup.Sent;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MemberTest {
  private final TestGroup group = new TestGroup("a", "b", "c");
  private final Member<String> a = group.member("a");
  private final Member<String> b = group.member("b");

  @Test
  void aBatchTakesThreeFramesAndItsAcknowledgementRidesWithTheNext() {
    a.broadcast("x");
    CompletableFuture<Long> second = a.confirmedBroadcast("y");
    a.flush();

    assertThat(group.deliverOne()).isEqualTo(activity("a", "b", 0, 2, "x", "y"));
    assertThat(group.deliverOne()).isEqualTo(activity("b", "c", 0, 2, "x", "y"));
    assertThat(second).isNotDone();
    assertThat(group.deliverOne()).isEqualTo(activity("c", "a", 0, 2));
    assertThat(second).isCompletedWithValue(2L);
    a.broadcast("z");
    a.flush();
    assertThat(group.inFlight).containsExactly(activity("a", "b", 2, 3, "z"));

    group.settle();
    assertThat(group.heardBy("c")).containsExactly("a1 x", "a2 y", "a3 z");
    assertThat(b.info().senders().get(0)).isEqualTo(new Info.Sender("a", 3, 3, 0, false, false));
  }

  @Test
  void aReceiverForwardsBeforeItDelivers() {
    List<Sent> sentByThen = new ArrayList<>();
    b.handOver(onMessage(() -> sentByThen.addAll(group.inFlight)));
    a.broadcast("x");
    a.flush();
    group.deliverOne();

    assertThat(sentByThen).containsExactly(activity("b", "c", 0, 1, "x"));
  }

  @Test
  void anHeirFinishesADeadSendersLapBeforeItsDeathIsHeard() {
    a.broadcast("x");
    a.flush();
    group.deliverOne();
    group.inFlight.clear();
    group.crash("a");
    group.member("c").suspect("a"::equals);
    group.settle();

    assertThat(group.heardBy("c")).containsExactly("a1 x", "born [] died [a]");
    assertThat(group.view.members()).isEqualTo(View.of(0, List.of("b", "c")).members());
  }

  @Test
  void aNewcomerHearsWhatIsUnconfirmedAndAllThatFollowsItsBirth() {
    a.broadcast("confirmed");
    group.settle();
    a.handOver(
        new Diary() {
          @Override
          public void membersChanged(List<String> births, List<String> deaths) {
            a.broadcast("welcome " + births);
          }
        });
    a.broadcast("in flight");
    a.flush();
    group.deliverOne();
    group.add("d").join(group.view, false);
    group.settle();

    assertThat(group.heardBy("d"))
        .containsExactly("joined {a=1, b=0, c=0, d=0}", "a2 in flight", "a3 welcome [d]");
  }

  @Test
  void aNewcomerWhoseSponsorDiesTriesAgain() {
    group.add("d").join(group.view, false);
    assertThat(group.deliverOne().to()).isEqualTo("c");
    assertThat(group.deliverOne().frame()).isInstanceOf(Frame.Offer.class);
    group.crash("c");
    a.suspect("c"::equals);
    group.settle();

    assertThat(group.view.alive()).containsExactly("a", "b", "d");
    assertThat(group.member("d").canBroadcast()).isTrue();
  }

  @Test
  void onlyANewcomerThatMayFoundsTheGroup() {
    TestGroup empty = new TestGroup();
    empty.add("patient").join(View.NONE, false);
    empty.settle();
    assertThat(empty.view).isEqualTo(View.NONE);

    empty.add("founder").join(View.NONE, true);
    empty.settle();
    assertThat(empty.view.alive()).containsExactly("founder", "patient");
  }

  @Test
  void aFullGroupTurnsANewcomerAway() {
    List<String> ids = IntStream.range(0, View.MEMBERS_MAX).mapToObj(i -> "m" + i).toList();
    group.add("d").join(View.of(9, ids), true);

    assertThat(group.heardBy("d")).containsExactly("terminated GROUP_FULL");
  }

  @Test
  void ofTwoThatAccuseEachOtherOneIsFencedAndItsBroadcastFails() {
    CompletableFuture<Long> lost = b.confirmedBroadcast("x");
    a.suspect("b"::equals);
    b.suspect("a"::equals);
    a.flush();
    b.flush();
    group.inFlight.clear();
    group.settle();

    assertThat(group.view.alive()).containsExactly("a", "c");
    assertThat(group.heardBy("b")).endsWith("terminated FENCED");
    assertThatThrownBy(lost::join)
        .cause()
        .isInstanceOfSatisfying(
            MembershipEndedException.class, e -> assertThat(e.ending()).isEqualTo(Ending.FENCED));
  }

  @Test
  void aFailedChangeWaitsForRetryAndDropsWithdrawnSuspicions() {
    a.suspect(peer -> true);
    a.flush();
    group.failChange();
    group.settle();
    assertThat(group.view.alive()).containsExactly("a", "b", "c");

    a.trust("b"::equals);
    a.retry();
    group.settle();
    assertThat(group.view.alive()).containsExactly("a", "b");
    assertThat(a.validateMembers(List.of("a", "c")))
        .isEqualTo(new View.Differences(List.of("c"), List.of("b")));
  }

  @Test
  void aFullWindowPushesBackUntilALapEnds() {
    TestGroup narrow = new TestGroup(new Limits<>(String::length, 64, 1000, 1000), "a", "b");
    Member<String> sender = narrow.member("a");
    sender.broadcast("");
    sender.broadcast("");

    assertThat(sender.canBroadcast()).isFalse();
    assertThatIllegalStateException().isThrownBy(() -> sender.broadcast(""));
    narrow.settle();
    assertThat(narrow.heardBy("a")).endsWith("confirmed 2", "resumed");
  }

  @Test
  void aListenerThatStopsWaitsForItsMessages() {
    Diary stopping = onMessage(b::leave);
    b.handOver(stopping);
    b.broadcast("x");
    group.settle();

    assertThat(stopping.lines).containsExactly("b1 x", "confirmed 1", "terminated LEFT");
    assertThat(group.heardBy("a")).containsExactly("b1 x", "born [] died [b]");
  }

  @Test
  void aListenerHandsOverBetweenTwoMessagesOfOneFrame() {
    Diary second = new Diary();
    Diary first = onMessage(() -> b.handOver(second));
    b.handOver(first);
    a.broadcast("x");
    a.broadcast("y");
    group.settle();

    assertThat(first.lines).containsExactly("a1 x");
    assertThat(second.lines).containsExactly("a2 y");
  }

  @Test
  void forgettingTheGroupEndsEveryMember() {
    a.forgetGroup();
    group.settle();

    assertThat(group.view).isEqualTo(View.NONE);
    assertThat(group.heardBy("a")).containsExactly("terminated FORGOTTEN");
    assertThat(group.heardBy("c")).containsExactly("terminated FORGOTTEN");
  }

  @Test
  void aDeletionShowsInAnEmptyViewOrInTheAnswerToAChange() {
    b.viewChanged(View.of(2, List.of()));
    a.suspect("c"::equals);
    a.flush();
    a.changeDecided(View.NONE);

    assertThat(group.heardBy("a")).containsExactly("terminated FORGOTTEN");
    assertThat(group.heardBy("b")).containsExactly("terminated FORGOTTEN");
  }

  @Test
  void aRestartFromOneMemberFencesTheOthers() {
    a.broadcast("x");
    group.store(View.of(0, List.of("a")));
    group.settle();

    assertThat(group.heardBy("a")).containsExactly("born [] died [b, c]", "a1 x", "confirmed 1");
    assertThat(group.heardBy("b")).containsExactly("terminated FENCED");
  }

  @Test
  void aMemberListedWithoutASponsorDropsOutRatherThanSkipMessages() {
    a.broadcast("x");
    group.settle();
    group.store(group.view.withNewcomer("d", "a"));
    group.add("d").join(group.view, false);
    group.settle();

    assertThat(group.heardBy("d")).endsWith("terminated OUT_OF_STEP");
    assertThat(group.view.alive()).containsExactly("a", "b", "c");
  }

  @Test
  void framesWaitForTheViewThatTheyName() {
    View newer = new View(5, group.view.members());
    a.viewChanged(newer);
    a.broadcast("x");
    a.flush();
    group.deliverOne();
    b.retry();
    assertThat(group.reads).containsExactly(5L, 5L);
    assertThat(group.heardBy("b")).isEmpty();

    b.viewChanged(newer);
    assertThat(group.heardBy("b")).containsExactly("a1 x");
  }

  @Test
  void aMemberDropsOutWhenTooMuchWaitsForAView() {
    TestGroup small = new TestGroup(new Limits<>(String::length, 1000, 1000, 50), "a", "b");
    for (int i = 0; i < 3; i++) {
      small.member("b").receive(new Frame.Activity<>("a", 2, List.of()));
    }
    small.settle();

    assertThat(small.heardBy("b")).containsExactly("terminated OUT_OF_STEP");
    assertThat(small.view.alive()).containsExactly("a");
  }

  @Test
  void inputsAreRefusedBeforeJoinAndFromAListener() {
    assertThatIllegalStateException().isThrownBy(group.add("d")::flush);
    assertThatIllegalStateException().isThrownBy(() -> a.join(group.view, true));

    a.handOver(onMessage(a::flush));
    a.broadcast("x");
    assertThatIllegalStateException().isThrownBy(a::flush);
  }

  private static Diary onMessage(Runnable action) {
    return new Diary() {
      @Override
      public void message(String sender, long number, String payload) {
        super.message(sender, number, payload);
        action.run();
      }
    };
  }

  private static Sent activity(
      String from, String to, long acknowledged, long last, String... payloads) {
    Run<String> run = new Run<>("a", acknowledged, last, List.of(payloads));
    return new Sent(to, new Frame.Activity<>(from, 1, List.of(run)));
  }
}
