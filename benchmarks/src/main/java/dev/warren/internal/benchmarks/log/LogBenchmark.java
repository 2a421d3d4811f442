package dev.warren.internal.benchmarks.log;

import dev.warren.internal.common.DurableFiles;
import dev.warren.internal.queues.log.LogSettings;
import dev.warren.internal.queues.log.MessageLog;
import dev.warren.internal.queues.store.Entry;
import dev.warren.internal.queues.store.PackedMessage;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** The time a message in the message log, on real files in the temporary folder. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(
    value = 1,
    jvmArgs = {"-Xms1g", "-Xmx1g", "-XX:+AlwaysPreTouch"})
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class LogBenchmark {
  private static final int BATCH = 500;
  private static final int SEGMENT_BYTES = 16 << 20;
  private static final long QUEUE = 1;

  @Param({"100", "1000"})
  public int bodyBytes;

  private Path folder;
  private MessageLog log;
  private PackedMessage message;
  private List<Entry> stored;
  private long sequence;

  @Setup
  public void open() throws IOException {
    folder = Files.createTempDirectory("warren-log-benchmark");
    log =
        MessageLog.open(
            new LogSettings("benchmark", folder, SEGMENT_BYTES), new SimpleMeterRegistry());
    message =
        PackedMessage.of(
            "",
            "q",
            new PackedMessage.Traits(true, 0, PackedMessage.NO_TTL),
            ByteBuffer.allocate(2),
            ByteBuffer.allocate(bodyBytes));
    stored = append(BATCH);
    if (read().contains(null)) {
      throw new IllegalStateException("the log does not give its messages back");
    }
  }

  @TearDown
  public void close() throws IOException {
    log.close(null);
    DurableFiles.deleteTree(folder);
  }

  /** Appends, waits for the sync, and releases. */
  @Benchmark
  public void syncEach() {
    append(1).forEach(entry -> log.release(QUEUE, entry));
  }

  @Benchmark
  @OperationsPerInvocation(BATCH)
  public void syncBatch() {
    append(BATCH).forEach(entry -> log.release(QUEUE, entry));
  }

  /** From the system's cache. */
  @Benchmark
  @OperationsPerInvocation(BATCH)
  public List<@Nullable PackedMessage> read() {
    var read = new CompletableFuture<List<@Nullable PackedMessage>>();
    log.read(stored, read::complete);
    return await(read);
  }

  private List<Entry> append(int count) {
    List<Entry> entries = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      var entry = new Entry(++sequence, Entry.NEVER, 0, message.size(), bodyBytes);
      // The same object would be stored only once.
      log.append(QUEUE, entry, message.again(), true);
      entries.add(entry);
    }
    var synced = new CompletableFuture<List<Entry>>();
    log.whenSynced(() -> synced.complete(entries));
    return await(synced);
  }

  /** A log that has failed never calls back. */
  private <T> T await(CompletableFuture<T> answer) {
    CompletableFuture.anyOf(answer, log.failure()).join();
    return answer.join();
  }
}
