package dev.warren.internal.auth.ldap;

import java.util.Map;

/** Lets a fuzz target fill a {@link Template}. */
public final class TemplateAccess {
  private TemplateAccess() {}

  public static String fillDn(Template template, Map<String, String> variables) {
    return template.fillDn(variables);
  }

  public static String fillRegex(Template template, Map<String, String> variables) {
    return template.fillRegex(variables);
  }
}
