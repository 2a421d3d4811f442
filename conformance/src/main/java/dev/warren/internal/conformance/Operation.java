package dev.warren.internal.conformance;

import java.io.IOException;
import java.util.concurrent.TimeoutException;

/** One step of a script: what a client does, and how the report words it. */
record Operation(int client, String description, Action action) {
  /** Returns the broker's reply, in a form whose text is compared. */
  interface Action {
    Object perform(Client client) throws IOException, TimeoutException;
  }

  @Override
  public String toString() {
    return "client " + client + ": " + description;
  }
}
