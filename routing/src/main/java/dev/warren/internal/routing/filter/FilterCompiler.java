package dev.warren.internal.routing.filter;

import dev.warren.internal.common.UserText;
import dev.warren.internal.routing.filter.grammar.FilterLexer;
import dev.warren.internal.routing.filter.grammar.FilterParser.ActionContext;
import dev.warren.internal.routing.filter.grammar.FilterParser.ConjunctionContext;
import dev.warren.internal.routing.filter.grammar.FilterParser.DisjunctionContext;
import dev.warren.internal.routing.filter.grammar.FilterParser.NegationContext;
import dev.warren.internal.routing.filter.grammar.FilterParser.PatternContext;
import dev.warren.internal.routing.filter.grammar.FilterParser.PrimaryContext;
import dev.warren.internal.routing.filter.grammar.FilterParser.ProductContext;
import dev.warren.internal.routing.filter.grammar.FilterParser.ReferenceContext;
import dev.warren.internal.routing.filter.grammar.FilterParser.SignedContext;
import dev.warren.internal.routing.filter.grammar.FilterParser.SumContext;
import dev.warren.internal.routing.filter.grammar.FilterParser.TestContext;
import dev.warren.internal.routing.support.Field;
import dev.warren.model.FieldValue;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.Token;

/** Turns one text into a predicate or into actions, or refuses it. */
final class FilterCompiler {
  private final Syntax syntax;
  private final Literals literals;
  private final boolean likeIgnoresCase;
  private final Sources sources = new Sources();
  private int bodyFields;

  FilterCompiler(Syntax syntax, boolean likeIgnoresCase) {
    this.syntax = syntax;
    this.literals = new Literals(syntax);
    this.likeIgnoresCase = likeIgnoresCase;
  }

  Expression predicate() {
    DisjunctionContext whole = syntax.parser().predicate().disjunction();
    return condition(disjunction(whole), whole);
  }

  Actions actions() {
    List<Actions.Action> actions = new ArrayList<>();
    for (ActionContext action : syntax.parser().actions().action()) {
      Token at = action.reference().getStart();
      if (!(literals.field(action.reference()) instanceof Field.Header header)) {
        throw syntax.refusal(at, "expected a header; actions cannot change sys. or body. fields");
      } else if (!Actions.fitsHeaderName(header.name())) {
        throw syntax.refusal(
            at, "expected a header's name of at most " + Actions.NAME_BYTES_MAX + " bytes");
      }
      Expression value = action.SET() == null ? null : disjunction(action.disjunction());
      actions.add(new Actions.Action(header.name(), value));
    }
    return new Actions(syntax.text(), List.copyOf(actions));
  }

  /** Whether what has been compiled so far reads the body. */
  boolean readsBody() {
    return bodyFields > 0;
  }

  Sources sources() {
    return sources;
  }

  private Expression disjunction(DisjunctionContext node) {
    return junction(node, node.conjunction(), this::conjunction, Expression.Or::new);
  }

  private Expression conjunction(ConjunctionContext node) {
    return junction(node, node.negation(), this::negation, Expression.And::new);
  }

  private <C extends ParserRuleContext> Expression junction(
      ParserRuleContext node,
      List<C> parts,
      Function<C, Expression> compile,
      Function<List<Expression>, Expression> join) {
    if (parts.size() == 1) {
      return compile.apply(parts.get(0));
    }
    // Operands that read the body go last, where the others may spare the parsing.
    List<Expression> operands = new ArrayList<>();
    List<Expression> costly = new ArrayList<>();
    for (C part : parts) {
      int bodyFieldsBefore = bodyFields;
      Expression operand = condition(compile.apply(part), part);
      (bodyFields == bodyFieldsBefore ? operands : costly).add(operand);
    }
    operands.addAll(costly);
    return sources.note(join.apply(List.copyOf(operands)), node);
  }

  private Expression negation(NegationContext node) {
    int nots = node.getChildCount() - 1;
    if (nots > Syntax.DEPTH_MAX) {
      throw syntax.tooDeep(node.getStart());
    }
    Expression operand = sources.note(test(node.test()), node.test());
    if (nots == 0) {
      return operand;
    }
    // An even run is not dropped whole, because NOT turns what is not a boolean into UNKNOWN.
    Expression once = new Expression.Not(condition(operand, node.test()));
    return sources.note(nots % 2 == 1 ? once : new Expression.Not(once), node);
  }

