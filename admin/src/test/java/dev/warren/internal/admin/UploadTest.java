package dev.warren.internal.admin;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.warren.admin.v1.ImportOptions;
import dev.warren.admin.v1.ImportRequest;
import dev.warren.admin.v1.ImportResponse;
import dev.warren.internal.admin.room.Room;
import io.grpc.Status;
import io.grpc.stub.ServerCallStreamObserver;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** Without a socket, so that all the chunks of a file of 512 MiB can be one and the same MiB. */
class UploadTest {
  private final List<Status> failures = new ArrayList<>();
  private final List<Integer> importedSizes = new ArrayList<>();
  private final Upload upload =
      new Upload(
          new Room(1 << 20, () -> false).claim(false),
          new ImportReplies(new Outflow<>(new Client(), Runnable::run, ended -> {})),
          (options, content) -> {
            importedSizes.add(content.size());
            return new CompletableFuture<>();
          });

  private void sendTheMost() {
    upload.onNext(
        ImportRequest.newBuilder().setOptions(ImportOptions.getDefaultInstance()).build());
    ImportRequest mebibyte = chunk(1 << 20);
    for (int i = 0; i < 512; i++) {
      upload.onNext(mebibyte);
    }
  }

  private static ImportRequest chunk(int bytes) {
    return ImportRequest.newBuilder().setChunk(ByteString.copyFrom(new byte[bytes])).build();
  }

  @Test
  void aFileAtTheLimitIsImported() {
    sendTheMost();
    upload.onCompleted();

    assertThat(failures).isEmpty();
    assertThat(importedSizes).containsExactly(512 << 20);
  }

  @Test
  void oneByteMoreIsRefusedAtOnceAndNothingIsImported() {
    sendTheMost();
    upload.onNext(chunk(1));

    assertThat(failures).extracting(Status::getCode).containsExactly(Status.Code.INVALID_ARGUMENT);
    assertThat(failures.get(0).getDescription()).contains("larger than 512 MiB; split it");
    upload.onCompleted();
    assertThat(importedSizes).isEmpty();
  }

  private final class Client extends ServerCallStreamObserver<ImportResponse> {
    @Override
    public void onError(Throwable failure) {
      failures.add(Status.fromThrowable(failure));
    }

    @Override
    public boolean isReady() {
      return true;
    }

    @Override
    public boolean isCancelled() {
      return false;
    }

    @Override
    public void onNext(ImportResponse response) {}

    @Override
    public void onCompleted() {}

    @Override
    public void setOnCancelHandler(Runnable handler) {}

    @Override
    public void setOnReadyHandler(Runnable handler) {}

    @Override
    public void setCompression(String compression) {}

    @Override
    public void setMessageCompression(boolean enable) {}

    @Override
    public void disableAutoInboundFlowControl() {}

    @Override
    public void request(int count) {}
  }
}
