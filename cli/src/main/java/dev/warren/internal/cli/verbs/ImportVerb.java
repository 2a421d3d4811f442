package dev.warren.internal.cli.verbs;

import com.google.protobuf.ByteString;
import dev.warren.admin.v1.DefinitionsServiceGrpc;
import dev.warren.admin.v1.ImportOptions;
import dev.warren.admin.v1.ImportProgress;
import dev.warren.admin.v1.ImportRequest;
import dev.warren.admin.v1.ImportResponse;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.client.UserFiles;
import dev.warren.internal.cli.client.WriteVerb;
import dev.warren.internal.cli.output.Output;
import dev.warren.internal.common.Deadline;
import io.grpc.Status;
import io.grpc.StatusException;
import io.grpc.stub.BlockingClientCall;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Load a RabbitMQ definitions file, or with -p one vhost's file.",
      "The whole file is checked first. If it has a fault or a conflict, each is listed, nothing"
          + " changes, and the exit code is 65."
    },
    footer = {
      "  warren import_definitions export.json --dry-run",
      "  warren import_definitions -p shop --skip-unsupported - < shop.json"
    })
public final class ImportVerb extends WriteVerb {
  private static final int CHUNK_BYTES = 256 << 10;
  private static final Duration PROGRESS_INTERVAL = Duration.ofSeconds(1);

  @Parameters(
      arity = "0..1",
      paramLabel = "FILE",
      description = "The file to read, or - (the default) for standard input.")
  private String file = "-";

  @Option(names = "--dry-run", description = "Say what would happen, and change nothing.")
  private boolean dryRun;

  @Option(
      names = "--skip-unsupported",
      description = "Leave out what Warren lacks, such as streams, and import the rest.")
  private boolean skipUnsupported;

  @Option(
      names = "--skip-conflicts",
      description = "Keep exchanges and queues that exist with other properties.")
  private boolean skipConflicts;

  @Mixin private DefinitionsFormat format = new DefinitionsFormat();

  @Override
  protected Duration defaultTimeout() {
    return DefinitionsFormat.TIMEOUT;
  }

  @Override
  protected void call(Session session) {
    format.requireJson();
    boolean piped = file.equals("-");
    session
        .output()
        .banner(
            "%s definitions in JSON from %s ...",
            dryRun ? "Checking" : "Importing",
            piped ? "standard input" : "a file at \"" + file + '"');
    try {
      if (piped) {
        transfer(session, session.terminal().in());
      } else {
        try (InputStream in = Files.newInputStream(UserFiles.path(file))) {
          transfer(session, in);
        }
      }
    } catch (IOException e) {
      throw UserFiles.cannotRead(file, e);
    } catch (StatusException e) {
      throw e.getStatus().asRuntimeException(e.getTrailers());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Status.CANCELLED.withDescription("interrupted").asRuntimeException();
    }
  }

  private void transfer(Session session, InputStream in)
      throws IOException, StatusException, InterruptedException {
    // Read first, so that a slow producer holds no slot on the node before it has begun.
    byte[] chunk = in.readNBytes(CHUNK_BYTES);
    BlockingClientCall<ImportRequest, ImportResponse> call =
        DefinitionsServiceGrpc.newBlockingV2Stub(session.channel()).importDefinitions();
    boolean open = call.write(ImportRequest.newBuilder().setOptions(options(session)).build());
    for (; open && chunk.length > 0; chunk = in.readNBytes(CHUNK_BYTES)) {
      open = call.write(ImportRequest.newBuilder().setChunk(ByteString.copyFrom(chunk)).build());
    }
    if (open) {
      call.halfClose();
    }
    follow(call, session.output());
  }

  private static void follow(BlockingClientCall<ImportRequest, ImportResponse> call, Output output)
      throws StatusException, InterruptedException {
    Deadline nextProgress = Deadline.after(PROGRESS_INTERVAL);
    ImportResponse response = call.read();
    for (; response != null && !response.hasReport(); response = call.read()) {
      if (nextProgress.hasPassed()) {
        output.progress(describe(response.getProgress()));
        nextProgress = Deadline.after(PROGRESS_INTERVAL);
      }
    }
    if (response == null) {
      throw Status.INTERNAL.withDescription("the node sent no report").asException();
    }
    ImportReportText report = new ImportReportText(response.getReport(), output);
    try {
      call.read();
    } catch (StatusException refused) {
      report.printRefused();
      throw refused;
    }
    report.printAccepted();
  }

  private ImportOptions options(Session session) {
    ImportOptions.Builder options =
        ImportOptions.newBuilder()
            .setFileName(file.equals("-") ? "standard input" : file)
            .setDryRun(dryRun)
            .setSkipUnsupported(skipUnsupported)
            .setSkipConflicts(skipConflicts);
    session.givenVhost().ifPresent(options::setVhost);
    return (dryRun ? options : options.setRequestId(requestId(session))).build();
  }

  private static String describe(ImportProgress progress) {
    long total = progress.getTotal();
    String amount =
        total == 0 ? progress.getDone() + " items" : 100 * progress.getDone() / total + "%";
    return "  " + progress.getStage() + ": " + amount;
  }
}
