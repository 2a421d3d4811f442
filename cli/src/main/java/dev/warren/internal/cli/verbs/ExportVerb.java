package dev.warren.internal.cli.verbs;

import dev.warren.admin.v1.DefinitionsServiceGrpc;
import dev.warren.admin.v1.ExportRequest;
import dev.warren.admin.v1.ExportResponse;
import dev.warren.internal.cli.client.ClientVerb;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.client.UserFiles;
import dev.warren.internal.cli.output.Json;
import dev.warren.internal.common.DurableFiles;
import dev.warren.internal.common.PrivateFiles;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Iterator;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Write the cluster's definitions, or with -p one vhost's, in RabbitMQ's format.",
      "The file holds password hashes, so only you can read it. It appears whole or not at all."
    },
    footer = {"  warren export_definitions backup.json", "  warren export_definitions -p shop -"})
public final class ExportVerb extends ClientVerb {
  @Parameters(paramLabel = "FILE", description = "Where to write, or - for standard output.")
  private String file = "";

  @Option(
      names = "--local",
      description = "Export what the node has, which may be stale. Works without a majority.")
  private boolean local;

  @Mixin private DefinitionsFormat format = new DefinitionsFormat();

  @Override
  protected Duration defaultTimeout() {
    return DefinitionsFormat.TIMEOUT;
  }

  @Override
  protected void call(Session session) throws IOException {
    format.requireJson();
    ExportRequest.Builder request = ExportRequest.newBuilder().setLocal(local);
    session.givenVhost().ifPresent(request::setVhost);
    DurableFiles.Content download =
        out -> {
          Iterator<ExportResponse> parts =
              DefinitionsServiceGrpc.newBlockingStub(session.channel())
                  .exportDefinitions(request.build());
          while (parts.hasNext()) {
            ExportResponse part = parts.next();
            part.getChunk().writeTo(out);
            session.output().warnings(part.getWarningsList());
          }
          out.flush();
        };
    if (file.equals("-")) {
      download.writeTo(session.terminal().binaryOut());
      return;
    }
    session.output().banner("Exporting definitions in JSON to a file at \"%s\" ...", file);
    try {
      save(UserFiles.path(file), download);
    } catch (IOException e) {
      throw UserFiles.cannotWrite(file, e);
    }
    if (session.output().isJson()) {
      session.output().json(Json.object("node", session.address(), "result", "ok"));
    }
  }

  private static void save(Path path, DurableFiles.Content content) throws IOException {
    if (!Files.exists(path)) {
      PrivateFiles.replace(path, content);
    } else if (Files.isRegularFile(path)) {
      PrivateFiles.replace(path.toRealPath(), content);
    } else {
      // A pipe or a device is written to, never replaced.
      try (OutputStream out = Files.newOutputStream(path)) {
        content.writeTo(out);
      }
    }
  }
}
