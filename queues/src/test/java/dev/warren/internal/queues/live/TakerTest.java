package dev.warren.internal.queues.live;

import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.internal.queues.End;
import dev.warren.internal.queues.Ledger;
import dev.warren.internal.queues.OutletEvent;
import dev.warren.internal.queues.log.LogFixture;
import dev.warren.internal.queues.store.Entry;
import dev.warren.internal.queues.store.PackedMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class TakerTest {
  /** Its term ends before anything is committed. */
  private static final class DeposedLeader implements Mirror {
    @Override
    public void onEnqueued(Entry entry, PackedMessage message) {}

    @Override
    public void onPublished(Ledger.Line line) {}

    @Override
    public void onDelivered(Entry entry) {}

    @Override
    public void onReturned(Entry entry) {}

    @Override
    public void onRemoved(Entry entry) {}

    @Override
    public void onPurged() {}

    @Override
    public boolean onDamage() {
      return true;
    }

    @Override
    public void endTurn() {}

    @Override
    public void whenCommitted(Runnable committed, Consumer<End> ended) {
      ended.accept(End.UNREACHABLE);
    }
  }

  @Test
  void aDeposedLeaderLeavesDeliveriesAndGetsToTheNext() {
    List<OutletEvent> heard = new ArrayList<>();
    var taker = new Taker(heard::addAll, new ArrayList<>(), any -> true);
    taker.tell(new OutletEvent.Delivery(1, 1, false, 0, 0, LogFixture.message("the last one")));
    taker.tell(new OutletEvent.Empty());
    taker.tell(new OutletEvent.Cancelled(1));

    taker.flush(new DeposedLeader(), settle -> {});

    assertThat(heard).containsExactly(new OutletEvent.Cancelled(1));
  }
}
