package dev.warren.internal.cli.output;

import com.google.errorprone.annotations.FormatMethod;
import dev.warren.internal.cli.command.Terminal;
import dev.warren.internal.common.UserText;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A verb's output, shaped as rabbitmqctl shapes it. All text is escaped for terminals here. */
public final class Output {
  private final Terminal terminal;
  private final Format format;
  private final boolean quiet;
  private final boolean headers;
  private int sections;

  public Output(Terminal terminal, Format format, boolean quiet, boolean headers) {
    this.terminal = terminal;
    this.format = format;
    this.quiet = quiet;
    this.headers = headers;
  }

  /** An API constant such as {@code OUTCOME_CYCLE_CUT} as the word {@code cycle_cut}. */
  public static String word(Enum<?> constant) {
    return constant.name().substring(constant.name().indexOf('_') + 1).toLowerCase(Locale.ROOT);
  }

  public static String count(long number, String one, String many) {
    return number + " " + (number == 1 ? one : many);
  }

  public Output withoutHeadersInPlainTable() {
    return new Output(terminal, format, quiet, headers && format != Format.TABLE);
  }

  /** Aligns the tables that rabbitmqctl lacks, whose shape no existing script relies on. */
  public Output forPeople() {
    return new Output(
        terminal, format == Format.TABLE ? Format.PRETTY_TABLE : format, quiet, headers);
  }

  /** Prints a part of a status report, in rabbitmqctl's layout. */
  public void section(String title, List<String> lines) {
    if (sections++ > 0) {
      line("");
    }
    line(title);
    line("");
    lines.forEach(this::line);
  }

  public boolean isJson() {
    return format == Format.JSON;
  }

  /** Whether the output is for a program, which wants nothing but the data. */
  private boolean isForMachines() {
    return format == Format.JSON || format == Format.CSV;
  }

  /** Tells a person what is happening. Left out with {@code -q} and in machine formats. */
  @FormatMethod
  public void banner(String template, Object... values) {
    if (!quiet && !isForMachines()) {
      line(String.format(Locale.ROOT, template, values));
      terminal.out().flush();
    }
  }

  public void line(String text) {
    terminal.out().println(UserText.escape(text));
  }

  public void json(@Nullable Object value) {
    terminal.out().println(Json.write(value));
  }

  /** Prints a result that is one sentence for people and one object for programs. */
  public void result(String text, Map<String, ?> asJson) {
    if (isJson()) {
      json(asJson);
    } else {
      line(text);
    }
  }

  /** Prints one item of an endless stream: a JSON object, or its values as a row. */
  public void record(Map<String, @Nullable Object> fields) {
    if (isJson()) {
      json(fields);
    } else {
      delimited(fields.values().stream().map(Cells::text).map(UserText::escape).toList());
    }
  }

  /** Reports on long work, on standard error. Left out with {@code -q}. */
  public void progress(String text) {
    if (!quiet) {
      terminal.err().println(UserText.escape(text));
    }
  }

  public void warnings(List<String> warnings) {
    warnings.forEach(warning -> problem("Warning: " + warning));
  }

  /** Prints a line on standard error, after what has been printed so far. */
  public void problem(String text) {
    terminal.out().flush();
    terminal.err().println(UserText.escape(text));
  }

  /** Sends what is buffered, and says whether anybody still reads it. */
  public boolean flush() {
    return !terminal.out().checkError();
  }

  /** Prints rows as they arrive, except in a pretty table, which needs all the widths first. */
  public <T> void table(List<Column<T>> columns, Iterable<T> rows) {
    Iterator<T> remaining = rows.iterator();
    if (isJson()) {
      jsonRows(columns, remaining);
      return;
    }
    List<List<String>> held = new ArrayList<>();
    Consumer<List<String>> sink = format == Format.PRETTY_TABLE ? held::add : this::delimited;
    if (headers && remaining.hasNext()) {
      sink.accept(columns.stream().map(Column::name).toList());
    }
    while (remaining.hasNext()) {
      T row = remaining.next();
      List<String> cells = new ArrayList<>();
      for (Column<T> column : columns) {
        cells.add(UserText.escape(Cells.text(column.cell().apply(row))));
      }
      sink.accept(cells);
    }
    Cells.align(held).forEach(terminal.out()::println);
  }

  private <T> void jsonRows(List<Column<T>> columns, Iterator<T> rows) {
    // The first page is fetched before anything is printed, so that a refusal leaves no "[".
    boolean more = rows.hasNext();
    terminal.out().println("[");
    for (String separator = ""; more; separator = ",", more = rows.hasNext()) {
      terminal.out().println(separator + Json.write(Column.object(columns, rows.next())));
    }
    terminal.out().println("]");
  }

  private void delimited(List<String> cells) {
    if (format == Format.CSV) {
      List<String> quoted = cells.stream().map(c -> '"' + c.replace("\"", "\"\"") + '"').toList();
      terminal.out().println(String.join(",", quoted));
    } else {
      terminal.out().println(String.join("\t", cells));
    }
  }
}
