package dev.warren.internal.benchmarks.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import dev.warren.admin.v1.Binding;
import dev.warren.admin.v1.BindingRequest;
import dev.warren.admin.v1.DefinitionsServiceGrpc;
import dev.warren.admin.v1.Effect;
import dev.warren.admin.v1.ImportOptions;
import dev.warren.admin.v1.ImportReport;
import dev.warren.admin.v1.ImportRequest;
import dev.warren.admin.v1.ImportResponse;
import dev.warren.admin.v1.ListExchangesRequest;
import dev.warren.admin.v1.TopologyServiceGrpc;
import dev.warren.admin.v1.WriteResult;
import dev.warren.internal.cli.launch.ServerJvm;
import dev.warren.internal.common.Deadline;
import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Times imports, bindings and a leader's death on three fresh processes. Given the URL of a
 * RabbitMQ's management API (guest's login), it times a smaller import there too.
 */
public final class MetadataBenchmark {
  private static final int CHUNK_BYTES = 1 << 20;
  private static final Duration WARM_UP = Duration.ofSeconds(5);
  private static final Duration MEASURED = Duration.ofSeconds(5);
  private static final String PEER_VHOST = "warren-benchmark";

  /** A twentieth of the file that Warren is given. */
  private static final int PEER_QUEUES = 50;

  private final TestCluster cluster;
  private final AtomicLong keys = new AtomicLong();

  private MetadataBenchmark(TestCluster cluster) {
    this.cluster = cluster;
  }

  public static void main(String[] args) throws IOException, InterruptedException {
    try (TestCluster cluster = TestCluster.builder().processes(ServerJvm.options(3)).start()) {
      new MetadataBenchmark(cluster).run();
    }
    if (args.length > 0 && args[0].startsWith("http")) {
      importIntoRabbitMq(args[0]);
    }
  }

  private void run() {
    TestNode follower = cluster.followers().get(0);
    String large = definitions("large", 1000);
    time(
        "import 1,000 queues x 100 bindings into a fresh cluster",
        () -> importInto(follower, large));
    time("import the same again", () -> importInto(follower, large));
    for (int round = 1; round <= 4; round++) {
      String more = definitions("more" + round, 1000);
      time(
          "import 100,000 further bindings on top of " + round + "00,000",
          () -> importInto(follower, more));
    }
    for (int clients : new int[] {64, 1}) {
      bindFor(WARM_UP, clients);
      System.out.printf(
          Locale.ROOT,
          "new bindings, %d clients: %.0f/s%n",
          clients,
          bindFor(MEASURED, clients) / (double) MEASURED.toSeconds());
    }
    TestNode survivor = cluster.followers().get(0);
    TestNode leader = cluster.leader();
    var stub = TopologyServiceGrpc.newBlockingStub(survivor.admin());
    stub.listExchanges(ListExchangesRequest.getDefaultInstance());
    long killedNanos = System.nanoTime();
    leader.kill();
    // A read is an entry in the log that waits for no lease.
    stub.listExchanges(ListExchangesRequest.getDefaultInstance());
    report("from SIGKILL of the leader to the next committed entry", killedNanos);
    bind(stub);
    report("from SIGKILL of the leader to the next acknowledged binding", killedNanos);
    time("restart of that node until it serves", () -> leader.start().awaitServing());
  }

  private long bindFor(Duration duration, int clients) {
    long before = keys.get();
    Deadline end = Deadline.after(duration);
    IntStream.range(0, clients)
        .mapToObj(
            client ->
                CompletableFuture.runAsync(
                    () -> {
                      var stub =
                          TopologyServiceGrpc.newBlockingStub(cluster.node(client % 3 + 1).admin());
                      while (!end.hasPassed()) {
                        bind(stub);
                      }
                    },
                    task -> new Thread(task).start()))
        .toList()
        .forEach(CompletableFuture::join);
    return keys.get() - before;
  }

