package dev.warren.internal.testcluster;

import com.google.protobuf.ByteString;
import dev.warren.admin.v1.DefinitionsServiceGrpc;
import dev.warren.admin.v1.ImportOptions;
import dev.warren.admin.v1.ImportReport;
import dev.warren.admin.v1.ImportRequest;
import dev.warren.admin.v1.ImportResponse;
import dev.warren.internal.broker.definitions.DefinitionsFile;
import dev.warren.internal.server.Embedding;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import io.grpc.Channel;
import io.grpc.StatusException;
import io.grpc.stub.BlockingClientCall;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Imports definitions through the admin API, which a node in another process has too. */
public final class Upload {
  private static final int CHUNK_BYTES = 1 << 20;

  private Upload() {}

  public static void send(Channel admin, DefinitionsFile file) {
    BlockingClientCall<ImportRequest, ImportResponse> call =
        DefinitionsServiceGrpc.newBlockingV2Stub(admin)
            .withDeadlineAfter(Embedding.IMPORT_TIMEOUT)
            .importDefinitions();
    ImportReport report = ImportReport.getDefaultInstance();
    try {
      write(call, file);
      for (ImportResponse response = call.read(); response != null; response = call.read()) {
        report = response.getReport();
      }
    } catch (StatusException refused) {
      throw new WarrenException(
          ErrorCode.INVALID_ARGUMENT,
          file.name() + ": " + refused.getStatus().getDescription() + culprits(report),
          refused);
    } catch (InterruptedException e) {
      call.cancel("interrupted", e);
      Thread.currentThread().interrupt();
      throw new WarrenException(ErrorCode.OUTCOME_UNKNOWN, "interrupted while importing", e);
    }
  }

  private static void write(
      BlockingClientCall<ImportRequest, ImportResponse> call, DefinitionsFile file)
      throws StatusException, InterruptedException {
    var options = ImportOptions.newBuilder().setFileName(file.name());
    boolean open = call.write(ImportRequest.newBuilder().setOptions(options).build());
    ByteString content = file.content();
    for (int at = 0; open && at < content.size(); at += CHUNK_BYTES) {
      ByteString chunk = content.substring(at, Math.min(content.size(), at + CHUNK_BYTES));
      open = call.write(ImportRequest.newBuilder().setChunk(chunk).build());
    }
    if (open) {
      call.halfClose();
    }
  }

  private static String culprits(ImportReport report) {
    return Stream.concat(report.getFaultsList().stream(), report.getConflictsList().stream())
        .map(note -> "\n  line " + note.getLine() + ": " + note.getMessage())
        .collect(Collectors.joining());
  }
}
