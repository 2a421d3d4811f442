package dev.warren.internal.store.state;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.UnsafeByteOperations;
import dev.warren.internal.common.DurableFiles;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.UserText;
import dev.warren.internal.proto.store.LogProtos.RetryRecord;
import dev.warren.internal.proto.store.LogProtos.SnapshotHeader;
import dev.warren.internal.store.Section;
import dev.warren.internal.store.StoreView;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;

/**
 * An image as a file: a magic number, the format version, the header, groups of records, and a
 * CRC-32C of all that. A record is its length and its bytes; the length -1 ends a group.
 */
public final class SnapshotFile {
  private static final int MAGIC = 0x57524e53; // "WRNS"
  private static final int FORMAT_VERSION = 1;
  private static final int END_OF_GROUP = -1;
  private static final int BUFFER_BYTES = 1 << 16;

  private SnapshotFile() {}

  public static void write(Path file, Image image, List<Section<?>> sections) throws IOException {
    // An untouched section is left out, so that a release which lacks it can read the file.
    List<Section<?>> used =
        sections.stream()
            .filter(section -> !image.view().get(section).equals(section.empty()))
            .toList();
    DurableFiles.replace(
        file,
        target -> {
          var checked = new CheckedOutputStream(target, new CRC32C());
          var out = new DataOutputStream(new BufferedOutputStream(checked, BUFFER_BYTES));
          out.writeInt(MAGIC);
          out.writeInt(FORMAT_VERSION);
          try {
            writeRecord(
                out,
                SnapshotHeader.newBuilder()
                    .setTerm(image.term())
                    .setIndex(image.index())
                    .setCommandCount(image.commandCount())
                    .setTimeMillis(image.timeMillis())
                    .addAllSections(used.stream().map(Section::name).toList())
                    .build()
                    .toByteString());
            image.retries().forEach(record -> writeRecord(out, record.toByteString()));
            out.writeInt(END_OF_GROUP);
            for (Section<?> section : used) {
              save(section, image.view(), out);
              out.writeInt(END_OF_GROUP);
            }
          } catch (UncheckedIOException e) {
            throw e.getCause();
          }
          out.flush();
          new DataOutputStream(target).writeInt((int) checked.getChecksum().getValue());
        });
  }

  private static <S> void save(Section<S> section, StoreView view, DataOutputStream out) {
    section.save(view.get(section), record -> writeRecord(out, record));
  }

  private static void writeRecord(DataOutputStream out, ByteString record) {
    try {
      out.writeInt(record.size());
      record.writeTo(out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Checks the checksum and the version, so that nothing is ever built from damaged bytes. */
  public static void verify(Path file) throws IOException {
    long remaining = Files.size(file) - 3 * Integer.BYTES;
    try (var checked = new CheckedInputStream(Files.newInputStream(file), new CRC32C());
        var in = new DataInputStream(checked)) {
      if (remaining < 0 || in.readInt() != MAGIC) {
        throw new DamagedFileException(file, "it is not a snapshot");
      }
      int version = in.readInt();
      byte[] buffer = new byte[BUFFER_BYTES];
      for (; remaining > 0; remaining -= buffer.length) {
        in.readFully(buffer, 0, (int) Math.min(buffer.length, remaining));
      }
      if ((int) checked.getChecksum().getValue() != in.readInt()) {
        throw new DamagedFileException(file, "its checksum is wrong");
      }
      if (version != FORMAT_VERSION) {
        throw tooNew(file, "format version " + version);
      }
    }
  }

  public static Image read(Path file, List<Section<?>> sections) throws IOException {
    verify(file);
    try {
      return parse(file, sections);
    } catch (InvalidProtocolBufferException | EOFException | RuntimeException e) {
      // The checksum holds, so this is what was written.
      throw tooNew(file, "content (" + UserText.escape(Futures.describe(e)) + ")");
    }
  }

  private static Image parse(Path file, List<Section<?>> sections) throws IOException {
    try (var in =
        new DataInputStream(new BufferedInputStream(Files.newInputStream(file), BUFFER_BYTES))) {
      in.skipNBytes(2 * Integer.BYTES);
      SnapshotHeader header = SnapshotHeader.parseFrom(in.readNBytes(in.readInt()));
      List<RetryRecord> retries = new ArrayList<>();
      for (Group records = new Group(in); records.hasNext(); ) {
        retries.add(RetryRecord.parseFrom(records.next()));
      }
      Map<String, Object> states = new HashMap<>();
      sections.forEach(section -> states.put(section.name(), section.empty()));
      for (String name : header.getSectionsList()) {
        Section<?> section =
            sections.stream()
                .filter(known -> known.name().equals(name))
                .findFirst()
                .orElseThrow(
                    () -> new IllegalArgumentException("the section " + UserText.quote(name)));
        Group records = new Group(in);
        states.put(name, section.load(records));
        if (records.hasNext()) {
          throw new IllegalArgumentException("further records of " + UserText.quote(name));
        }
      }
      return new Image(
          header.getTerm(),
          new StoreView(header.getIndex(), states),
          header.getCommandCount(),
          header.getTimeMillis(),
          retries);
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  private static WarrenException tooNew(Path file, String what) {
    return new WarrenException(
        ErrorCode.UNSUPPORTED,
        file
            + " has "
            + what
            + ", which this release cannot read; run the release that wrote it, or a later one");
  }

  private static final class Group implements Iterator<ByteString> {
    private final DataInputStream in;
    private int nextLength;

    Group(DataInputStream in) throws IOException {
      this.in = in;
      nextLength = in.readInt();
    }

    @Override
    public boolean hasNext() {
      return nextLength != END_OF_GROUP;
    }

    @Override
    public ByteString next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      try {
        // A wrong length then ends at the end of the file, and takes no more memory than that.
        byte[] record = in.readNBytes(nextLength);
        nextLength = in.readInt();
        return UnsafeByteOperations.unsafeWrap(record);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
