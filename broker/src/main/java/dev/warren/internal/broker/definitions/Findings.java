package dev.warren.internal.broker.definitions;

import dev.warren.internal.broker.definitions.ImportReport.Counts;
import dev.warren.internal.broker.definitions.ImportReport.Note;
import dev.warren.internal.flags.FeatureOffException;
import dev.warren.internal.topology.ItemKind;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** What reading the files brought to light, in bounded room. */
final class Findings {
  private static final int WARNINGS_MAX = 200;

  final List<Note> faults = new ArrayList<>();
  final List<Note> skipped = new ArrayList<>();
  final Map<ItemKind, Counts> counts = new EnumMap<>(ItemKind.class);

  private final Set<String> warnings = new LinkedHashSet<>();
  private boolean warningsOmitted;
  private int unsupported;
  private int switchedOff;

  /** Whether the item is sound, and needs what this cluster lacks or has switched off. */
  static boolean isUnsupported(WarrenException refusal) {
    return refusal.code() == ErrorCode.UNSUPPORTED || refusal instanceof FeatureOffException;
  }

  void fault(ItemKind kind, Place place, WarrenException refusal) {
    counts.merge(kind, new Counts(0, 0, 0, 0, 0, 1), Counts::plus);
    unsupported += isUnsupported(refusal) ? 1 : 0;
    switchedOff += refusal instanceof FeatureOffException ? 1 : 0;
    note(faults, place, refusal.getMessage());
  }

  void skip(ItemKind kind, Place place, String why) {
    counts.merge(kind, new Counts(0, 0, 0, 0, 1, 0), Counts::plus);
    note(skipped, place, why);
  }

  /** Says each thing once. */
  void warn(String warning) {
    if (warnings.size() < WARNINGS_MAX) {
      warnings.add(warning);
    } else {
      warningsOmitted |= !warnings.contains(warning);
    }
  }

  List<String> warnings() {
    return Stream.concat(
            warnings.stream(),
            warningsOmitted ? Stream.of("further warnings are left out") : Stream.empty())
        .toList();
  }

  /** How many of the faults are things that Warren lacks. */
  int unsupported() {
    return unsupported;
  }

  /** How many of those need only a flag to be enabled, or a deprecated feature to be permitted. */
  int switchedOff() {
    return switchedOff;
  }

  private static void note(List<Note> notes, Place place, String message) {
    if (notes.size() < ImportReport.NOTES_MAX) {
      notes.add(place.note(message));
    }
  }
}
