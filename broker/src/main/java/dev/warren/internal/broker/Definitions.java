package dev.warren.internal.broker;

import com.google.protobuf.ByteString;
import dev.warren.internal.broker.access.Tag;
import dev.warren.internal.broker.definitions.DefinitionsExport;
import dev.warren.internal.broker.definitions.DefinitionsFile;
import dev.warren.internal.broker.definitions.ImportOptions;
import dev.warren.internal.broker.definitions.ImportPlan;
import dev.warren.internal.broker.definitions.ImportPlanner;
import dev.warren.internal.broker.definitions.ImportProgress;
import dev.warren.internal.broker.definitions.ImportReport;
import dev.warren.internal.broker.validation.Checks;
import dev.warren.internal.common.Deadline;
import dev.warren.internal.proto.topology.TopologyCommand;
import dev.warren.internal.topology.Importer;
import dev.warren.internal.topology.PasswordHash;
import dev.warren.internal.topology.Topology;
import dev.warren.internal.topology.TopologySize;
import dev.warren.internal.topology.Vhost;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import java.util.zip.Checksum;
import org.jspecify.annotations.Nullable;

/** Imports and exports RabbitMQ's definitions format, for administrators. */
public final class Definitions {
  private final Requests requests;
  private final Requests imports;
  private final TopologyLimits limits;
  private final Checks.Factory checks;
  private final PasswordHash.Algorithm hashing;

  Definitions(
      Requests requests,
      Workers importer,
      TopologyLimits limits,
      Checks.Factory checks,
      PasswordHash.Algorithm hashing) {
    this.requests = requests;
    this.imports = requests.on(importer);
    this.limits = limits;
    this.checks = checks;
    this.hashing = hashing;
  }

  /**
   * Checks the files, and applies them together in one step or not at all. Files that are faulty,
   * unsupported or in conflict fail with an {@link ImportRefusedException}, dry run or not.
   *
   * @param progress called from the broker's and the store's threads, which it must not block
   */
  public CompletableFuture<ImportReport> importFiles(
      Call call,
      List<DefinitionsFile> files,
      ImportOptions options,
      Consumer<ImportProgress> progress) {
    Deadline deadline = Deadline.after(call.timeout());
    return imports.run(
        "import_definitions",
        call,
        imports.viewForWrite(call.timeout()),
        request -> {
          request.guard().require(Tag.ADMINISTRATOR);
          request.lookInto(options.vhost());
          Topology state = request.topology();
          var room = TopologyLimits.Room.forImport(call.caller());
          ImportPlan plan =
              ImportPlanner.plan(
                  files,
                  options,
                  state,
                  limits.bytesLeft(room, state.size()),
                  checks,
                  hashing,
                  progress);
          ImportReport rehearsed =
              plan.rehearse(
                  state, request.index(), growth -> limits.check(room, state.size(), growth));
          if (options.dryRun()) {
            return CompletableFuture.completedFuture(rehearsed);
          }
          return limits.admit(
              room,
              latest -> growthOf(plan, room, latest),
              () -> commit(call, deadline, plan, () -> identity(files, options), progress));
        });
  }

  /**
   * Before an import is refused it is rehearsed again, since another may have brought its items.
   */
  private TopologySize growthOf(ImportPlan plan, TopologyLimits.Room room, Topology latest) {
    return limits.fits(room, latest.size(), plan.growth())
        ? plan.growth()
        : Importer.rehearse(
                latest, plan.command(), 0, growth -> limits.check(room, latest.size(), growth))
            .growth();
  }

  private CompletableFuture<ImportReport> commit(
      Call call,
      Deadline deadline,
      ImportPlan plan,
      Supplier<ByteString> identity,
      Consumer<ImportProgress> progress) {
    long size = plan.command().getItems().size();
    LongConsumer committed =
        bytes ->
            progress.accept(
                new ImportProgress(ImportProgress.Phase.COMMITTING, Math.min(bytes, size), size));
    committed.accept(0);
    return imports
        .commit(
            call,
            deadline,
            plan.checks()::guard,
            TopologyCommand.newBuilder().setImportItems(plan.command()).build(),
            identity,
            committed)
        .thenApply(result -> plan.conclude(result.index(), result.reply()));
  }

  /** The whole cluster, password hashes included, or one vhost. */
  public CompletableFuture<DefinitionsExport> export(
      Call call, @Nullable String vhost, boolean local) {
    return requests.read(
        "export_definitions",
        call,
        local,
        request -> {
          request.guard().require(Tag.ADMINISTRATOR);
          Vhost only = vhost == null ? null : request.vhost(vhost);
          return new DefinitionsExport(request.topology(), only);
        });
  }

  /** Checksums tell apart one caller's own files, at a small part of the cost of a digest. */
  private static ByteString identity(List<DefinitionsFile> files, ImportOptions options) {
    StringBuilder identity = new StringBuilder(options.toString());
    for (DefinitionsFile file : files) {
      identity.append(' ').append(file.content().size());
      for (Checksum sum : List.of(new CRC32(), new CRC32C())) {
        file.content().asReadOnlyByteBufferList().forEach(sum::update);
        identity.append(':').append(sum.getValue());
      }
    }
    return ByteString.copyFromUtf8(identity.toString());
  }
}
