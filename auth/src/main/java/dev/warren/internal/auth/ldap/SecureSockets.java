package dev.warren.internal.auth.ldap;

import dev.warren.internal.tls.Tls;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;

/** Makes sockets with the configured versions and ciphers, whose handshakes cannot hang. */
final class SecureSockets extends SSLSocketFactory {
  private final SSLSocketFactory sockets;
  private final SSLParameters parameters;
  private final Duration timeout;

  SecureSockets(Tls tls, Duration timeout) {
    sockets = tls.context().getSocketFactory();
    parameters = tls.parameters();
    this.timeout = timeout;
  }

  private Socket configure(Socket socket) throws IOException {
    ((SSLSocket) socket).setSSLParameters(parameters);
    socket.setSoTimeout((int) timeout.toMillis());
    return socket;
  }

  @Override
  public String[] getDefaultCipherSuites() {
    return sockets.getDefaultCipherSuites();
  }

  @Override
  public String[] getSupportedCipherSuites() {
    return sockets.getSupportedCipherSuites();
  }

  @Override
  public Socket createSocket() throws IOException {
    return configure(sockets.createSocket());
  }

  @Override
  public Socket createSocket(Socket plain, String host, int port, boolean closesPlain)
      throws IOException {
    return configure(sockets.createSocket(plain, host, port, closesPlain));
  }

  @Override
  public Socket createSocket(String host, int port) throws IOException {
    return configure(sockets.createSocket(host, port));
  }

  @Override
  public Socket createSocket(String host, int port, InetAddress localHost, int localPort)
      throws IOException {
    return configure(sockets.createSocket(host, port, localHost, localPort));
  }

  @Override
  public Socket createSocket(InetAddress host, int port) throws IOException {
    return configure(sockets.createSocket(host, port));
  }

  @Override
  public Socket createSocket(InetAddress host, int port, InetAddress localHost, int localPort)
      throws IOException {
    return configure(sockets.createSocket(host, port, localHost, localPort));
  }
}
