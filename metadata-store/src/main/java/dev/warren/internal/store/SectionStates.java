package dev.warren.internal.store;

/** The states of all the sections at one point of the log. */
public interface SectionStates {
  <T> T state(Section<T> section);
}
