package dev.warren.internal.conformance.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.code_intelligence.jazzer.api.FuzzedDataProvider;
import com.unboundid.ldap.sdk.DN;
import com.unboundid.ldap.sdk.LDAPException;
import dev.warren.internal.auth.ldap.Query;
import dev.warren.internal.auth.ldap.Template;
import dev.warren.internal.auth.ldap.TemplateAccess;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A query is read, or refused with a reason. A value that fills a template stays a value. */
public final class LdapQueries {
  static final List<String> WORDS =
      List.of(
          "{|}|[|]|,|.|<<|>>|\"a\"|\"${username}\"|\"${\"|\"(\"|\"cn=\\|'|%|\n|1|-|true|false|{constant,|{exists,|{in_group,|{in_group_nested,|{'and',[|{'or',[|{'not',|{for,[|{match,|{equals,|{string,|{attribute,|{resource,|{permission,|{name,|queue|read|subtree"
              .split("\\|", -1));

  private static final List<String> SPECIALS =
      List.of("a|,|+|=|\\|\"|#| |;|<|$1|${vhost}|.*|\\E|(|[|\n|\0|é".split("\\|", -1));
  private static final Template NAME = new Template("cn=${username},ou=${vhost},dc=x");
  private static final Template PATTERN = new Template("^${username}-${vhost}$");

  private LdapQueries() {}

  public static void fuzzerTestOneInput(FuzzedDataProvider data) throws LDAPException {
    if (data.consumeBoolean()) {
      read(data);
    } else {
      fill(Inputs.text(data, SPECIALS, 6), Inputs.text(data, SPECIALS, 6));
    }
  }

  private static void fill(String user, String vhost) throws LDAPException {
    Map<String, String> variables = Map.of("username", user, "vhost", vhost);
    String dn = TemplateAccess.fillDn(NAME, variables);
    List<List<String>> parts =
        Stream.of(new DN(dn).getRDNs()).map(part -> List.of(part.getAttributeValues())).toList();
    if (!parts.equals(List.of(List.of(asSent(user)), List.of(asSent(vhost)), List.of("x")))) {
      throw new AssertionError(variables + " became " + dn);
    }
    var regex = Pattern.compile(TemplateAccess.fillRegex(PATTERN, variables));
    String text = user + "-" + vhost;
    if (!regex.matcher(text).matches() || regex.matcher(text + "a").matches()) {
      throw new AssertionError(variables + " became " + regex);
    }
  }

  /** UTF-8 has no half of a surrogate pair. */
  private static String asSent(String text) {
    return new String(text.getBytes(UTF_8), UTF_8);
  }

  private static void read(FuzzedDataProvider data) {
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
