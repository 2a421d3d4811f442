package dev.warren.internal.broker.access;

import dev.warren.model.Destination;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A source of verdicts about users. It is never asked about a trusted caller. */
public interface AccessControl {
  /** Null if the user or the password is wrong. */
  @Nullable Caller logIn(String user, String password);

  /**
   * Empty if the user no longer exists. Refuses with {@code UNAUTHENTICATED} if its login no longer
   * holds.
   */
  List<String> tags(Caller caller);

  boolean mayEnter(Caller caller, String vhost);

  /** Takes the default exchange as {@code amq.default}. */
  boolean mayUse(Caller caller, String vhost, Destination resource, Access access);

  /** Whether the caller may write (publish with) or read (bind by) a key on a topic exchange. */
  boolean mayUseTopic(Caller caller, String vhost, String exchange, String key, Access access);
}
