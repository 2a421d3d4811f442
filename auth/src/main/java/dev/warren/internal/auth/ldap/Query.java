package dev.warren.internal.auth.ldap;

import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.ResultCode;
import com.unboundid.ldap.sdk.SearchScope;
import dev.warren.internal.auth.erlang.Term;
import dev.warren.internal.auth.erlang.TermReader;
import dev.warren.internal.common.UserText;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** One of RabbitMQ's LDAP queries, ready to evaluate. */
public final class Query {
  public static final Query TRUE = read("{constant, true}");

  /** A tag, and the query that grants it. */
  public record ForTag(String tag, Query query) {}

  /** A failure of the directory is never false, so no {@code not} turns it into a permission. */
  private interface Test {
    boolean holds(Evaluation evaluation) throws LDAPException;
  }

  private interface Operand {
    List<String> values(Evaluation evaluation) throws LDAPException;
  }

  private final Test test;

  private Query(Term term) {
    test = test(term);
  }

  /** Refuses with an {@code IllegalArgumentException} that says what is wrong. */
  public static Query read(String text) {
    return new Query(TermReader.read(text));
  }

  /** Likewise for a list of {@code {Tag, Query}}. */
  public static List<ForTag> readTags(String text) {
    Term list = TermReader.read(text);
    if (!list.hasPairs()) {
      throw new IllegalArgumentException("expected a list of {Tag, Query}");
    }
    return list.items().stream()
        .map(pair -> new ForTag(pair.item(0).text(), new Query(pair.item(1))))
        .toList();
  }

  boolean holds(Evaluation evaluation) throws LDAPException {
    return test.holds(evaluation);
  }

  private static Test test(Term term) {
    if (term.kind() == Term.Kind.ATOM) {
      return constant(term);
    }
    String form =
        term.kind() == Term.Kind.TUPLE && !term.items().isEmpty()
            ? term.item(0).text() + "/" + term.items().size()
            : "";
    return switch (form) {
      case "constant/2" -> constant(term.item(1));
      case "exists/2" -> exists(template(term.item(1)));
      case "in_group/2", "in_group/3" -> inGroup(template(term.item(1)), attribute(term));
      case "in_group_nested/2", "in_group_nested/3", "in_group_nested/4" ->
          inNestedGroup(template(term.item(1)), attribute(term), scope(term));
      case "for/2" -> branches(term.item(1));
      case "and/2" -> junction(term.item(1), false);
      case "or/2" -> junction(term.item(1), true);
      case "not/2" -> negation(test(term.item(1)));
      case "equals/3" ->
          comparison("equals", operand(term.item(1), false), operand(term.item(2), false));
      case "match/3" ->
          comparison("match", operand(term.item(1), false), operand(term.item(2), true));
      default ->
          throw wrong(
              term,
              "a query: constant, exists, in_group, in_group_nested, for, 'and', 'or', 'not', equals or match");
    };
  }

  private static Test constant(Term value) {
    if (!value.text().matches("true|false")) {
      throw wrong(value, "true or false");
    }
    return evaluation -> evaluation.note("constant", value.text().equals("true"));
  }

  private static Test exists(Template dn) {
    return evaluation -> evaluation.exists(dn.fillDn(evaluation.variablesFor(dn)));
  }

  private static Test inGroup(Template group, String attribute) {
    return evaluation ->
        evaluation.isInGroup(group.fillDn(evaluation.variablesFor(group)), attribute);
  }

  private static Test inNestedGroup(Template group, String attribute, SearchScope scope) {
    return evaluation ->
        evaluation.isInNestedGroup(group.fillDn(evaluation.variablesFor(group)), attribute, scope);
  }

  private static String attribute(Term term) {
    return term.items().size() < 3 ? "member" : text(term.item(2));
  }

