package dev.warren.internal.membership;

import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.internal.common.Deadline;
import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.LinkSettings;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.link.Service;
import dev.warren.internal.proto.membership.MembershipProtos.Charter;
import dev.warren.internal.proto.membership.MembershipProtos.NodeReport;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CharterRelayTest {
  @TempDir Path root;

  private static ClusterLink reporting(NodeId id, Supplier<Charter> charter) {
    ClusterLink link = new ClusterLink(id, LinkSettings.loopback(), new SimpleMeterRegistry());
    link.serve(
        Service.NODE_REPORT,
        (sender, request) ->
            CompletableFuture.completedFuture(
                NodeReport.newBuilder().setCharter(charter.get()).build().toByteString()));
    return link;
  }

  private static void learn(DataFolder folder, ClusterLink own, ClusterLink seed) {
    PeerDiscovery seeds = () -> new PeerDiscovery.Seeds(List.of(seed.self().address()), true, 3);
    assertThat(
            new Formation(
                    folder,
                    own,
                    seeds,
                    Deadline.after(Duration.ZERO),
                    new StoredMessages(folder, 0))
                .attempt())
        .isNull();
  }

  /** A proposer can get a charter chosen that leaves itself out, and then only it knows. */
  @Test
  void aFounderLearnsThatItIsOneFromANodeThatIsNot() {
    try (DataFolder founder = DataFolder.open(root.resolve("founder"), "founder");
        DataFolder relay = DataFolder.open(root.resolve("relay"), "relay");
        ClusterLink founderLink = reporting(founder.id(), () -> founder.identity().getCharter());
        ClusterLink relayLink = reporting(relay.id(), () -> relay.identity().getCharter());
        ClusterLink source =
            reporting(
                NodeId.fresh("source"), () -> Founding.charterOf(List.of(founderLink.self())))) {
      learn(relay, relayLink, source);
      learn(founder, founderLink, relayLink);
      assertThat(relay.isFounder()).isFalse();
      assertThat(founder.isFounder()).isTrue();
    }
  }
}
