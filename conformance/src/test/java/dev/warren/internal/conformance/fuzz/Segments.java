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
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * Whatever is done to the message log's files, it opens, and gives each message as it was stored or
 * not at all, and every one whose records are untouched. With mended checksums it need only open.
 */
public final class Segments {
  private static final int MESSAGES = 30;
  private static final int FILE_HEADER = 12;
  private static final int RECORD_HEADER = 50;
  private static final int RELEASE = 16;
  private static final Path FOLDER = Inputs.scratchFolder();
  private static final Map<Path, byte[]> SOUND = sample();

  private record Claim(long queue, long sequence) {}

  private Segments() {}

  private static MessageLog open() {
    return MessageLog.open(
        new LogSettings("fuzz", FOLDER, 4096, Duration.ofDays(1)), new SimpleMeterRegistry());
  }

  private static PackedMessage message(long sequence) {
    return PackedMessage.of(
        "",
        "k",
        new PackedMessage.Traits(true, 0, PackedMessage.NO_TTL),
        ByteBuffer.allocate(2),
        UTF_8.encode(("m" + sequence).repeat(10 * (int) sequence)));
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
    boolean mended = data.consumeInt(0, 3) == 3;
    Set<Claim> due = new HashSet<>();
    for (Map.Entry<Path, byte[]> file : SOUND.entrySet()) {
      String name = file.getKey().getFileName().toString();
      byte[] sound = file.getValue();
      int fate = data.consumeInt(0, 7);
      byte[] bytes =
          switch (fate) {
            case 4 -> Arrays.copyOf(sound, data.consumeInt(0, sound.length + 600));
            case 6, 7 -> mended ? forged(data, name, sound) : Inputs.damaged(data, sound);
            default -> sound;
          };
      if (fate != 5) {
        Files.write(file.getKey(), bytes);
        due.addAll(name.endsWith(".log") ? untouched(bytes, sound) : List.of());
      }
    }
    MessageLog log = open();
    try {
      for (long queue : log.recoveredQueues()) {
        read(log, queue, mended).forEach(due::remove);
      }
    } catch (CompletionException failure) {
      // A message that is sound but in another format must not be dropped, so it stops the log.
      if (mended && isRefusedMessage(failure)) {
        return;
      }
      throw failure;
    } finally {
      log.close(null);
    }
    log.failure().getNow(null);
    if (!mended && !due.isEmpty()) {
      throw new AssertionError("undamaged messages were dropped: " + due);
    }
  }

  private static boolean isRefusedMessage(Throwable failure) {
    return failure.getCause() != null
        ? isRefusedMessage(failure.getCause())
        : Arrays.stream(failure.getStackTrace())
            .anyMatch(frame -> frame.getClassName().equals(PackedMessage.class.getName()));
  }

  /** Where each record of a sound segment starts, and then where the last ends. */
  private static List<Integer> boundsOf(byte[] segment) {
    ByteBuffer in = ByteBuffer.wrap(segment);
    List<Integer> bounds = new ArrayList<>(List.of(FILE_HEADER));
    for (int at = FILE_HEADER; at < segment.length; ) {
      at += RECORD_HEADER + (in.getInt(at) == in.getInt(at + 4) ? in.getInt(at + 34) : 0);
      bounds.add(at);
    }
    return bounds;
  }

  /** A second queue's record counts if the first's, which has the message, is untouched too. */
  private static List<Claim> untouched(byte[] bytes, byte[] sound) {
    ByteBuffer in = ByteBuffer.wrap(sound);
    List<Integer> bounds = boundsOf(sound);
    List<Claim> claims = new ArrayList<>();
    for (int i = 0; i + 1 < bounds.size(); i++) {
      int at = bounds.get(i);
      var claim = new Claim(in.getLong(at + 10), in.getLong(at + 18));
      if (claim.sequence() % 5 != claim.queue()
          && Inputs.isIntact(bytes, sound, in.getInt(at + 4), bounds.get(i + 1))) {
        claims.add(claim);
      }
    }
    return claims;
  }

  /** Overwrites up to four bytes of one part, and mends the checksums over them. */
  private static byte[] forged(FuzzedDataProvider data, String name, byte[] sound) {
    byte[] bytes = sound.clone();
    if (bytes.length < FILE_HEADER + RELEASE) {
      return bytes;
    }
    int salt = name.contains(".") ? Integer.parseInt(name.substring(0, 10)) : 0;
    if (name.endsWith(".log")) {
      List<Integer> bounds = boundsOf(sound);
      int record = data.consumeInt(0, bounds.size() - 2);
      int at = bounds.get(record);
      int message = at + RECORD_HEADER;
      int end = bounds.get(record + 1);
      overwrite(data, bytes, at, Math.min(end, message + 20));
      ByteBuffer.wrap(bytes).putInt(message - 8, checksum(bytes, message, end));
      seal(bytes, at, message, salt);
    } else if (name.endsWith(".released")) {
      overwrite(data, bytes, FILE_HEADER, FILE_HEADER + RELEASE);
      seal(bytes, FILE_HEADER, FILE_HEADER + RELEASE, salt);
    } else {
      overwrite(data, bytes, FILE_HEADER, bytes.length);
      // An index has a length, and then a position before each header.
      for (int at = FILE_HEADER + 12; at + RECORD_HEADER < bytes.length; at += RECORD_HEADER + 4) {
        seal(bytes, at, at + RECORD_HEADER, salt);
      }
      seal(bytes, FILE_HEADER, bytes.length, 0);
    }
    return bytes;
  }

  private static void overwrite(FuzzedDataProvider data, byte[] bytes, int from, int to) {
    int at = data.consumeInt(from, to - 1);
    byte[] others = data.consumeBytes(Math.min(to - at, data.consumeInt(1, 4)));
    System.arraycopy(others, 0, bytes, at, others.length);
  }

  /** Ends the part with the checksum of the rest of it. */
  private static void seal(byte[] bytes, int from, int to, int salt) {
    ByteBuffer.wrap(bytes).putInt(to - 4, checksum(bytes, from, to - 4) ^ salt);
  }

  private static int checksum(byte[] bytes, int from, int to) {
    var checksum = new CRC32();
    checksum.update(bytes, from, to - from);
    return (int) checksum.getValue();
  }

  private static List<Claim> read(MessageLog log, long queue, boolean mended) {
    List<Entry> entries = new ArrayList<>();
    log.takeRecovered(queue).entries().drainTo(entries::add);
    var read = new CompletableFuture<List<@Nullable PackedMessage>>();
    log.read(entries, read::complete);
    CompletableFuture.anyOf(read, log.failure()).join();
    List<Claim> given = new ArrayList<>();
    for (int i = 0; i < entries.size() && !mended; i++) {
      PackedMessage found = read.join().get(i);
      long sequence = entries.get(i).sequence;
      if (found != null) {
        if (!Arrays.equals(found.bytes(), message(sequence).bytes())) {
          throw new AssertionError("queue " + queue + " was given a wrong message " + sequence);
        }
        given.add(new Claim(queue, sequence));
      }
    }
    return given;
  }
}
