package dev.warren.internal.queues.live;

import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.internal.queues.OutletEvent;
import dev.warren.internal.queues.log.LogFixture;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class TakerTest {

  @Test
  void aDeposedLeaderLeavesDeliveriesAndGetsToTheNext() {
    List<OutletEvent> heard = new ArrayList<>();
    var taker = new Taker(heard::addAll, new ArrayList<>(), any -> true);
    taker.tell(new OutletEvent.Delivery(1, 1, false, 0, 0, LogFixture.message("the last one")));
    taker.tell(new OutletEvent.Empty());
    taker.tell(new OutletEvent.Cancelled(1));

    var mirror = new StalledMirror();
    taker.flush(mirror);
    mirror.depose();

    assertThat(heard).containsExactly(new OutletEvent.Cancelled(1));
  }
}
