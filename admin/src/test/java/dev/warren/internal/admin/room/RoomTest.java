package dev.warren.internal.admin.room;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.warren.internal.broker.BusyException;
import dev.warren.internal.broker.Call;
import dev.warren.internal.broker.access.Caller;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class RoomTest {
  private static final int MIB = 1 << 20;

  private boolean memoryIsShort;
  private final Room room = new Room(8 * MIB, () -> memoryIsShort);

  @Test
  void largeClaimsLeaveRoomForSmallOnesAndThoseForTheFavoured() {
    assertThat(claimsThatFit(MIB, true)).isEqualTo(8);
    room.claim(false).force(100L * MIB);

    assertThat(claimsThatFit(Room.SMALL_BYTES, false)).isEqualTo(16);
    assertThat(claimsThatFit(Room.SMALL_BYTES, true)).isEqualTo(8);
  }

  @Test
  void theRoomShrinksWhileMemoryIsShort() {
    memoryIsShort = true;
    assertThat(claimsThatFit(MIB, false)).isEqualTo(2);
    memoryIsShort = false;
    assertThat(claimsThatFit(MIB, false)).isEqualTo(6);
  }

  @Test
  void whatCanNeverFitIsNotToldToTryAgain() {
    assertThatThrownBy(() -> room.claim(false).take(9L * MIB))
        .isNotInstanceOf(BusyException.class)
        .hasMessageContaining("more than the 8 MiB");
  }

  @Test
  void ofClaimsThatGrowInStepAsManyFinishAsFit() {
    List<Claim> growing = new ArrayList<>();
    for (int i = 0; i < 8; i++) {
      growing.add(room.claim(false));
    }
    for (int step = 0; step < 32; step++) {
      growing.removeIf(claim -> !takes(claim, 64 << 10));
    }

    assertThat(growing).hasSize(4);
  }

  @Test
  void aRefusedClaimTakesNoMoreAndIsCountedUntilItIsReleased() {
    Claim claim = refusedWhileHolding(MIB);
    claim.force(MIB);

    assertThatThrownBy(() -> claim.take(1)).hasMessageContaining("more than the 8 MiB");
    assertThat(room.heldBytes()).isEqualTo(2 * MIB);
    claim.release();
    assertThat(room.heldBytes()).isZero();
    assertThat(claimsThatFit(MIB, false)).isEqualTo(8);
  }

  @Test
  void refusedClaimsThatLingerGetOneRoomOfGraceAndLeaveSmallOnesTheirs() {
    refusedWhileHolding(8 * MIB);
    refusedWhileHolding(5 * MIB);

    assertThat(claimsThatFit(MIB, false)).isEqualTo(3);
    assertThat(claimsThatFit(Room.SMALL_BYTES, false)).isEqualTo(16);
  }

  @Test
  void refusedClaimsThatPileUpHoldBackAllButTheFavoured() {
    refusedWhileHolding(Room.SMALL_BYTES).force(18 * MIB);

    assertThat(claimsThatFit(Room.SMALL_BYTES, false)).isZero();
    assertThat(claimsThatFit(Room.SMALL_BYTES, true)).isEqualTo(24);
  }

  @Test
  void aClaimOutlivesItsClientWhileItsWorkGoesOn() {
    Claim claim = room.claim(false);
    claim.take(MIB);
    var work = new CompletableFuture<Boolean>();
    CompletableFuture<Boolean> result = claim.during(work);

    claim.release();
    assertThat(room.heldBytes()).isEqualTo(MIB);
    work.complete(true);
    assertThat(result).isCompleted();
    assertThat(room.heldBytes()).isZero();
  }

  @Test
  void workWaitsItsTurnForHalfItsTime() {
    var turns = new Turns("trials", 1);
    var patient = new Call(Caller.NODE, Duration.ofMinutes(1));
    var slow = new CompletableFuture<String>();
    CompletableFuture<String> first = turns.run(patient, Runnable::run, call -> slow);
    CompletableFuture<String> hasty =
        turns.run(
            new Call(Caller.NODE, Duration.ofMillis(20)),
            Runnable::run,
            call -> CompletableFuture.completedFuture("hasty"));
    CompletableFuture<String> next =
        turns.run(patient, Runnable::run, call -> CompletableFuture.completedFuture("next"));

    assertThatThrownBy(hasty::join).hasMessageContaining("too many trials are waiting");
    assertThat(next).isNotDone();
    slow.completeExceptionally(new IllegalStateException());
    assertThat(first).isCompletedExceptionally();
    assertThat(next).isCompletedWithValue("next");
  }

  private Claim refusedWhileHolding(long bytes) {
    Claim claim = room.claim(false);
    claim.take(bytes);
    assertThatThrownBy(() -> claim.take(8 * MIB)).hasMessageContaining("more than the 8 MiB");
    return claim;
  }

  private int claimsThatFit(long bytes, boolean favoured) {
    int count = 0;
    while (takes(room.claim(favoured), bytes)) {
      count++;
    }
    return count;
  }

  private static boolean takes(Claim claim, long bytes) {
    try {
      claim.take(bytes);
      return true;
    } catch (BusyException full) {
      return false;
    }
  }
}
