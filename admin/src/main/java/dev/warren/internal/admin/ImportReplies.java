package dev.warren.internal.admin;

import dev.warren.admin.v1.ImportReport.Count;
import dev.warren.admin.v1.ImportReport.Note;
import dev.warren.admin.v1.ImportResponse;
import dev.warren.internal.broker.definitions.ImportProgress;
import dev.warren.internal.broker.definitions.ImportRefusedException;
import dev.warren.internal.broker.definitions.ImportReport;
import dev.warren.model.WarrenException;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** What an import sends back: its latest progress, then its report, then how it ended. */
final class ImportReplies implements Outflow.Source<ImportResponse> {
  private static final int NOTES_BYTES = 512 << 10;

  private record Ending(ImportReport report, @Nullable WarrenException refusal) {}

  private final Outflow<ImportResponse> outflow;
  private final AtomicReference<@Nullable ImportProgress> progress = new AtomicReference<>();
  private volatile @Nullable Ending ending;
  private boolean reported;

  ImportReplies(Outflow<ImportResponse> outflow) {
    this.outflow = outflow;
    outflow.start(this);
  }

  void progress(ImportProgress latest) {
    progress.set(latest);
    outflow.wake();
  }

  void succeed(ImportReport report) {
    end(new Ending(report, null));
  }

  void fail(Throwable failure) {
    if (failure instanceof ImportRefusedException refused) {
      end(new Ending(refused.report(), new WarrenException(refused.code(), refused.headline())));
    } else {
      outflow.fail(failure);
    }
  }

  private void end(Ending how) {
    ending = how;
    outflow.wake();
  }

  @Override
  public @Nullable ImportResponse poll() {
    ImportResponse.Builder response = ImportResponse.newBuilder();
    Ending how = ending;
    if (how == null) {
      ImportProgress latest = progress.getAndSet(null);
      if (latest == null) {
        return null;
      }
      response
          .getProgressBuilder()
          .setStage(ToApi.word(latest.phase()))
          .setDone(latest.done())
          .setTotal(latest.total());
      return response.build();
    }
    if (!reported) {
      reported = true;
      return withReport(response, how.report());
    }
    if (how.refusal() != null) {
      throw how.refusal();
    }
    return null;
  }

  @Override
  public boolean isExhausted() {
    return reported;
  }

  private static ImportResponse withReport(ImportResponse.Builder response, ImportReport report) {
    var message = response.getReportBuilder().setApplied(report.applied()).setIndex(report.index());
    report
        .counts()
        .forEach(
            (kind, counts) ->
                message.addCounts(
                    Count.newBuilder()
                        .setKind(ToApi.word(kind))
                        .setCreated(counts.created())
                        .setUpdated(counts.updated())
                        .setUnchanged(counts.unchanged())
                        .setConflicting(counts.conflicting())
                        .setSkipped(counts.skipped())
                        .setFaulty(counts.faulty())));
    message
        .addAllFaults(notes(report.faults()))
        .addAllConflicts(notes(report.conflicts()))
        .addAllSkipped(notes(report.skipped()))
        .addAllWarnings(report.warnings());
    return response.build();
  }

  private static List<Note> notes(List<ImportReport.Note> notes) {
    return Calls.<ImportReport.Note, Note>part(
        notes.iterator(),
        note ->
            Note.newBuilder()
                .setLine(note.line())
                .setPath(note.path())
                .setMessage(note.message())
                .build(),
        NOTES_BYTES);
  }
}
