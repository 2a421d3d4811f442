package dev.warren.internal.broker.messaging;

import dev.warren.internal.common.Threads;
import dev.warren.internal.queues.Lane;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;

/**
 * The threads that a node's queues, client connections and pipes share, so that a message often
 * crosses none on its way from one socket to another.
 */
public final class Lanes implements AutoCloseable {
  private final EventLoopGroup group;
  private final List<EventLoop> loops = new ArrayList<>();

  Lanes(String nodeName, int threads) {
    group =
        new MultiThreadIoEventLoopGroup(
            threads, Threads.named(nodeName + "-lane"), NioIoHandler.newFactory());
    group.forEach(loop -> loops.add((EventLoop) loop));
  }

  public EventLoopGroup group() {
    return group;
  }

  public EventLoop loopFor(long key) {
    return loops.get(Math.floorMod(Long.hashCode(key), loops.size()));
  }

  public Lane laneFor(long key) {
    return of(loopFor(key));
  }

  public static Lane of(EventLoop loop) {
    return new LoopLane(loop);
  }

  @Override
  public void close() {
    group.shutdownGracefully(0, 5, TimeUnit.SECONDS).awaitUninterruptibly();
  }

  private record LoopLane(EventLoop loop) implements Lane {
    @Override
    public void execute(Runnable task) {
      try {
        loop.execute(task);
      } catch (RejectedExecutionException stopped) {
        // Whoever would have heard of it has stopped with the lane.
      }
    }

    @Override
    public Runnable schedule(long delayMillis, Runnable task) {
      try {
        var timer = loop.schedule(task, delayMillis, TimeUnit.MILLISECONDS);
        return () -> timer.cancel(false);
      } catch (RejectedExecutionException stopped) {
        return () -> {};
      }
    }

    @Override
    public long nowMillis() {
      return System.currentTimeMillis();
    }
  }
}
