package dev.warren.internal.queues.log;

import dev.warren.internal.common.DurableFiles;
import dev.warren.internal.common.Threads;
import dev.warren.internal.queues.store.Entry;
import dev.warren.internal.queues.store.MessageStore;
import dev.warren.internal.queues.store.PackedEntries;
import dev.warren.internal.queues.store.PackedMessage;
import dev.warren.internal.queues.store.Recovered;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The {@link MessageStore} on disk. It has three threads, however many queues there are. */
public final class MessageLog implements MessageStore {
  private static final long KEEPER_INTERVAL_MILLIS = 50;

  private interface Work {
    void run() throws IOException;
  }

  private final Path folder;
  private final Segments segments;
  private final LogWriter writer;
  private final LogReader reader;
  private final LogKeeper keeper;
  private final ExecutorService readerThread;
  private final ScheduledExecutorService keeperThread;
  private final Map<Long, Recovered> recovered;
  private final CompletableFuture<Void> failure = new CompletableFuture<>();

  @SuppressWarnings("FutureReturnValueIgnored") // The rounds end with their thread.
  private MessageLog(LogSettings settings, MeterRegistry meters) throws IOException {
    folder = settings.folder();
    DurableFiles.createFolders(folder);
    var damage = new Damage(folder, meters);
    var recovery = new Recovery(folder, damage);
    recovered = new ConcurrentHashMap<>(recovery.queues);
    segments = new Segments(recovery.segments);
    writer = new LogWriter(settings, segments, recovery.nextNumber, meters, this::fail);
    reader = new LogReader(segments, damage);
    keeper = new LogKeeper(settings, segments, damage, meters);
    // A queue has at most a few reads under way, which bounds these.
    readerThread = Threads.pool(settings.nodeName() + "-log-reader", 1, Integer.MAX_VALUE);
    keeperThread =
        Executors.newSingleThreadScheduledExecutor(
            Threads.named(settings.nodeName() + "-log-keeper"));
    Gauge.builder("warren.log.segments", segments::size)
        .description("Files of the message log")
        .register(meters);
    writer.start();
    keeperThread.scheduleWithFixedDelay(
        () -> guarded(keeper::round), 0, KEEPER_INTERVAL_MILLIS, TimeUnit.MILLISECONDS);
  }

  /** Reads what the folder holds, and repairs a write that a crash left unfinished. Blocks. */
  public static MessageLog open(LogSettings settings, MeterRegistry meters) {
    try {
      return new MessageLog(settings, meters);
    } catch (IOException e) {
      throw new WarrenException(
          ErrorCode.INTERNAL, "cannot open the message log in " + settings.folder() + ": " + e, e);
    }
  }

  /** The queues that had messages at the start and have not been taken yet. */
  public Set<Long> recoveredQueues() {
    return Set.copyOf(recovered.keySet());
  }

  /** How many messages those queues had. */
  public long recoveredMessages() {
    return recovered.values().stream().mapToLong(queue -> queue.entries().size()).sum();
  }

  /** Hands a queue's messages over, once. */
  public Recovered takeRecovered(long queueId) {
    Recovered found = recovered.remove(queueId);
    return found != null ? found : Recovered.nothing();
  }

  /**
   * Whether it has lost nothing since {@link #vouch}: it is not new, and no damage has been found.
   */
  public boolean isVouchedFor() {
    return Files.exists(folder.resolve(Damage.INTACT));
  }

  /** Notes that the cluster knows of all that this log has lost so far. Blocks. */
  public void vouch() {
    change(
        () ->
            DurableFiles.replace(
                folder.resolve(Damage.INTACT), out -> out.write(FileHeader.bytes())));
  }

  /** Undoes {@link #vouch}, or throws. Blocks. */
  public void disown() {
    try {
      Damage.disown(folder);
    } catch (IOException e) {
      throw fail(e);
    }
  }

  private void change(Work work) {
    try {
      work.run();
    } catch (IOException e) {
      fail(e);
    }
  }

  /** Fails, with a message for the operator, if the disk does. Never succeeds. */
  public CompletableFuture<Void> failure() {
    return failure;
  }

  @Override
  public void append(long queueId, Entry entry, PackedMessage message, boolean durable) {
    writer.append(queueId, entry, message, durable);
  }

  @Override
  public void whenSynced(Runnable callback) {
    writer.whenDone(true, callback);
  }

  @Override
  public void whenWritten(Runnable callback) {
    writer.whenDone(false, callback);
  }

  @Override
  public void read(List<Entry> entries, Consumer<List<@Nullable PackedMessage>> callback) {
    Runnable read = () -> submit(readerThread, () -> callback.accept(reader.read(entries)));
    if (entries.stream().allMatch(entry -> writer.hasWritten(entry.location))) {
      read.run();
    } else {
      whenWritten(read);
    }
  }

  @Override
  public void release(long queueId, Entry entry) {
    segments.release(queueId, entry);
  }

  @Override
  public void releaseAll(long queueId, PackedEntries entries, Runnable callback) {
    submit(
        keeperThread,
        () -> {
          keeper.releaseAll(queueId, entries);
          keeper.syncReleases();
          callback.run();
        });
  }

  private void submit(ExecutorService thread, Work work) {
    try {
      thread.execute(() -> guarded(work));
    } catch (RejectedExecutionException closed) {
      // The queues have stopped, and wait for nothing.
    }
  }

  private void guarded(Work work) {
    try {
      if (!failure.isDone()) {
        work.run();
      }
    } catch (IOException | RuntimeException | Error e) {
      fail(e);
    }
  }

  private WarrenException fail(Throwable cause) {
    var explained =
        new WarrenException(
            ErrorCode.INTERNAL, "the message log in " + folder + " has failed: " + cause, cause);
    failure.completeExceptionally(explained);
    return explained;
  }

  /**
   * Writes everything out. Nothing may use the log any more.
   *
   * @param deliveredUpTo by queue, the last entry ever handed out; null to leave no such note
   */
  public void close(@Nullable Map<Long, Long> deliveredUpTo) {
    try {
      writer.close();
    } catch (InterruptedException e) {
      fail(e);
      Thread.currentThread().interrupt();
    }
    Threads.drain(readerThread);
    submit(
        keeperThread,
        () -> {
          keeper.recordReleases();
          keeper.syncReleases();
          if (deliveredUpTo != null) {
            Map<Long, Long> all = new HashMap<>(deliveredUpTo);
            recovered.forEach((queueId, untouched) -> all.put(queueId, untouched.deliveredUpTo()));
            CleanStop.write(folder, all);
          }
        });
    Threads.drain(keeperThread);
  }
}
