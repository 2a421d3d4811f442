package dev.warren.internal.membership;

import dev.warren.internal.common.HostPort;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.util.List;

/**
 * Seeds from the addresses of one name, such as a Kubernetes headless service. All use one port.
 */
public final class DnsDiscovery implements PeerDiscovery {
  /**
   * Records appear one by one as nodes start, so a lone record is not taken for the whole cluster.
   */
  public static final int ASSUMED_SIZE = 3;

  private final String hostname;
  private final int port;
  private final int expectedSize;

  public DnsDiscovery(String hostname, int port, int expectedSize) {
    this.hostname = hostname;
    this.port = port;
    this.expectedSize = expectedSize;
  }

  @Override
  public Seeds find() throws IOException {
    List<InetAddress> all = List.of(InetAddress.getAllByName(hostname));
    // A node with both kinds of address must count once.
    boolean hasIpv4 = all.stream().anyMatch(Inet4Address.class::isInstance);
    List<HostPort> addresses =
        all.stream()
            .filter(address -> address instanceof Inet4Address == hasIpv4)
            .map(address -> new HostPort(address.getHostAddress(), port))
            .distinct()
            .toList();
    return new Seeds(addresses, false, Math.max(addresses.size(), expectedSize));
  }
}