  private Expression test(TestContext node) {
    Expression subject = sum(node.sum());
    if (node.comparison() != null) {
      Relation relation = Relation.of(node.comparison().operator.getText());
      return new Expression.Comparison(subject, relation, sum(node.comparison().sum()));
    } else if (node.nullTest() != null) {
      return new Expression.IsNull(subject, node.nullTest().NOT() != null);
    }
    Expression test = subject;
    if (node.membership() != null) {
      List<Expression> options = new ArrayList<>();
      for (SumContext option : node.membership().sum()) {
        options.add(sum(option));
      }
      test = Membership.of(subject, options);
    } else if (node.range() != null) {
      test = new Expression.Between(subject, sum(node.range().sum(0)), sum(node.range().sum(1)));
    } else if (node.pattern() != null) {
      test = like(subject, node.pattern());
    }
    return node.NOT() == null ? test : new Expression.Not(test);
  }

  private Expression like(Expression subject, PatternContext node) {
    Expression pattern = sum(node.sum(0));
    Expression escape = node.ESCAPE() == null ? null : sum(node.sum(1));
    if (escape instanceof Expression.Literal literal && !Like.isEscape(literal.constant())) {
      throw syntax.refusal(node.sum(1).getStart(), "expected a string of one character");
    }
    return Like.of(subject, pattern, escape, likeIgnoresCase || node.ILIKE() != null);
  }

  private Expression sum(SumContext node) {
    List<Expression> operands = new ArrayList<>();
    for (ProductContext product : node.product()) {
      operands.add(product(product));
    }
    return arithmetic(operands, node.operators);
  }

  private Expression product(ProductContext node) {
    List<Expression> operands = new ArrayList<>();
    for (SignedContext signed : node.signed()) {
      operands.add(signed(signed));
    }
    return arithmetic(operands, node.operators);
  }

  private static Expression arithmetic(List<Expression> operands, List<Token> operators) {
    if (operators.isEmpty()) {
      return operands.get(0);
    }
    return Arithmetic.of(
        operands, operators.stream().map(Token::getText).collect(Collectors.joining()));
  }

  private Expression signed(SignedContext node) {
    if (node.signs.isEmpty()) {
      return primary(node.primary());
    } else if (node.signs.size() > Syntax.DEPTH_MAX) {
      throw syntax.tooDeep(node.getStart());
    }
    boolean negative =
        node.signs.stream().filter(sign -> sign.getType() == FilterLexer.MINUS).count() % 2 == 1;
    if (negative && node.primary().INTEGER() != null) {
      return new Expression.Literal(literals.integer(node.primary().literal, "-"));
    }
    Expression factor = new Expression.Literal(FieldValue.of(negative ? -1 : 1));
    return Arithmetic.of(List.of(factor, primary(node.primary())), "*");
  }

  private Expression primary(PrimaryContext node) {
    if (node.literal != null) {
      return new Expression.Literal(literals.value(node.literal));
    } else if (node.EXISTS() != null) {
      return new Expression.IsNull(reference(node.reference()), true);
    } else if (node.disjunction() == null) {
      return reference(node.reference());
    } else if (node.reference() == null) {
      return disjunction(node.disjunction());
    }
    String name = node.reference().getText();
    for (TextFunction function : TextFunction.values()) {
      if (function.name().equalsIgnoreCase(name)) {
        return new Expression.Call(function, disjunction(node.disjunction()));
      }
    }
    throw syntax.refusal(
        node.getStart(),
        "expected the function LOWER, UPPER or LENGTH, found " + UserText.quote(name));
  }

  private Expression reference(ReferenceContext node) {
    Field field = literals.field(node);
    sources.noteField(field, node);
    if (field instanceof Field.Body) {
      bodyFields++;
    }
    return new Expression.Reference(field);
  }

  /** Refuses what could never be TRUE or FALSE, which is most likely an unfinished comparison. */
  private Expression condition(Expression expression, ParserRuleContext node) {
    if (expression instanceof Arithmetic
        || expression instanceof Expression.Call
        || (expression instanceof Expression.Literal literal
            && literal.constant() != null
            && !(literal.constant() instanceof FieldValue.Bool))) {
      throw syntax.refusal(
          node.getStart(),
          "expected a condition, found the value " + UserText.quote(sources.textOf(expression)));
    }
    return expression;
  }
}
