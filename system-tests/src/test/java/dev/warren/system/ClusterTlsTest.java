package dev.warren.system;

import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClusterTlsTest {
  @TempDir Path folder;

  private Cli make(String authority, String... nodes) {
    return Cli.alone(
        "",
        Stream.concat(
                Stream.of("make_cluster_certs", folder.resolve(authority).toString()),
                Stream.of(nodes))
            .toList());
  }

  private TestNode secure(TestNode node, String trusted, String issuer) {
    return node.set("cluster.tls.cacertfile", folder.resolve(trusted + "/ca.pem").toString())
        .set("cluster.tls.certfile", folder.resolve(issuer + "/" + node.name() + ".pem").toString())
        .set("cluster.tls.keyfile", folder.resolve(issuer + "/" + node.name() + ".key").toString());
  }

  @Test
  void nodesWithTheClustersCertificatesReplicateAndNoOthersGetIn() {
    make("ours", "n1").succeeded();
    make("ours", "n2").succeeded();
    make("theirs", "n3").succeeded();
    try (TestCluster cluster = TestCluster.builder().nodes(2).spares(2).build()) {
      TestNode member = secure(cluster.node(1), "ours", "ours").start();
      secure(cluster.node(2), "ours", "ours").start();
      TestNode stranger = secure(cluster.node(3), "ours", "theirs").start();
      TestNode plain = cluster.node(4).start();
      cluster.awaitServing();
      Admin.of(member).declareQueue("over TLS");
      assertThat(Admin.of(cluster.node(2)).queues()).containsExactly("over TLS");

      assertThat(Cli.attempt(stranger, "join_cluster", member.clusterAddress()).failedWith(69))
          .containsIgnoringCase("tls");
      assertThat(Cli.attempt(plain, "join_cluster", member.clusterAddress()).failedWith(69))
          .containsIgnoringCase("tls");
      assertThat(Admin.of(member).status().getMembersCount()).isEqualTo(2);
    }
  }

  @Test
  void keysArePrivateAndNothingIsOverwritten() throws IOException {
    make("ours", "n1").succeeded();
    Path key = folder.resolve("ours/n1.key");
    String before = Files.readString(key);
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(key)))
        .isEqualTo("rw-------");
    assertThat(make("ours", "n2", "n1").failedWith(65)).contains("exists already");
    assertThat(make("ours", "../n3").failedWith(64)).contains("cannot be a node's name");
    assertThat(key).hasContent(before);
    assertThat(folder.resolve("ours/n2.key")).doesNotExist();
  }
}
