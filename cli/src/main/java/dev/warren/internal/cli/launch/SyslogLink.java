package dev.warren.internal.cli.launch;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.warren.internal.common.Deadline;
import dev.warren.internal.config.SyslogKeys;
import dev.warren.internal.tls.Tls;
import java.io.Closeable;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.time.Duration;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.jspecify.annotations.Nullable;

/** The socket to a syslog server, opened when needed. One thread sends, and any may close it. */
final class SyslogLink {
  private static final int CONNECT_MILLIS = 5000;
  private static final Duration CHECK_INTERVAL = Duration.ofMillis(100);

  private interface Sender {
    void send(byte[] message) throws IOException;
  }

  private final SyslogKeys.Settings settings;
  private volatile @Nullable Closeable socket;
  private volatile @Nullable Sender sender;
  private Deadline nextCheck = Deadline.after(Duration.ZERO);

  SyslogLink(SyslogKeys.Settings settings) {
    this.settings = settings;
  }

  void send(byte[] message) throws IOException {
    Sender open = sender;
    if (open == null) {
      InetSocketAddress server = settings.server().resolve();
      if (server.isUnresolved()) {
        throw new UnknownHostException("the host name is unknown");
      }
      open = settings.stream() ? connect(server) : datagramsTo(server);
      sender = open;
    }
    open.send(message);
  }

  private Sender datagramsTo(InetSocketAddress server) throws IOException {
    var datagrams = new DatagramSocket();
    socket = datagrams;
    return message -> datagrams.send(new DatagramPacket(message, message.length, server));
  }

  private Sender connect(InetSocketAddress server) throws IOException {
    var plain = new Socket();
    // Closing this one ends a write that is stuck, which closing one with TLS would wait for.
    socket = plain;
    plain.connect(server, CONNECT_MILLIS);
    plain.setSoTimeout(CONNECT_MILLIS);
    plain.setKeepAlive(true);
    Tls tls = settings.tls();
    Socket stream = tls == null ? plain : secure(plain, tls);
    stream.setSoTimeout(1);
    return message -> {
      requireOpen(stream);
      byte[] length = (message.length + " ").getBytes(US_ASCII);
      stream
          .getOutputStream()
          .write(
              ByteBuffer.allocate(length.length + message.length).put(length).put(message).array());
    };
  }

  private Socket secure(Socket plain, Tls tls) throws IOException {
    var secure =
        (SSLSocket)
            tls.context()
                .getSocketFactory()
                .createSocket(plain, settings.server().host(), settings.server().port(), true);
    SSLParameters parameters = tls.parameters();
    if (tls.verifiesPeer()) {
      parameters.setEndpointIdentificationAlgorithm("HTTPS");
    }
    secure.setSSLParameters(parameters);
    secure.startHandshake();
    return secure;
  }

  /** The first write after the server has hung up would succeed, and its line be lost. */
  private void requireOpen(Socket stream) throws IOException {
    if (nextCheck.hasPassed()) {
      try {
        if (stream.getInputStream().read() < 0) {
          throw new IOException("it has closed the connection");
        }
      } catch (SocketTimeoutException silent) {
        nextCheck = Deadline.after(CHECK_INTERVAL);
      }
    }
  }

  void close() {
    sender = null;
    Closeable open = socket;
    try {
      if (open != null) {
        open.close();
      }
    } catch (IOException e) {
      // It is of no more use either way.
    }
  }
}
