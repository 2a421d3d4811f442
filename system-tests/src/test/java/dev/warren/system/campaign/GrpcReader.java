package dev.warren.system.campaign;

import dev.warren.testcluster.TestNode;
import io.grpc.StatusRuntimeException;
import java.io.UncheckedIOException;
import java.time.Duration;

/** Reads the contended keys through one node, and goes on while that node's writers are stuck. */
final class GrpcReader extends Client {
  private static final int READS_PER_SECOND = 12;

  private final TestNode home;
  private final Keys keys;

  GrpcReader(Nodes nodes, History history, long seed, TestNode home, Keys keys) {
    super(nodes, history, seed);
    this.home = home;
    this.keys = keys;
  }

  @Override
  Duration step() {
    int choice = random.nextInt(4);
    String key = choice < 2 ? keys.parameter() : keys.exchange();
    Cell.Action action = choice == 3 ? Cell.Action.READ_BINDING : Cell.Action.READ;
    long start = history.now();
    try {
      if (home.isRunning()) {
        history.add(Listings.read(home, key, action, history));
      }
    } catch (StatusRuntimeException | UncheckedIOException refused) {
      history.add(
          new Event.Call(
              home.name(), Event.Api.GRPC, key, action, "", Cell.FAILED, start, history.now()));
    }
    return sharing(READS_PER_SECOND);
  }
}
