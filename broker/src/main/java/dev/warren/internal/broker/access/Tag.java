package dev.warren.internal.broker.access;

import java.util.Collection;
import java.util.Locale;

/** The user tags that grant rights to manage. None grants access to exchanges or queues. */
public enum Tag {
  MANAGEMENT,
  POLICYMAKER,
  MONITORING,
  ADMINISTRATOR;

  public String text() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** An administrator has every right, and each of the four tags includes management. */
  public boolean isGrantedBy(Collection<String> tags) {
    return tags.contains(text())
        || tags.contains(ADMINISTRATOR.text())
        || (this == MANAGEMENT && (POLICYMAKER.isGrantedBy(tags) || MONITORING.isGrantedBy(tags)));
  }
}
