package dev.warren.internal.store;

import static dev.warren.internal.common.Futures.join;
import static dev.warren.internal.store.JournalSection.texts;
import static dev.warren.internal.store.JournalSection.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.ByteString;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SingleNodeStoreTest {
  private static final Duration TIMEOUT = Duration.ofSeconds(30);

  @TempDir Path folder;

  private SingleNodeStoreFixture open() {
    return new SingleNodeStoreFixture(
        new StoreSettings(folder, 20, 2048, Duration.ofMillis(750)), JournalSection.INSTANCE);
  }

  private List<Path> files(String prefix) throws IOException {
    try (Stream<Path> all = Files.walk(folder)) {
      return all.filter(
              path ->
                  path.getFileName().toString().startsWith(prefix)
                      && !path.toString().endsWith(".partial"))
          .sorted()
          .toList();
    }
  }

  private List<String> fill(int count) {
    List<String> written = IntStream.range(0, count).mapToObj(i -> "command " + i).toList();
    try (var node = open()) {
      written.forEach(text -> join(node.store().write(write(text))));
    }
    return written;
  }

  @Test
  void snapshotsPurgeTheLogAndARestartFindsEverything() throws IOException {
    List<String> written = fill(200);
    assertThat(files("snapshot.")).hasSize(2);
    assertThat(files("log_0-")).isEmpty();
    try (var node = open()) {
      assertThat(texts(join(node.store().read(TIMEOUT)))).isEqualTo(written);
    }
  }

  @Test
  void waitingCommandsShareAnEntry() {
    try (var node = open()) {
      var writes =
          IntStream.range(0, 2000).mapToObj(i -> node.store().write(write("c" + i))).toList();
      assertThat(writes.stream().map(write -> join(write).index()).distinct().count())
          .isLessThan(1000);
      assertThat(texts(node.store().localView())).hasSize(2000).doesNotHaveDuplicates();
    }
  }

  @Test
  void aRequestIdTakesEffectOnceEvenAfterASnapshotAndARestart() {
    try (var node = open()) {
      join(node.store().write(write("once").withRequestId("r1")));
    }
    fill(60);
    try (var node = open()) {
      assertThat(join(node.store().write(write("once").withRequestId("r1"))).reply().toStringUtf8())
          .isEqualTo("1");
      assertThat(texts(node.store().localView())).containsOnlyOnce("once");
    }
  }

  @Test
  void aCommandLargerThanAnEntryIsAppliedWholeAndReportsProgress() {
    byte[] bytes = new byte[5_000_000];
    new Random(1).nextBytes(bytes);
    List<Long> progress = new CopyOnWriteArrayList<>();
    try (var node = open()) {
      join(
          node.store()
              .write(
                  new Write(JournalSection.INSTANCE, ByteString.copyFrom(bytes), TIMEOUT)
                      .withProgress(progress::add)));
    }
    assertThat(progress).hasSize(9).isSorted();
    try (var node = open()) {
      assertThat(node.store().localView().get(JournalSection.INSTANCE))
          .containsExactly(ByteString.copyFrom(bytes));
    }
  }

  @Test
  void aWatchResumesAfterAnIndexAndSaysWhenHistoryIsGone() {
    try (var node = open()) {
      long first = join(node.store().write(write("a"))).index();
      long second = join(node.store().write(write("b"))).index();
      try (Watch watch = node.store().watch(first, () -> {})) {
        assertThat(watch.poll())
            .isEqualTo(
                new Watch.Entry(
                    second, List.of(new JournalSection.Appended(ByteString.copyFromUtf8("b")))));
        assertThat(watch.poll()).isNull();
      }
    }
    fill(60);
    try (var node = open()) {
      assertThat(
              catchThrowableOfType(WarrenException.class, () -> node.store().watch(1, () -> {}))
                  .code())
          .isEqualTo(ErrorCode.HISTORY_GONE);
    }
  }

  @Test
  void aBrokenInvariantStopsTheStoreAndNotTheJvm() {
    try (var node = open()) {
      var unused = node.store().write(write(JournalSection.POISON, Duration.ofSeconds(1)));
      assertThatThrownBy(() -> join(node.store().consensus().failure()))
          .hasMessageContaining("a broken invariant");
      await().until(() -> !node.store().isServing());
    }
  }

  @Test
  void aWriteCutShortByAKillIsDropped() throws IOException {
    List<String> written = fill(5);
    Path segment = files("log_inprogress").get(0);
    byte[] unfinished = new byte[4096];
    System.arraycopy(new byte[] {100, 8, 1, 16, 9, 26, 77}, 0, unfinished, 0, 7);
    Files.write(segment, unfinished, StandardOpenOption.APPEND);
    try (var node = open()) {
      assertThat(texts(node.store().localView())).isEqualTo(written);
    }
  }

  @Test
  void aDamagedLogOrSnapshotIsNamedAndLeftAsItIs() throws IOException {
    fill(50);
    for (Path file : List.of(files("log_inprogress").get(0), files("snapshot.").get(1))) {
      byte[] sound = Files.readAllBytes(file);
      byte[] damaged = sound.clone();
      damaged[30] ^= 1;
      Files.write(file, damaged);
      assertThatThrownBy(this::open)
          .isInstanceOf(WarrenException.class)
          .hasMessageContaining(file + " is damaged");
      assertThat(file).hasBinaryContent(damaged);
      Files.write(file, sound);
    }
  }

  @Test
  void aLostSnapshotIsNoticed() throws IOException {
    fill(200);
    for (Path snapshot : files("snapshot.")) {
      Files.delete(snapshot);
    }
    assertThatThrownBy(this::open).hasMessageContaining("are in no log file or snapshot");
  }

  @Test
  void aKillBetweenTheTwoMovesOfASnapshotInstallLosesNothing() throws IOException {
    List<String> written = fill(200);
    Path snapshots = files("snapshot.").get(0).getParent();
    Files.move(snapshots, snapshots.resolveSibling("sm.tmp20260101-000000_000"));
    try (var node = open()) {
      assertThat(texts(node.store().localView())).isEqualTo(written);
    }
  }

  @Test
  void theHostsExceptionHandlerIsLeftAlone() {
    var before = Thread.getDefaultUncaughtExceptionHandler();
    fill(1);
    assertThat(Thread.getDefaultUncaughtExceptionHandler()).isSameAs(before);
  }

  @Test
  void aNodeServesOnWhileAnEntryTakesLongerThanALeaseToApply() {
    var release = new CompletableFuture<Void>();
    try (var node = open()) {
      node.store()
          .addListener(
              new StoreListener() {
                @Override
                public void onApplied(StoreView view, List<Change> changes) {
                  release.join();
                }

                @Override
                public void onReplaced(StoreView view) {}
              });
      var slow = node.store().write(write("slow"));
      try {
        await()
            .during(Duration.ofSeconds(3))
            .atMost(Duration.ofSeconds(6))
            .until(() -> node.store().isServing() && !slow.isDone());
      } finally {
        release.complete(null);
      }
      join(slow);
    }
  }
}
