package dev.warren.internal.admin;

import static dev.warren.internal.admin.TestNode.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.ByteString;
import dev.warren.admin.v1.DefinitionsServiceGrpc;
import dev.warren.admin.v1.Effect;
import dev.warren.admin.v1.ExportRequest;
import dev.warren.admin.v1.ImportOptions;
import dev.warren.admin.v1.ImportReport;
import dev.warren.admin.v1.ImportRequest;
import dev.warren.admin.v1.ImportResponse;
import dev.warren.admin.v1.WatchRequest;
import dev.warren.admin.v1.WatchResponse;
import dev.warren.admin.v1.WatchServiceGrpc;
import dev.warren.model.ErrorCode;
import io.grpc.Channel;
import io.grpc.ManagedChannel;
import io.grpc.Status.Code;
import io.grpc.stub.BlockingClientCall;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StreamsTest {
  @TempDir static Path data;
  private static TestNode node;

  @BeforeAll
  static void start() {
    node = TestNode.serving(data);
  }

  @AfterAll
  static void stop() {
    node.close();
  }

  @AfterEach
  void everySlotIsGivenBack() {
    await()
        .until(
            () ->
                node.openCalls("watches") + node.openCalls("imports") + node.openCalls("exports")
                    == 0);
  }

  @Test
  void aWatchStartsNowAndResumesAfterAnIndex() throws Exception {
    String vhost = node.addVhost("watched");
    long before = node.topology().declareQueue(TestNode.queue(vhost, "before")).getIndex();
    var live = watch(node.admin(), WatchRequest.newBuilder().setVhost(vhost));
    WatchResponse greeting = live.read();
    node.topology().declareQueue(TestNode.queue("/", "elsewhere"));
    node.topology().declareQueue(TestNode.queue(vhost, "after"));
    WatchResponse change = live.read();
    var resumed =
        watch(node.admin(), WatchRequest.newBuilder().setVhost(vhost).setAfterIndex(before));

    assertThat(greeting.getChangesList()).isEmpty();
    assertThat(greeting.getIndex()).isGreaterThanOrEqualTo(before);
    assertThat(change.getChanges(0).getQueue().getName()).isEqualTo("after");
    assertThat(change.getChanges(0).getEffect()).isEqualTo(Effect.EFFECT_CREATED);
    assertThat(resumed.read().getIndex()).isEqualTo(before);
    assertThat(resumed.read()).isEqualTo(change);
    live.cancel("done", null);
    resumed.cancel("done", null);
  }

  @Test
  void aLargeImportReachesAStalledWatcherInPartsAndIsExportedInChunks() throws Exception {
    String vhost = node.addVhost("large");
    var watch = watch(node.admin(), WatchRequest.newBuilder().setVhost(vhost));
    watch.read();
    String file = queues(12_000);

    ImportReport report = report(upload(ImportOptions.newBuilder().setVhost(vhost), file));
    List<WatchResponse> parts = new ArrayList<>();
    do {
      parts.add(watch.read());
    } while (!parts.get(parts.size() - 1).getEndsEntry());
    watch.cancel("done", null);
    List<ByteString> chunks = new ArrayList<>();
    DefinitionsServiceGrpc.newBlockingStub(node.admin())
        .exportDefinitions(ExportRequest.newBuilder().setVhost(vhost).build())
        .forEachRemaining(part -> chunks.add(part.getChunk()));
    ImportReport again =
        report(
            upload(
                ImportOptions.newBuilder().setVhost(vhost).setDryRun(true),
                ByteString.copyFrom(chunks).toStringUtf8()));

    assertThat(report.getApplied()).isTrue();
    assertThat(report.getCounts(0).getCreated()).isEqualTo(12_000);
    assertThat(parts)
        .hasSizeGreaterThan(10)
        .allMatch(part -> part.getIndex() == parts.get(0).getIndex());
    assertThat(parts.stream().mapToInt(WatchResponse::getChangesCount).sum()).isEqualTo(12_000);
    assertThat(chunks).hasSizeGreaterThan(10);
    assertThat(again.getApplied()).isFalse();
    assertThat(again.getCountsList()).anyMatch(count -> count.getUnchanged() == 12_000);
  }

  @Test
  void aFaultyFileGetsAReportAndThenARefusal() throws Exception {
    var call =
        upload(
            ImportOptions.newBuilder().setVhost("/"),
            "{\"bindings\":[\n{\"source\":\"none\",\"destination\":\"q\",\"destination_type\":\"queue\"}]}");
    ImportReport report = report(call);

    assertThat(report.getApplied()).isFalse();
    assertThat(report.getFaults(0).getLine()).isEqualTo(2);
    assertThat(report.getFaults(0).getPath()).isEqualTo("bindings[0]");
    assertRefused(Code.INVALID_ARGUMENT, ErrorCode.INVALID_ARGUMENT, call::read);
  }

  @Test
  void anUploadMustStartWithItsOptions() throws Exception {
    var chunkFirst = importing();
    chunkFirst.write(chunk("{}"));
    var empty = importing();
    empty.halfClose();

    assertRefused(Code.INVALID_ARGUMENT, ErrorCode.INVALID_ARGUMENT, chunkFirst::read);
    assertRefused(Code.INVALID_ARGUMENT, ErrorCode.INVALID_ARGUMENT, empty::read);
  }

  @Test
  void importsAreLimitedAndACancelledOneChangesNothing() throws Exception {
    String vhost = node.addVhost("cancelled");
    List<BlockingClientCall<ImportRequest, ImportResponse>> open = new ArrayList<>();
    for (int i = 0; i < Gate.IMPORTS_MAX; i++) {
      open.add(importing());
      open.get(i)
          .write(
              ImportRequest.newBuilder()
                  .setOptions(ImportOptions.newBuilder().setVhost(vhost))
                  .build());
      open.get(i).write(chunk(queues(1)));
    }
    await().until(() -> node.openCalls("imports") == Gate.IMPORTS_MAX);

    assertRefused(Code.RESOURCE_EXHAUSTED, ErrorCode.LIMIT_REACHED, () -> importing().read());
    open.forEach(call -> call.cancel("changed my mind", null));
    everySlotIsGivenBack();
    assertThat(
            report(upload(ImportOptions.newBuilder().setVhost(vhost), queues(1)))
                .getCounts(0)
                .getCreated())
        .isEqualTo(1);
  }

  @Test
  void watchersAreLimited() throws Exception {
    ManagedChannel crowd = node.connect();
    try {
      for (int i = 0; i < Gate.WATCHES_MAX; i++) {
        // A blocking call that began before its channel connected goes on only when it is read.
        assertThat(watch(node.admin(crowd), WatchRequest.newBuilder()).read()).isNotNull();
      }
      await().until(() -> node.openCalls("watches") == Gate.WATCHES_MAX);

      assertRefused(
          Code.RESOURCE_EXHAUSTED,
          ErrorCode.LIMIT_REACHED,
          () -> watch(node.admin(), WatchRequest.newBuilder()).read());
      assertThat(node.topology().declareQueue(TestNode.queue("/", "despite")).getEffect())
          .isEqualTo(Effect.EFFECT_CREATED);
    } finally {
      crowd.shutdownNow();
    }
  }

  private static BlockingClientCall<?, WatchResponse> watch(
      Channel channel, WatchRequest.Builder request) {
    return WatchServiceGrpc.newBlockingV2Stub(channel).watch(request.build());
  }

  private static BlockingClientCall<ImportRequest, ImportResponse> importing() {
    return DefinitionsServiceGrpc.newBlockingV2Stub(node.admin()).importDefinitions();
  }

  private static BlockingClientCall<ImportRequest, ImportResponse> upload(
      ImportOptions.Builder options, String file) throws Exception {
    var call = importing();
    call.write(ImportRequest.newBuilder().setOptions(options).build());
    for (int at = 0; at < file.length(); at += 100_000) {
      call.write(chunk(file.substring(at, Math.min(file.length(), at + 100_000))));
    }
    call.halfClose();
    return call;
  }

  private static ImportReport report(BlockingClientCall<?, ImportResponse> call) throws Exception {
    ImportResponse response = call.read();
    while (!response.hasReport()) {
      assertThat(response.getProgress().getStage()).isIn("reading", "checking", "committing");
      response = call.read();
    }
    return response.getReport();
  }

  private static ImportRequest chunk(String text) {
    return ImportRequest.newBuilder().setChunk(ByteString.copyFromUtf8(text)).build();
  }

  private static String queues(int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> "{\"name\":\"" + "q".repeat(200) + i + "\",\"durable\":true}")
        .collect(Collectors.joining(",", "{\"queues\":[", "]}"));
  }
}
