package dev.warren.internal.queues.log;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.warren.internal.common.DurableFiles;
import dev.warren.internal.queues.store.Entry;
import dev.warren.internal.queues.store.PackedMessage;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

/** A message log on real files, with calls that wait. Bodies are text of one byte a character. */
public final class LogFixture implements AutoCloseable {
  public final MessageLog log;
  private final MeterRegistry meters = new SimpleMeterRegistry();

  public LogFixture(Path folder, int segmentBytes, Duration patience) {
    log = MessageLog.open(new LogSettings("test", folder, segmentBytes, patience), meters);
  }

  public static PackedMessage message(
      String body, boolean persistent, int priority, long ttlMillis) {
    return PackedMessage.of(
        "",
        "key",
        new PackedMessage.Traits(persistent, priority, ttlMillis),
        ByteBuffer.allocate(2),
        ISO_8859_1.encode(body));
  }

  public static PackedMessage message(String body) {
    return message(body, true, 0, PackedMessage.NO_TTL);
  }

  public static String bodyOf(PackedMessage message) {
    return ISO_8859_1.decode(message.body()).toString();
  }

  static List<Path> files(Path folder, String suffix) throws IOException {
    return DurableFiles.list(folder).stream()
        .filter(file -> file.toString().endsWith(suffix))
        .toList();
  }

  Entry append(long queue, long sequence, PackedMessage message, boolean durable) {
    var entry = new Entry(sequence, Entry.NEVER, 0, message.size(), message.bodyBytes());
    log.append(queue, entry, message, durable);
    return entry;
  }

  void sync() {
    var synced = new CompletableFuture<Void>();
    log.whenSynced(() -> synced.complete(null));
    CompletableFuture.anyOf(synced, log.failure()).join();
  }

  /** Leaves out those that the log does not give. */
  List<String> read(List<Entry> entries) {
    var read = new CompletableFuture<List<PackedMessage>>();
    log.read(entries, read::complete);
    CompletableFuture.anyOf(read, log.failure()).join();
    return read.join().stream().filter(Objects::nonNull).map(LogFixture::bodyOf).toList();
  }

  List<Entry> recovered(long queue) {
    List<Entry> entries = new ArrayList<>();
    log.takeRecovered(queue).entries().drainTo(entries::add);
    return entries;
  }

  public long count(String counter) {
    return (long) meters.get("warren.log." + counter).counter().count();
  }

  public long segments() {
    return (long) meters.get("warren.log.segments").gauge().value();
  }

  /** Leaves no note of an orderly stop. */
  @Override
  public void close() {
    log.close(null);
  }
}
