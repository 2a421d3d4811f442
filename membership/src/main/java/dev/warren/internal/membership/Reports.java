package dev.warren.internal.membership;

import com.google.protobuf.ByteString;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.link.Peer;
import dev.warren.internal.link.Service;
import dev.warren.internal.proto.membership.MembershipProtos.NodeReport;
import dev.warren.model.WarrenException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;

/** Asks other nodes how they are. The futures never fail. */
final class Reports {
  static final Duration TIMEOUT = Duration.ofSeconds(1);

  /** A node that answered, and the address at which it did. */
  record Heard(HostPort dialled, Peer peer, NodeReport report) {
    String clusterId() {
      return report.getCharter().getClusterId();
    }
  }

  /** Who answered, each once and in order, and why the others did not. */
  record Survey(List<Heard> heard, List<String> silences) {}

  private Reports() {}

  /** Blocks for up to {@link #TIMEOUT}. */
  static Survey survey(ClusterLink link, Collection<HostPort> addresses) {
    Map<HostPort, CompletableFuture<ClusterLink.Answer>> probes = new LinkedHashMap<>();
    addresses.forEach(
        address ->
            probes.computeIfAbsent(
                address,
                unused -> link.probe(address, Service.NODE_REPORT, ByteString.EMPTY, TIMEOUT)));
    Map<NodeId, Heard> heard = new TreeMap<>();
    List<String> silences = new ArrayList<>();
    probes.forEach(
        (address, probe) -> {
          try {
            ClusterLink.Answer answer = Futures.join(probe);
            heard.put(
                answer.peer().id(),
                new Heard(
                    address,
                    answer.peer(),
                    ClusterLink.parse(NodeReport.parser(), answer.reply())));
          } catch (WarrenException e) {
            silences.add(e.getMessage());
          }
        });
    return new Survey(List.copyOf(heard.values()), silences);
  }

  static CompletableFuture<NodeReport> ask(ClusterLink link, NodeId member, Duration timeout) {
    return link.request(
            member,
            Service.NODE_REPORT,
            NodeReport.getDefaultInstance(),
            NodeReport.parser(),
            timeout)
        .exceptionally(
            silence -> NodeReport.newBuilder().setDetail(Futures.describe(silence)).build());
  }
}
