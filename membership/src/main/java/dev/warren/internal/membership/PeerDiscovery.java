package dev.warren.internal.membership;

import dev.warren.internal.common.HostPort;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** Tells a blank node where to look for others. Asked again and again, and may block. */
public interface PeerDiscovery {
  /**
   * The nodes that may found the cluster.
   *
   * @param addresses the others, and this node too unless {@code includesSelf} says so already
   * @param size how many there are in all; a cluster is founded only by a majority of this number
   */
  record Seeds(List<HostPort> addresses, boolean includesSelf, int size) {}

  /** Without seeds, a node founds a cluster of one. */
  PeerDiscovery NONE = () -> new Seeds(List.of(), true, 1);

  Seeds find() throws IOException;

  /**
   * A fixed list of {@code name@host} and address. A node is the entry of its whole name, or the
   * part before the @.
   */
  static PeerDiscovery classic(String ownName, List<Map.Entry<String, HostPort>> entries) {
    List<Map.Entry<String, HostPort>> named =
        entries.stream()
            .filter(
                entry -> entry.getKey().equals(ownName) || entry.getKey().startsWith(ownName + "@"))
            .toList();
    // If the name is not enough to tell, the node recognises itself when it dials its own address.
    List<HostPort> all = entries.stream().map(Map.Entry::getValue).distinct().toList();
    boolean knowsOwn = named.size() == 1;
    Seeds seeds =
        new Seeds(
            all.stream()
                .filter(address -> !knowsOwn || !address.equals(named.get(0).getValue()))
                .toList(),
            knowsOwn,
            all.size());
    return entries.isEmpty() ? NONE : () -> seeds;
  }
}
