package dev.warren.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.rabbitmq.client.Channel;
import dev.warren.internal.common.DurableFiles;
import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The data folders that releases have written. An archive is never replaced: a new format adds one.
 */
class StoredFolderTest {
  private static final Path ARCHIVES = Path.of("src/test/resources/released");
  private static final SampleFolder NEWEST = new SampleFolder(ARCHIVES.resolve("folder-1.zip"));

  private final TestCluster cluster = TestCluster.builder().nodes(1).build();
  private final TestNode node = cluster.node(1);
  private final AmqpClients clients = new AmqpClients();

  @BeforeAll
  static void writeNewestIfAsked() throws Exception {
    if (Boolean.getBoolean("regenerate") && Files.notExists(NEWEST.archive())) {
      NEWEST.write();
    }
  }

  @AfterEach
  void stop() {
    clients.close();
    cluster.close();
  }

  static Stream<SampleFolder> samples() throws IOException {
    return DurableFiles.list(ARCHIVES).stream()
        .filter(file -> file.toString().endsWith(".zip"))
        .map(SampleFolder::new);
  }

  @ParameterizedTest
  @MethodSource("samples")
  void opensWhole(SampleFolder sample) throws Exception {
    sample.unpackInto(node.dataFolder());
    node.start().awaitServing();

    assertThat(SampleFolder.describe(node)).isEqualTo(sample.description());
    Cli.run(node, "authenticate_user", "clerk", "sample-only");
    assertThat(Cli.run(node, "route", "sifted", "--headers", "{\"amount\":101}")).contains("audit");
    assertThat(messages()).isEqualTo(SampleFolder.MESSAGES);
  }

  private Map<String, List<String>> messages() throws Exception {
    Channel channel = clients.on(node);
    Map<String, List<String>> found = new HashMap<>();
    for (String queue : SampleFolder.MESSAGES.keySet()) {
      AmqpClients.eventually()
          .ignoreExceptions()
          .until(() -> clients.on(node).queueDeclarePassive(queue) != null);
      found.put(
          queue,
          AmqpClients.drain(channel, queue).stream().map(body -> body.replace("*", "")).toList());
    }
    return found;
  }

  @Test
  void aNewerFormatIsRefusedUntouched() throws Exception {
    NEWEST.unpackInto(node.dataFolder());
    Path identity = node.dataFolder().resolve("identity");
    ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(identity));
    bytes.putInt(4, bytes.getInt(4) + 1);
    var checksum = new CRC32C();
    checksum.update(bytes.array(), 0, bytes.capacity() - 4);
    Files.write(identity, bytes.putInt(bytes.capacity() - 4, (int) checksum.getValue()).array());
    Map<Path, String> before = Flags.contents(node.dataFolder());

    assertThatThrownBy(() -> node.start().awaitServing())
        .hasMessageContaining(identity.toString())
        .hasMessageContaining("format version");
    assertThat(Flags.contents(node.dataFolder())).isEqualTo(before);
  }

  /** The message log's own tests damage every byte of its files. */
  @ParameterizedTest
  @ValueSource(strings = {"identity", "snapshot.*", "log_.*", "raft-meta", "raft-meta.conf"})
  void aFlippedByteInTheMetadataIsNamedOrHarmless(String names) throws Exception {
    NEWEST.unpackInto(node.dataFolder());
    Path file =
        Flags.contents(node.dataFolder()).keySet().stream()
            .filter(each -> each.getFileName().toString().matches(names))
            .max(Comparator.naturalOrder())
            .orElseThrow();
    byte[] bytes = Files.readAllBytes(file);
    bytes[bytes.length / 2] ^= 0x10;
    Files.write(file, bytes);

    try {
      node.start().awaitServing();
    } catch (RuntimeException refusal) {
      assertThat(refusal).hasMessageContaining(file.getFileName().toString());
      return;
    }
    assertThat(SampleFolder.describe(node)).isEqualTo(NEWEST.description());
    assertThat(messages()).isEqualTo(SampleFolder.MESSAGES);
  }
}
