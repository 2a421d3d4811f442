package dev.warren.internal.store.raft;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;

/** Lets a fuzz target reach {@link LogSegments}. */
public final class LogSegmentAccess {
  private LogSegmentAccess() {}

  /** The entries that a start keeps of the folder's only segment, as views of its bytes. */
  public static List<ByteBuffer> recover(Path folder) throws IOException {
    long last = LogSegments.check(folder, -1);
    if (LogSegments.list(folder).isEmpty()) {
      return List.of();
    }
    LogSegments.Scan scan = LogSegments.scan(LogSegments.list(folder).get(0));
    if (scan.torn() || scan.damaged() || scan.entries().size() != last + 1) {
      throw new AssertionError("the check ended at entry " + last + " and left " + scan);
    }
    return scan.entries();
  }
}