  private void bind(TopologyServiceGrpc.TopologyServiceBlockingStub stub) {
    var binding =
        Binding.newBuilder()
            .setVhost("/")
            .setSource("amq.direct")
            .setQueue("large0")
            .setRoutingKey("k" + keys.incrementAndGet());
    WriteResult result = stub.bind(BindingRequest.newBuilder().setBinding(binding).build());
    if (result.getEffect() != Effect.EFFECT_CREATED) {
      throw new IllegalStateException("the binding was not new: " + result);
    }
  }

  private static String definitions(String prefix, int queues) {
    List<String> names = IntStream.range(0, queues).mapToObj(queue -> prefix + queue).toList();
    Stream<String> queueItems =
        names.stream()
            .map("{'name':'%s','durable':true,'auto_delete':false,'arguments':{}}"::formatted);
    Stream<String> bindingItems =
        names.stream()
            .flatMap(
                name ->
                    IntStream.range(0, 100)
                        .mapToObj(
                            key ->
                                "{'source':'amq.topic','destination':'%s','destination_type':'queue','routing_key':'%s.%d.*','arguments':{}}"
                                    .formatted(name, name, key)));
    return "{'queues':[%s],'bindings':[%s]}"
        .formatted(
            queueItems.collect(Collectors.joining(",")),
            bindingItems.collect(Collectors.joining(",")))
        .replace('\'', '"');
  }

  private static void importInto(TestNode node, String definitions) {
    var report = new CompletableFuture<ImportReport>();
    StreamObserver<ImportRequest> upload =
        DefinitionsServiceGrpc.newStub(node.admin())
            .importDefinitions(
                new StreamObserver<>() {
                  @Override
                  public void onNext(ImportResponse response) {
                    if (response.hasReport()) {
                      report.complete(response.getReport());
                    }
                  }

                  @Override
                  public void onError(Throwable failure) {
                    report.completeExceptionally(failure);
                  }

                  @Override
                  public void onCompleted() {
                    report.completeExceptionally(new IllegalStateException("no report"));
                  }
                });
    upload.onNext(
        ImportRequest.newBuilder().setOptions(ImportOptions.newBuilder().setVhost("/")).build());
    ByteString bytes = ByteString.copyFromUtf8(definitions);
    for (int start = 0; start < bytes.size(); start += CHUNK_BYTES) {
      upload.onNext(
          ImportRequest.newBuilder()
              .setChunk(bytes.substring(start, Math.min(bytes.size(), start + CHUNK_BYTES)))
              .build());
    }
    upload.onCompleted();
    if (!report.join().getApplied()) {
      throw new IllegalStateException("the import was refused: " + report.join());
    }
  }

  private static void importIntoRabbitMq(String url) throws IOException, InterruptedException {
    send(url + "/api/vhosts/" + PEER_VHOST, "PUT", "{}");
    try {
      String large = definitions("large", PEER_QUEUES);
      long startNanos = System.nanoTime();
      send(url + "/api/definitions/" + PEER_VHOST, "POST", large);
      report("RabbitMQ: import " + PEER_QUEUES + " queues x 100 bindings", startNanos);
    } finally {
      send(url + "/api/vhosts/" + PEER_VHOST, "DELETE", "");
    }
  }

  private static void send(String url, String method, String body)
      throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(url))
            .method(method, HttpRequest.BodyPublishers.ofString(body))
            .timeout(Duration.ofMinutes(20))
            .header(
                "Authorization",
                "Basic " + Base64.getEncoder().encodeToString("guest:guest".getBytes(UTF_8)))
            .header("Content-Type", "application/json")
            .build();
    HttpResponse<String> response =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .build()
            .send(request, HttpResponse.BodyHandlers.ofString());
    if (response.statusCode() >= 300) {
      throw new IOException(
          method + " " + url + " gave " + response.statusCode() + ": " + response.body());
    }
  }

  private static void time(String what, Runnable action) {
    long startNanos = System.nanoTime();
    action.run();
    report(what, startNanos);
  }

  private static void report(String what, long startNanos) {
    System.out.printf(Locale.ROOT, "%s: %.2f s%n", what, (System.nanoTime() - startNanos) / 1e9);
  }
}
