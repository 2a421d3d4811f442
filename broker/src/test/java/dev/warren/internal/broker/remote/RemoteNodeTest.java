package dev.warren.internal.broker.remote;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.warren.internal.broker.messaging.Lanes;
import dev.warren.internal.common.Deadline;
import dev.warren.internal.link.Pipe;
import dev.warren.internal.queues.Publication;
import io.netty.channel.DefaultEventLoop;
import io.netty.channel.EventLoop;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The failure detector says all along that the node is down. */
class RemoteNodeTest {
  private final EventLoop thread = new DefaultEventLoop();
  private final BlockingQueue<Pipe.Listener> dials = new LinkedBlockingQueue<>();
  private final RemoteNode node = new RemoteNode("n2", Lanes.of(thread), dials::add, () -> false);

  @AfterEach
  void stop() {
    thread.shutdownGracefully(0, 5, TimeUnit.SECONDS).syncUninterruptibly();
  }

  private CompletableFuture<BitSet> publish() {
    var answer = new CompletableFuture<BitSet>();
    node.queue(2).publish(new Publication(List.of(), false, false, answer::complete));
    thread.submit(() -> {}).syncUninterruptibly();
    return answer;
  }

  private void end(Pipe.Listener pipe) {
    thread.submit(() -> pipe.onClosed("gone")).syncUninterruptibly();
  }

  @Test
  void aSilentNodeIsNotWaitedForUntilItAnswersAProbe() throws InterruptedException {
    assertThat(publish()).isNotDone();
    Pipe.Listener first = dials.take();
    Deadline slow = Deadline.after(RemoteNode.QUICK_REFUSAL);
    await().until(slow::hasPassed);
    end(first);

    Pipe.Listener probe = dials.poll(20, TimeUnit.SECONDS);
    assertThat(publish()).isDone();
    assertThat(dials).isEmpty();

    thread.submit(() -> probe.onOpen(new FakePipe(probe))).syncUninterruptibly();
    assertThat(publish()).isNotDone();
    assertThat(dials).hasSize(1);
  }
}
