package dev.warren.internal.testcluster;

import dev.warren.internal.common.Futures;
import dev.warren.internal.config.Configuration;
import dev.warren.internal.server.Build;
import dev.warren.internal.server.Node;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A node in this JVM. */
public final class EmbeddedRun implements Run {
  private final Node node;

  public EmbeddedRun(Path configFile, Build build) {
    this(configFile, build, false);
  }

  public EmbeddedRun(Path configFile, Build build, boolean alone) {
    node = Node.start(Configuration.load(configFile), build, alone);
  }

  public Node node() {
    return node;
  }

  @Override
  public @Nullable String endReason() {
    return node.terminated()
        .handle((closed, failure) -> failure == null ? "it was stopped" : Futures.describe(failure))
        .getNow(null);
  }

  @Override
  public void stop() {
    node.close();
  }

  @Override
  public void kill() {
    node.abort();
  }

  @Override
  public void setFrozen(boolean frozen) {
    throw new UnsupportedOperationException(
        "only a process can be frozen; build the cluster with processes()");
  }
}
