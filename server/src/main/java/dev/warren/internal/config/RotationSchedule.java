package dev.warren.internal.config;

import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** When a log file is rotated, as {@code log.file.rotation.date} spells it. */
public final class RotationSchedule {
  private static final Pattern SPELLING =
      Pattern.compile(
          "\\$(?=.)(?:W(?<weekday>[0-6])|M(?<day>[Ll]|0?[1-9]|[12][0-9]|3[01]))?"
              + "(?:D(?<hour>[01]?[0-9]|2[0-3]))?(?:H(?<minute>[0-5]?[0-9]))?");
  private static final int ANY = -1;
  private static final int LAST_DAY = 31;

  static final RotationSchedule NEVER = new RotationSchedule(ANY, ANY, ANY, ANY);
  static final ValueType<RotationSchedule> TYPE =
      ValueType.of("a schedule such as $D0", RotationSchedule::read);

  private final int weekday;
  private final int day;
  private final int hour;
  private final int minute;

  private RotationSchedule(int weekday, int day, int hour, int minute) {
    this.weekday = weekday;
    this.day = day;
    this.hour = hour;
    this.minute = minute;
  }

  private static Optional<RotationSchedule> read(String text) {
    Matcher parts = SPELLING.matcher(text);
    if (!parts.matches()) {
      return text.isEmpty() || text.equals("\"\"") ? Optional.of(NEVER) : Optional.empty();
    }
    return Optional.of(
        new RotationSchedule(
            number(parts.group("weekday"), ANY),
            number(parts.group("day"), ANY),
            number(parts.group("hour"), text.startsWith("$H") ? ANY : 0),
            number(parts.group("minute"), 0)));
  }

  private static int number(@Nullable String part, int absent) {
    if (part == null) {
      return absent;
    }
    return part.equalsIgnoreCase("L") ? LAST_DAY : Integer.parseInt(part);
  }

  /** The first rotation after a time. A day that a month lacks counts as its last. */
  public Instant next(ZonedDateTime after) {
    if (minute == ANY) {
      return Instant.MAX;
    }
    ZonedDateTime time = after.truncatedTo(ChronoUnit.HOURS).withMinute(minute);
    while (!time.isAfter(after) || !isDue(time)) {
      time = time.plusHours(1).withMinute(minute);
    }
    return time.toInstant();
  }

  private boolean isDue(ZonedDateTime time) {
    return (hour == ANY || time.getHour() == hour)
        && (weekday == ANY || time.getDayOfWeek().getValue() % 7 == weekday)
        && (day == ANY
            || time.getDayOfMonth() == Math.min(day, time.toLocalDate().lengthOfMonth()));
  }
}
