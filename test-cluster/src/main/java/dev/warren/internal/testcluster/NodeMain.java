package dev.warren.internal.testcluster;

import dev.warren.internal.common.Futures;
import dev.warren.internal.common.Threads;
import dev.warren.model.WarrenException;
import dev.warren.server.WarrenNode;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;

/** The main class of a test cluster's processes. */
public final class NodeMain {
  private NodeMain() {}

  public static void main(String[] args) {
    Threads.named("parent-watch").newThread(NodeMain::haltWithParent).start();
    try {
      WarrenNode node = WarrenNode.start(Path.of(args[0]));
      Runtime.getRuntime().addShutdownHook(new Thread(node::close));
      Futures.join(node.terminated());
    } catch (WarrenException e) {
      System.err.println(e.getMessage());
      System.exit(1);
    }
  }

  /** Standard input ends when the test's JVM does, however it dies, so no node is left behind. */
  private static void haltWithParent() {
    try {
      System.in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      System.err.println("Lost the test's JVM: " + e);
    }
    Runtime.getRuntime().halt(1);
  }
}
