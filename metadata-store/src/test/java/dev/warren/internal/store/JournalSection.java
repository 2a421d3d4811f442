package dev.warren.internal.store;

import com.google.protobuf.ByteString;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.pcollections.TreePVector;

/** A section that keeps every command it was given, and replies with their number. */
public final class JournalSection implements Section<List<ByteString>> {
  public static final JournalSection INSTANCE = new JournalSection();
  public static final String POISON = "poison";

  public record Appended(ByteString command) implements Change {}

  public static Write write(String text) {
    return write(text, Duration.ofSeconds(30));
  }

  public static Write write(String text, Duration timeout) {
    return new Write(INSTANCE, ByteString.copyFromUtf8(text), timeout);
  }

  public static List<String> texts(StoreView view) {
    return view.get(INSTANCE).stream().map(ByteString::toStringUtf8).toList();
  }

  @Override
  public String name() {
    return "journal";
  }

  @Override
  public List<ByteString> empty() {
    return TreePVector.empty();
  }

  @Override
  public Decision<List<ByteString>> apply(
      List<ByteString> state, ByteString command, ApplyContext context) {
    if (command.equals(ByteString.copyFromUtf8(POISON))) {
      throw new IllegalStateException("a broken invariant");
    }
    List<ByteString> next = TreePVector.from(state).plus(command);
    return new Decision<>(
        next,
        List.of(new Appended(command)),
        ByteString.copyFromUtf8(Integer.toString(next.size())));
  }

  @Override
  public void save(List<ByteString> state, Consumer<ByteString> records) {
    state.forEach(records);
  }

  @Override
  public List<ByteString> load(Iterator<ByteString> records) {
    List<ByteString> state = new ArrayList<>();
    records.forEachRemaining(state::add);
    return TreePVector.from(state);
  }
}
