package dev.warren.internal.store;

/** What a section may know while it decides a command. The same on every node. */
public interface ApplyContext extends SectionStates {
  /** The index of the log entry, which the commands of one group commit share. */
  long index();

  /** Counts all commands ever applied, so it can tell two things of one name apart. */
  long commandNumber();

  /** The leader's clock when it wrote the entry. It never goes back. */
  long timeMillis();

  /** Another section's state just before this command. */
  @Override
  <T> T state(Section<T> section);
}
