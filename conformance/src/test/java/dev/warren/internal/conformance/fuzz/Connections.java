package dev.warren.internal.conformance.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.AppenderBase;
import com.code_intelligence.jazzer.api.FuzzedDataProvider;
import dev.warren.internal.amqp.codec.Samples;
import dev.warren.internal.common.UserText;
import dev.warren.testcluster.TestCluster;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.slf4j.LoggerFactory;

/**
 * Talks to a node in this JVM. Whatever is said, the node must answer, end the connection, and log
 * no fault. The node keeps its queues between inputs, so a finding may need the inputs before it.
 */
public final class Connections {
  /** The first conversations wait while Jazzer instruments the classes that they load. */
  private static final int PATIENCE_MILLIS = 120_000;

  // Jazzer calls only static methods.
  private static final TestCluster CLUSTER = TestCluster.builder().nodes(1).start();
  private static final Queue<String> FAULTS = collectFaults();

  private Connections() {}

  public static void fuzzerTestOneInput(FuzzedDataProvider data) throws IOException {
    var samples = new Samples(bound -> data.consumeInt(0, bound - 1));
    byte[] said = Samples.bytesOf(new Conversation(samples)::write);
    try (var socket = new Socket(InetAddress.getLoopbackAddress(), CLUSTER.node(1).amqpPort())) {
      socket.setSoTimeout(PATIENCE_MILLIS);
      // A reset leaves no port waiting, of which there would soon be none left.
      socket.setSoLinger(true, 0);
      String answer = exchange(socket, said);
      if (answer.contains("INTERNAL_ERROR") || !FAULTS.isEmpty()) {
        throw new AssertionError(FAULTS + " " + UserText.escape(answer));
      }
    }
  }

  public static void fuzzerTearDown() {
    CLUSTER.close();
  }

  private static String exchange(Socket socket, byte[] said) throws IOException {
    try {
      socket.getOutputStream().write(said);
      socket.shutdownOutput();
      return new String(socket.getInputStream().readAllBytes(), ISO_8859_1);
    } catch (SocketException hungUp) {
      return "";
    }
  }

  private static Queue<String> collectFaults() {
    Queue<String> faults = new ConcurrentLinkedQueue<>();
    var appender =
        new AppenderBase<ILoggingEvent>() {
          @Override
          protected void append(ILoggingEvent event) {
            if (event.getLevel().equals(Level.ERROR) || event.getThrowableProxy() != null) {
              faults.add(
                  event.getFormattedMessage()
                      + "\n"
                      + ThrowableProxyUtil.asString(event.getThrowableProxy()));
            }
          }
        };
    var root = (Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
    root.detachAndStopAllAppenders();
    root.setLevel(Level.WARN);
    appender.start();
    root.addAppender(appender);
    return faults;
  }
}
