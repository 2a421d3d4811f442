package dev.warren.internal.conformance.fuzz;

import com.code_intelligence.jazzer.api.FuzzedDataProvider;
import dev.warren.internal.auth.ldap.Query;
import java.util.List;

/** A query is read, or refused with a reason. */
public final class LdapQueries {
  static final List<String> WORDS =
      List.of(
          "{|}|[|]|,|.|<<|>>|\"a\"|\"${username}\"|\"${\"|\"(\"|\"cn=\\|'|%|\n|1|-|true|false|{constant,|{exists,|{in_group,|{in_group_nested,|{'and',[|{'or',[|{'not',|{for,[|{match,|{equals,|{string,|{attribute,|{resource,|{permission,|{name,|queue|read|subtree"
              .split("\\|", -1));

  private LdapQueries() {}

  public static void fuzzerTestOneInput(FuzzedDataProvider data) {
    boolean tags = data.consumeBoolean();
    String text = Inputs.text(data, WORDS, 40);
    try {
      Object unused = tags ? Query.readTags(text) : Query.read(text);
    } catch (IllegalArgumentException refusal) {
      if (refusal.getMessage() == null || refusal instanceof NumberFormatException) {
        throw refusal;
      }
    }
  }
}
