package dev.warren.internal.store.raft;

import static dev.warren.internal.common.Futures.join;
import static dev.warren.internal.store.JournalSection.texts;
import static dev.warren.internal.store.JournalSection.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import com.google.protobuf.ByteString;
import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.LinkSettings;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.link.Service;
import dev.warren.internal.store.JournalSection;
import dev.warren.internal.store.StoreSettings;
import dev.warren.internal.store.node.ReplicatedStore;
import dev.warren.model.WarrenException;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.server.RaftServer;
import org.assertj.core.util.introspection.FieldSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.LoggerFactory;

/** Two real stores, whose files are put into the states that a kill at a bad moment leaves. */
class CrashWindowTest {
  private static final Duration TIMEOUT = Duration.ofSeconds(30);
  private static final UUID CLUSTER = new UUID(2, 2);

  @TempDir Path folder;
  private final Map<String, Running> running = new HashMap<>();
  private Duration electionTimeout = Duration.ofMillis(750);
  private long snapshotEntries = 1000;

  private record Running(ClusterLink link, ReplicatedStore store) {}

  private ReplicatedStore start(String name) {
    var meters = new SimpleMeterRegistry();
    var link = new ClusterLink(new NodeId(name, name), LinkSettings.loopback(), meters);
    var store =
        new ReplicatedStore(
            new StoreSettings(folder, snapshotEntries, 1 << 20, electionTimeout),
            link,
            List.of(JournalSection.INSTANCE),
            meters);
    // Ports change at each start, and a greeting tells each the other's.
    running
        .values()
        .forEach(
            other ->
                link.probe(
                        other.link().self().address(),
                        Service.NODE_REPORT,
                        ByteString.EMPTY,
                        TIMEOUT)
                    .handle((answer, refusal) -> null)
                    .join());
    running.put(name, new Running(link, store));
    store.consensus().start(CLUSTER, name.equals("a") ? List.of(link.self()) : List.of());
    return store;
  }

  private void stop(String name) {
    Running node = running.remove(name);
    node.store().close();
    node.link().close();
  }

  @AfterEach
  void stopAll() {
    List.copyOf(running.keySet()).forEach(this::stop);
  }

  private ReplicatedStore growToTwo() {
    ReplicatedStore a = start("a");
    join(a.write(write("first")));
    ReplicatedStore b = start("b");
    a.consensus()
        .changeVoters(
            a.consensus().voters(),
            List.of(running.get("a").link().self(), running.get("b").link().self()),
            TIMEOUT);
    join(b.read(TIMEOUT));
    return a;
  }

  private GroupFolder folderOf(String name) {
    return GroupFolder.of(folder, new NodeId(name, name), CLUSTER);
  }

  @Test
  void aNewcomerKilledHalfwayThroughItsAdmissionStillVotes() throws IOException {
    growToTwo();
    stopAll();
    LogSegments.Segment segment = LogSegments.list(folderOf("b").log()).get(0);
    ByteBuffer joint = null;
    for (ByteBuffer entry : LogSegments.scan(segment).entries()) {
      if (LogEntryProto.parseFrom(entry.duplicate()).getConfigurationEntry().getOldPeersCount()
          > 0) {
        joint = entry;
      }
    }
    LogSegments.truncate(segment.file(), joint.limit() + Integer.BYTES);
    Files.delete(folderOf("b").log().resolve("raft-meta.conf"));

    start("a");
    assertThat(texts(join(start("b").read(TIMEOUT)))).containsExactly("first");
  }

  @Test
  void aFollowerKilledJustAfterInstallingASnapshotCatchesUp() throws IOException {
    snapshotEntries = 20;
    ReplicatedStore a = growToTwo();
    Path segment = LogSegments.list(folderOf("b").log()).get(0).file();
    byte[] oldLog = Files.readAllBytes(segment);
    IntStream.range(0, 30).forEach(i -> join(a.write(write("c" + i))));
    await().until(() -> Snapshots.newestIn(folderOf("b").snapshots()) != null);
    stop("b");
    Files.write(segment, oldLog);

    assertThat(texts(join(start("b").read(TIMEOUT)))).hasSize(31);
  }

