package dev.warren.internal.queues.log;

import java.nio.file.Path;
import java.time.Duration;

/**
 * How a message log is kept.
 *
 * @param segmentBytes a segment takes no new message once it is this long
 * @param patience how long a sealed segment is left alone before it is indexed or compacted
 */
public record LogSettings(String nodeName, Path folder, int segmentBytes, Duration patience) {
  public LogSettings(String nodeName, Path folder, int segmentBytes) {
    this(nodeName, folder, segmentBytes, Duration.ofSeconds(5));
  }
}
