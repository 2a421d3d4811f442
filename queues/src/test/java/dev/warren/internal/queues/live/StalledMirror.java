package dev.warren.internal.queues.live;

import dev.warren.internal.queues.End;
import dev.warren.internal.queues.Ledger;
import dev.warren.internal.queues.store.Entry;
import dev.warren.internal.queues.store.PackedMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Replicas that commit nothing. */
final class StalledMirror implements Mirror {
  private final List<Consumer<End>> waiting = new ArrayList<>();

  void depose() {
    waiting.forEach(ended -> ended.accept(End.UNREACHABLE));
  }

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
  public boolean canCommit() {
    return false;
  }

  @Override
  public void endTurn() {}

  @Override
  public void whenCommitted(Runnable committed, Consumer<End> ended) {
    waiting.add(ended);
  }
}