  @Test
  void aLeaderAndItsFollowerRememberATermThatDamageHasLowered() throws IOException {
    long term = growToTwo().consensus().term();
    stopAll();
    for (String name : List.of("a", "b")) {
      Path ballot = folderOf(name).ballot();
      Files.writeString(ballot, Files.readString(ballot).replace("term=" + term, "term=0"));
      folderOf(name).recover(new RatisNotes(folderOf(name)));
      assertThat(ballot).content().contains("term=" + term);
    }
    start("a");
    assertThat(texts(join(start("b").read(TIMEOUT)))).containsExactly("first");
  }

  @Test
  void aNodeThatHasFailedAcknowledgesNothingMore() {
    ReplicatedStore a = growToTwo();
    running
        .get("b")
        .store()
        .consensus()
        .failure()
        .completeExceptionally(new IOException("No space left on device"));
    assertThatThrownBy(() -> join(a.write(write("unsafe", Duration.ofSeconds(1)))))
        .isInstanceOf(WarrenException.class);
    assertThat(texts(a.localView())).containsExactly("first");
  }

  @Test
  void aStoppingFollowerRefusesAppendsWithoutLoggingAnError() throws ReflectiveOperationException {
    ReplicatedStore a = growToTwo();
    // Holds a stop at its first step, while the link is still open.
    Object stopping = running.get("b").store().consensus();
    Field closed = RaftNode.class.getDeclaredField("closed");
    closed.setAccessible(true);
    closed.set(stopping, true);
    FieldSupport.extraction()
        .fieldValue("running.group", RaftServer.Division.class, stopping)
        .close();
    var logged = new ListAppender<ILoggingEvent>();
    var ratis = (Logger) LoggerFactory.getLogger("org.apache.ratis");
    logged.start();
    ratis.addAppender(logged);
    try {
      assertThatThrownBy(() -> join(a.write(write("late", Duration.ofSeconds(1)))))
          .isInstanceOf(WarrenException.class);
    } finally {
      ratis.detachAppender(logged);
    }

    synchronized (logged) {
      assertThat(logged.list)
          .noneMatch(
              event ->
                  event.getLevel().equals(Level.ERROR)
                      && event.getFormattedMessage().startsWith("b~b"));
    }
  }

  @Test
  void aFollowerThatCannotWriteItsTermAcknowledgesNothingInItAndStops() throws IOException {
    ReplicatedStore a = growToTwo();
    ReplicatedStore c = start("c");
    a.consensus()
        .changeVoters(
            a.consensus().voters(),
            running.values().stream().map(node -> node.link().self()).toList(),
            TIMEOUT);
    join(c.read(TIMEOUT));
    // A folder is in the way of the file that Ratis writes first.
    Files.createDirectories(folderOf("b").log().resolve("raft-meta.tmp/obstacle"));
    a.consensus().transferLeadership(running.get("c").link().self().id(), TIMEOUT);
    join(c.read(TIMEOUT));
    stop("a");

    assertThatThrownBy(() -> join(c.write(write("unsafe", Duration.ofSeconds(1)))))
        .isInstanceOf(WarrenException.class);
    assertThat(texts(c.localView())).containsExactly("first");
    assertThatThrownBy(
            () -> running.get("b").store().consensus().failure().get(1, TimeUnit.MINUTES))
        .hasMessageContaining("cannot write " + folderOf("b").ballot());
  }

  @Test
  void aLongElectionTimeoutDoesNotLetLeasesLapse() {
    electionTimeout = Duration.ofSeconds(60);
    ReplicatedStore a = growToTwo();
    join(a.awaitServing(TIMEOUT));
    await().during(Duration.ofSeconds(3)).atMost(Duration.ofSeconds(6)).until(a::isServing);
  }
}
