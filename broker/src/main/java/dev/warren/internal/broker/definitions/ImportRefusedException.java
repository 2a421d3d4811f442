package dev.warren.internal.broker.definitions;

import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.util.List;
import java.util.stream.Stream;

/**
 * An import that changed nothing: {@code INVALID_ARGUMENT} for faults, {@code UNSUPPORTED} if all
 * of them are things that Warren lacks, and {@code PRECONDITION_FAILED} for conflicts. The message
 * is a headline and then a line for each of the first items; the report has more.
 */
public final class ImportRefusedException extends WarrenException {
  private static final long serialVersionUID = 1;
  private static final int LINES_MAX = 20;

  private final String headline;
  private final boolean onlySwitchedOff;
  private final transient ImportReport report;

  ImportRefusedException(
      ErrorCode code, String headline, ImportReport report, boolean onlySwitchedOff) {
    super(code, headline + lines(report));
    this.headline = headline;
    this.report = report;
    this.onlySwitchedOff = onlySwitchedOff;
  }

  /** The message's first line. */
  public String headline() {
    return headline;
  }

  public ImportReport report() {
    return report;
  }

  /** Whether every fault would go with a change of feature flags or deprecated features. */
  public boolean isOnlySwitchedOff() {
    return onlySwitchedOff;
  }

  /** A line for each of the first items, each after a line break. */
  public String items() {
    return lines(report);
  }

  private static String lines(ImportReport report) {
    List<String> lines =
        Stream.concat(report.faults().stream(), report.conflicts().stream())
            .limit(LINES_MAX)
            .map(note -> "\n  " + note)
            .toList();
    int more = report.total().faulty() + report.total().conflicting() - lines.size();
    return String.join("", lines) + (more > 0 ? "\n  and " + more + " more" : "");
  }
}
