package dev.warren.internal.store;

import static java.util.Objects.requireNonNull;

import java.util.Map;

/** The whole replicated state at one log index. Immutable. */
public final class StoreView implements SectionStates {
  private final long index;
  private final Map<String, Object> states;

  /** Takes each section's state by the section's name. */
  public StoreView(long index, Map<String, Object> states) {
    this.index = index;
    this.states = Map.copyOf(states);
  }

  public long index() {
    return index;
  }

  @SuppressWarnings("unchecked") // Only the section of that name ever produces the value.
  public <S> S get(Section<S> section) {
    return (S) requireNonNull(states.get(section.name()), section.name());
  }

  @Override
  public <S> S state(Section<S> section) {
    return get(section);
  }
}
