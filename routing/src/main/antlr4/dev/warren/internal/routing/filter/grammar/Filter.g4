// Predicates and actions of the amqp-filter exchange.
//
// Keep every decision LL(1). The parser then never uses adaptive prediction, so it runs in linear
// time and ANTLR's shared prediction cache stays empty. Chains are loops rather than recursion, so
// only parentheses use up stack.
grammar Filter;

options { caseInsensitive = true; }

predicate   : disjunction EOF ;
actions     : action (SEMICOLON action?)* EOF ;
action      : SET reference EQ disjunction | REMOVE reference ;

disjunction : conjunction (OR conjunction)* ;
conjunction : negation (AND negation)* ;
negation    : NOT* test ;
test        : sum (comparison | nullTest | NOT? (membership | range | pattern))? ;
comparison  : operator=(EQ | NE | LT | LE | GT | GE) sum ;
nullTest    : IS NOT? NULL ;
membership  : IN OPEN sum (COMMA sum)* CLOSE ;
range       : BETWEEN sum AND sum ;
pattern     : (LIKE | ILIKE) sum (ESCAPE sum)? ;

sum         : product (operators+=(PLUS | MINUS) product)* ;
product     : signed (operators+=(TIMES | DIVIDE | REMAINDER) signed)* ;
signed      : signs+=(PLUS | MINUS)* primary ;
primary
    : literal=(INTEGER | REAL | STRING | TRUE | FALSE | NULL)
    | EXISTS OPEN reference CLOSE
    | reference (OPEN disjunction CLOSE)?
    | OPEN disjunction CLOSE
    ;
reference   : name (DOT name)* ;

// Words that were names in the original plugin's predicates remain so.
name        : NAME | BRACKETED | QUOTED | BETWEEN | ILIKE | REMOVE | SET ;

AND : 'and' ;
BETWEEN : 'between' ;
ESCAPE : 'escape' ;
EXISTS : 'exists' ;
FALSE : 'false' ;
ILIKE : 'ilike' ;
IN : 'in' ;
IS : 'is' ;
LIKE : 'like' ;
NOT : 'not' ;
NULL : 'null' ;
OR : 'or' ;
REMOVE : 'remove' ;
SET : 'set' ;
TRUE : 'true' ;

EQ : '=' ;
NE : '<>' | '!=' ;
LT : '<' ;
LE : '<=' ;
GT : '>' ;
GE : '>=' ;
PLUS : '+' ;
MINUS : '-' ;
TIMES : '*' ;
DIVIDE : '/' ;
REMAINDER : '%' ;
OPEN : '(' ;
CLOSE : ')' ;
COMMA : ',' ;
DOT : '.' ;
SEMICOLON : ';' ;

INTEGER : (DIGITS | '0x' [0-9a-f]+) 'l'? ;
REAL : (DIGITS '.' DIGITS? | '.' DIGITS) EXPONENT? [fd]? | DIGITS (EXPONENT [fd]? | [fd]) ;
STRING : '\'' (~'\'' | '\'\'')* '\'' ;
BRACKETED : '[' (~']' | ']]')+ ']' ;
QUOTED : '"' (~'"' | '""')+ '"' ;
NAME options { caseInsensitive = false; } : [\p{L}_$] [\p{L}\p{M}\p{N}_$]* ;
SPACE : [\p{White_Space}]+ -> skip ;
UNEXPECTED : . ;

fragment DIGITS : [0-9]+ ;
fragment EXPONENT : 'e' [+-]? DIGITS ;
