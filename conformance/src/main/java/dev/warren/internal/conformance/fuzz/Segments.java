package dev.warren.internal.conformance.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.code_intelligence.jazzer.api.FuzzedDataProvider;
import dev.warren.internal.common.DurableFiles;
import dev.warren.internal.queues.log.LogSettings;
import dev.warren.internal.queues.log.MessageLog;
import dev.warren.internal.queues.store.Entry;
import dev.warren.internal.queues.store.PackedMessage;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Whatever is done to the message log's files, it opens, and gives each message as it was stored or
 * not at all.
 */
public final class Segments {
  private static final int MESSAGES = 30;
  private static final Path FOLDER = Inputs.scratchFolder();
  private static final Map<Path, byte[]> SOUND = sample();

  private Segments() {}

  private static MessageLog open() {
    return MessageLog.open(
        new LogSettings("fuzz", FOLDER, 2048, Duration.ofDays(1)), new SimpleMeterRegistry());
  }

  private static PackedMessage message(long sequence) {
    return PackedMessage.of(
        "",
        "k",
        new PackedMessage.Traits(true, 0, PackedMessage.NO_TTL),
        ByteBuffer.allocate(2),
        UTF_8.encode(("m" + sequence).repeat((int) sequence)));
  }

  private static Map<Path, byte[]> sample() {
    MessageLog log = open();
    for (long sequence = 1; sequence <= MESSAGES; sequence++) {
      PackedMessage message = message(sequence);
      for (long queue = 1; queue <= 2; queue++) {
        var entry = new Entry(sequence, Entry.NEVER, 0, message.size(), message.bodyBytes());
        log.append(queue, entry, message, true);
        if (sequence % 5 == queue) {
          log.release(queue, entry);
        }
      }
    }
    log.close(Map.of(1L, 3L));
    try {
      Map<Path, byte[]> files = new TreeMap<>();
      for (Path file : DurableFiles.list(FOLDER)) {
        files.put(file, Files.readAllBytes(file));
      }
      return files;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static void fuzzerTestOneInput(FuzzedDataProvider data) throws IOException {
    DurableFiles.deleteTree(FOLDER);
    Files.createDirectory(FOLDER);
    for (Map.Entry<Path, byte[]> file : SOUND.entrySet()) {
      int fate = data.consumeInt(0, 7);
      byte[] bytes = fate >= 6 ? Inputs.damaged(data, file.getValue()) : file.getValue();
      if (fate != 5) {
        Files.write(
            file.getKey(),
            fate == 4 ? Arrays.copyOf(bytes, data.consumeInt(0, bytes.length + 600)) : bytes);
      }
    }
    MessageLog log = open();
    for (long queue : log.recoveredQueues()) {
      check(log, queue);
    }
    log.close(null);
    log.failure().getNow(null);
  }

  private static void check(MessageLog log, long queue) {
    List<Entry> entries = new ArrayList<>();
    log.takeRecovered(queue).entries().drainTo(entries::add);
    var read = new CompletableFuture<List<@Nullable PackedMessage>>();
    log.read(entries, read::complete);
    CompletableFuture.anyOf(read, log.failure()).join();
    for (int i = 0; i < entries.size(); i++) {
      PackedMessage found = read.join().get(i);
      if (found != null
          && !Arrays.equals(found.bytes(), message(entries.get(i).sequence).bytes())) {
        throw new AssertionError(
            "queue " + queue + " was given a wrong message " + entries.get(i).sequence);
      }
    }
  }
}