  private static SearchScope scope(Term term) {
    return switch (term.items().size() < 4 ? "subtree" : term.item(3).text()) {
      case "subtree" -> SearchScope.SUB;
      case "single_level", "singlelevel", "one_level", "onelevel" -> SearchScope.ONE;
      default -> throw wrong(term.item(3), "subtree or single_level");
    };
  }

  private static Test branches(Term list) {
    record Branch(String variable, String value, Test test) {}
    List<Branch> branches = new ArrayList<>();
    for (Term branch : items(list)) {
      if (!branch.isTuple(3)) {
        throw wrong(branch, "{Variable, Value, Query}");
      }
      Template.requireVariable(text(branch.item(0)));
      branches.add(new Branch(text(branch.item(0)), text(branch.item(1)), test(branch.item(2))));
    }
    return evaluation -> {
      for (Branch branch : branches) {
        if (branch.value().equals(evaluation.variables.get(branch.variable()))) {
          evaluation.note("for " + branch.variable() + " = " + branch.value());
          return branch.test().holds(evaluation);
        }
      }
      throw new LDAPException(ResultCode.PARAM_ERROR, "no branch of a 'for' query matches");
    };
  }

  /** Takes the result that ends it. */
  private static Test junction(Term list, boolean decisive) {
    List<Test> tests = items(list).stream().map(Query::test).toList();
    return evaluation -> {
      for (Test each : tests) {
        if (each.holds(evaluation) == decisive) {
          return decisive;
        }
      }
      return !decisive;
    };
  }

  private static Test negation(Test inner) {
    return evaluation -> {
      evaluation.negations++;
      boolean holds = inner.holds(evaluation);
      evaluation.negations--;
      return evaluation.note("its negation", !holds);
    };
  }

  private static Test comparison(String kind, Operand left, Operand right) {
    return evaluation -> {
      List<String> values = left.values(evaluation);
      List<String> others = right.values(evaluation);
      BiPredicate<String, String> fits = kind.equals("match") ? evaluation.regex : String::equals;
      return evaluation.note(
          kind
              + " of "
              + UserText.quote(String.join(", ", values))
              + " and "
              + UserText.quote(String.join(", ", others)),
          others.stream()
              .anyMatch(other -> values.stream().anyMatch(value -> fits.test(other, value))));
    };
  }

  private static Operand operand(Term term, boolean isRegex) {
    if (term.isTuple(3) && term.item(0).text().equals("attribute")) {
      Template dn = template(term.item(1));
      String name = text(term.item(2));
      return evaluation -> evaluation.attribute(dn.fillDn(evaluation.variablesFor(dn)), name);
    }
    boolean wrapped = term.isTuple(2) && term.item(0).text().equals("string");
    if (!wrapped && term.kind() != Term.Kind.TEXT) {
      throw wrong(term, "a string, {string, Text} or {attribute, DN, Name}");
    }
    Template text = template(wrapped ? term.item(1) : term);
    if (!isRegex) {
      return evaluation -> List.of(text.fill(evaluation.variablesFor(text)));
    }
    try {
      Pattern unused =
          Pattern.compile(text.text().replaceAll("\\$\\{[^{}]*}", "x").replace("(?P<", "(?<"));
    } catch (PatternSyntaxException e) {
      throw wrong(term, "a regular expression (" + e.getDescription() + ")");
    }
    return evaluation -> List.of(text.fillRegex(evaluation.variablesFor(text)));
  }

  private static Template template(Term term) {
    return new Template(text(term));
  }

  private static String text(Term term) {
    if (!term.isScalar()) {
      throw wrong(term, "a string");
    }
    return term.text();
  }

  private static List<Term> items(Term list) {
    if (list.kind() != Term.Kind.LIST) {
      throw wrong(list, "a list");
    }
    return list.items();
  }

  private static IllegalArgumentException wrong(Term found, String expected) {
    return new IllegalArgumentException(
        "expected " + expected + ", not " + UserText.quote(found.toString()));
  }
}
