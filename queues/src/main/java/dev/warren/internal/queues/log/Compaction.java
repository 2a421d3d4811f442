package dev.warren.internal.queues.log;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.common.DurableFiles;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Rewrites a sealed segment with only the records that are still needed. */
final class Compaction {
  private record Placed(RecordHeader header, long position) {}

  private Compaction() {}

  static void run(Segment segment, Damage damage) throws IOException {
    Set<Releases.Claim> released = Releases.read(segment, damage);
    List<Placed> records = new ArrayList<>();
    Set<Integer> needed = new HashSet<>();
    SegmentScan.Visitor survey =
        (header, position) -> {
          records.add(new Placed(header, position));
          if ((header.durable() || !segment.recovered)
              && !released.contains(Releases.Claim.of(header))) {
            needed.add(header.offset());
            needed.add(header.holder());
          }
        };
    if (!SegmentIndex.read(segment, damage, survey)) {
      SegmentScan.run(segment, false, damage, survey);
    }
    records.removeIf(placed -> !needed.contains(placed.header().offset()));

    Path file = segment.file(Segment.RECORDS);
    Path partial = segment.file(Segment.RECORDS + DurableFiles.PARTIAL_SUFFIX);
    try {
      Relocation relocation = copy(records, file, partial);
      Files.deleteIfExists(segment.file(Segment.INDEX));
      synchronized (segment) {
        Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
        segment.relocate(relocation);
      }
    } finally {
      Files.deleteIfExists(partial);
    }
    DurableFiles.sync(requireNonNull(file.getParent()));
    keepReleases(segment, records, released);
  }

  private static Relocation copy(List<Placed> records, Path from, Path to) throws IOException {
    var relocation = new Relocation();
    try (InputStream in = new BufferedInputStream(Files.newInputStream(from), 1 << 16);
        OutputStream out = new BufferedOutputStream(Files.newOutputStream(to), 1 << 16)) {
      out.write(FileHeader.bytes());
      byte[] piece = new byte[1 << 16];
      long read = 0;
      long written = FileHeader.BYTES;
      for (Placed placed : records) {
        long length = placed.header().recordBytes();
        relocation.add(placed.header(), written);
        in.skipNBytes(placed.position() - read);
        for (long left = length; left > 0; left -= piece.length) {
          out.write(piece, 0, in.readNBytes(piece, 0, (int) Math.min(left, piece.length)));
        }
        read = placed.position() + length;
        written += length;
      }
    }
    DurableFiles.sync(to);
    return relocation.finish();
  }

  /** A released record stays if it holds the message for another queue, and so must its release. */
  private static void keepReleases(
      Segment segment, List<Placed> records, Set<Releases.Claim> released) throws IOException {
    var kept = new Releases();
    records.stream()
        .map(placed -> Releases.Claim.of(placed.header()))
        .filter(released::contains)
        .forEach(claim -> kept.add(claim.offset(), claim.queueId()));
    kept.replace(segment);
  }
}
