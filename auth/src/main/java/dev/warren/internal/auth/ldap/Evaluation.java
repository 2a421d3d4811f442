package dev.warren.internal.auth.ldap;

import static java.util.Objects.requireNonNull;

import com.unboundid.ldap.sdk.DN;
import com.unboundid.ldap.sdk.Filter;
import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.ResultCode;
import com.unboundid.ldap.sdk.SearchRequest;
import com.unboundid.ldap.sdk.SearchResultEntry;
import com.unboundid.ldap.sdk.SearchScope;
import dev.warren.internal.common.UserText;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Stream;

/**
 * One query being answered: its variables, its searches, and what they found, for whoever asks why.
 */
final class Evaluation {
  static final int GROUPS_MAX = 10_000;

  private static final int NOTES_MAX = 8;
  private static final Filter ANY = Filter.createPresenceFilter("objectClass");

  final Map<String, String> variables;
  final BiPredicate<String, String> regex;

  int negations;

  private final Directory.Visit visit;
  private final String groupBase;
  private final ArrayDeque<String> notes = new ArrayDeque<>();

  Evaluation(
      Directory.Visit visit,
      Map<String, String> variables,
      String groupBase,
      BiPredicate<String, String> regex) {
    this.visit = visit;
    this.variables = variables;
    this.groupBase = groupBase;
    this.regex = regex;
  }

  /** A variable with no value matches nothing, which a negation must not turn into a permission. */
  Map<String, String> variablesFor(Template template) throws LDAPException {
    Optional<String> unbound = negations == 0 ? Optional.empty() : template.firstUnbound(variables);
    if (unbound.isPresent()) {
      throw new LDAPException(
          ResultCode.PARAM_ERROR,
          "a negated query has the variable " + unbound.get() + ", which has no value here");
    }
    return variables;
  }

  void note(String step) {
    if (notes.size() == NOTES_MAX) {
      notes.removeFirst();
    }
    notes.addLast(step);
  }

  boolean note(String test, boolean holds) {
    note(test + " is " + holds);
    return holds;
  }

  /** The last steps, which decided. */
  String notes() {
    return String.join("; ", notes);
  }

  boolean exists(String dn) throws LDAPException {
    return note(
        "exists " + UserText.quote(dn), !read(dn, ANY, SearchRequest.NO_ATTRIBUTES).isEmpty());
  }

  boolean isInGroup(String group, String attribute) throws LDAPException {
    return note(
        "in_group " + UserText.quote(group),
        !read(group, Filter.createEqualityFilter(attribute, userDn()), SearchRequest.NO_ATTRIBUTES)
            .isEmpty());
  }

  /** Climbs from the user through the groups that it is in. */
  boolean isInNestedGroup(String group, String attribute, SearchScope scope) throws LDAPException {
    String test = "in_group_nested " + UserText.quote(group);
    if (groupBase.isEmpty()) {
      throw new LDAPException(
          ResultCode.PARAM_ERROR,
          "in_group_nested needs auth_ldap.group_lookup_base or dn_lookup_base");
    }
    var wanted = new DN(group);
    Set<DN> seen = new HashSet<>();
    ArrayDeque<String> members = new ArrayDeque<>(List.of(userDn()));
    while (!members.isEmpty()) {
      Filter holdsMember = Filter.createEqualityFilter(attribute, members.removeFirst());
      for (SearchResultEntry parent :
          visit.search(groupBase, scope, holdsMember, SearchRequest.NO_ATTRIBUTES)) {
        if (parent.getParsedDN().equals(wanted)) {
          return note(test, true);
        } else if (seen.add(parent.getParsedDN())) {
          members.addLast(parent.getDN());
        }
      }
      if (seen.size() > GROUPS_MAX) {
        throw new LDAPException(
            ResultCode.PARAM_ERROR, "the user is in more than " + GROUPS_MAX + " groups");
      }
    }
    return note(test, false);
  }

  List<String> attribute(String dn, String name) throws LDAPException {
    return read(dn, ANY, name).stream()
        .flatMap(entry -> entry.getAttributes().stream())
        .flatMap(attribute -> Stream.of(attribute.getValues()))
        .toList();
  }

  /** An empty DN would be the server's own entry, which always exists. */
  private List<SearchResultEntry> read(String dn, Filter filter, String attribute)
      throws LDAPException {
    return dn.isBlank() ? List.of() : visit.search(dn, SearchScope.BASE, filter, attribute);
  }

  private String userDn() {
    return requireNonNull(variables.get("user_dn"));
  }
}
