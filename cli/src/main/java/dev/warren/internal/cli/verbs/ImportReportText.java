package dev.warren.internal.cli.verbs;

import dev.warren.admin.v1.ImportReport;
import dev.warren.admin.v1.ImportReport.Count;
import dev.warren.admin.v1.ImportReport.Note;
import dev.warren.internal.cli.output.Column;
import dev.warren.internal.cli.output.Json;
import dev.warren.internal.cli.output.Output;
import java.util.List;
import java.util.function.ToIntFunction;

/** Prints an import's report: items on standard error, and counts on standard output. */
final class ImportReportText {
  private final ImportReport report;
  private final Output output;

  ImportReportText(ImportReport report, Output output) {
    this.report = report;
    this.output = output;
  }

  void printRefused() {
    if (output.isJson()) {
      printJson("error");
    }
    notes("Fault", report.getFaultsList(), Count::getFaulty);
    notes("Conflict", report.getConflictsList(), Count::getConflicting);
  }

  void printAccepted() {
    notes("Kept what exists", report.getConflictsList(), Count::getConflicting);
    notes("Skipped", report.getSkippedList(), Count::getSkipped);
    output.warnings(report.getWarningsList());
    if (output.isJson()) {
      printJson("ok");
      return;
    }
    output.forPeople().table(countColumns(), report.getCountsList());
    output.banner(
        "%s: %s created, %s updated, %s unchanged, %s in conflict, %s skipped.",
        report.getApplied() ? "Imported" : "Dry run, nothing changed. It would be",
        total(Count::getCreated),
        total(Count::getUpdated),
        total(Count::getUnchanged),
        total(Count::getConflicting),
        total(Count::getSkipped));
  }

  private void notes(String label, List<Note> notes, ToIntFunction<Count> counted) {
    for (Note note : notes) {
      String path = note.getPath().isEmpty() ? "" : ", " + note.getPath();
      output.problem(label + ": line " + note.getLine() + path + ": " + note.getMessage());
    }
    if (total(counted) > notes.size()) {
      output.problem(label + ": " + (total(counted) - notes.size()) + " more");
    }
  }

  private void printJson(String result) {
    List<Column<Note>> note =
        List.of(
            new Column<>("line", Note::getLine),
            new Column<>("path", Note::getPath),
            new Column<>("message", Note::getMessage));
    output.json(
        Json.object(
            "result", result,
            "applied", report.getApplied(),
            "index", report.getIndex(),
            "counts", Column.objects(countColumns(), report.getCountsList()),
            "faults", Column.objects(note, report.getFaultsList()),
            "conflicts", Column.objects(note, report.getConflictsList()),
            "skipped", Column.objects(note, report.getSkippedList()),
            "warnings", report.getWarningsList()));
  }

  private int total(ToIntFunction<Count> counted) {
    return report.getCountsList().stream().mapToInt(counted).sum();
  }

  private static List<Column<Count>> countColumns() {
    return List.of(
        new Column<>("kind", Count::getKind),
        new Column<>("created", Count::getCreated),
        new Column<>("updated", Count::getUpdated),
        new Column<>("unchanged", Count::getUnchanged),
        new Column<>("conflicting", Count::getConflicting),
        new Column<>("skipped", Count::getSkipped));
  }
}
