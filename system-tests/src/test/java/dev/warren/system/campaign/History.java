package dev.warren.system.campaign;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** What the clients saw and what was done to the cluster, in the order of ending. Thread-safe. */
final class History {
  private final LocalTime origin = LocalTime.now(ZoneId.systemDefault());
  private final long originNanos = System.nanoTime();
  private final List<Event> events = new ArrayList<>();

  static History of(Event... events) {
    var history = new History();
    Stream.of(events).forEach(history::add);
    return history;
  }

  static long micros(Duration duration) {
    return duration.toNanos() / 1000;
  }

  /** Microseconds since the history began. */
  long now() {
    return (System.nanoTime() - originNanos) / 1000;
  }

  synchronized void add(Event event) {
    events.add(event);
  }

  void incident(String what) {
    add(new Event.Incident(what, now()));
  }

  synchronized <E extends Event> List<E> all(Class<E> kind) {
    return events.stream().filter(kind::isInstance).map(kind::cast).toList();
  }

  /** What ended at that time or later. */
  synchronized List<Event> since(long time) {
    return events.stream().filter(event -> event.at() >= time).toList();
  }

  /** Each line starts with the time of day, as those of the nodes' logs do. */
  void save(Path file) throws IOException {
    Files.write(
        file,
        all(Event.class).stream()
            .map(event -> origin.plusNanos(event.at() * 1000) + " " + event)
            .toList());
  }
}
