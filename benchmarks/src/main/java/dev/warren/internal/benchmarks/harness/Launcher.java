package dev.warren.internal.benchmarks.harness;

import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Gives measurements a broker. */
public interface Launcher {
  /** A broker that is in use until this is closed. */
  interface Running extends AutoCloseable {
    Target target();

    /**
     * From the launch until every node accepted a connection, or null if it was already running.
     */
    @Nullable Duration startTime();

    @Override
    void close() throws IOException;
  }

  /** Null if it has no broker of so many nodes, or none with the management API that is needed. */
  @Nullable Running launch(int nodes, boolean needsHttp) throws IOException, InterruptedException;
}
