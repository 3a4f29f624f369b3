/* The grammar of a model: LALR(1), with no conflicts. Binders are parsed as expressions and checked in tree.c. The
 * tables are canonical LR, so that an error comes with exactly the tokens that could have stood there.
 *
 * There are no error rules. A syntax error ends the run; parse.c finds the next statement and starts another run
 * there, beginning with RESUME_PLAYER if that is inside a player. Statements join the tree as they are completed. */

%require "3.6"
%define api.pure full
%define api.prefix {gnep_yy}
%define api.token.prefix {TOKEN_}
%define api.value.type union
%define api.location.type {gnep_place}
%define parse.error custom
%define lr.type canonical-lr
%define lr.default-reduction consistent
%locations
%param {gnep_parser *parser}
%expect 0

%code requires {
#include "lang/tree.h"
}

%code {
#include "lang/mistakes.h"

/* A level of nesting holds a few states; running out of them is one more way to be too deep. */
#define YYMAXDEPTH (8 * GNEP_MOST_NESTING)
#define YYMALLOC(bytes) parser->memory.take(parser->memory.owner, bytes)
#define YYFREE(block) ((void)(block))
#define YYLLOC_DEFAULT(place, parts, count) \
  ((place) = (gnep_place){(count) ? YYRHSLOC(parts, 1).begin : YYRHSLOC(parts, 0).end, YYRHSLOC(parts, count).end})

#define NO_ITEMS ((gnep_items){0})
#define NO_BINDERS ((gnep_binders){0})
#define ONE(a) gnep_items_add(NO_ITEMS, a)
#define TWO(a, b) gnep_items_add(ONE(a), b)
#define NODE(kind, place, items) gnep_tree_node(parser, GNEP_EXPR_##kind, place, NULL, items, NO_BINDERS)
#define LEAF(kind, token) gnep_tree_leaf(parser, GNEP_EXPR_##kind, token)
#define LABEL(name, binders) gnep_tree_label(parser, name, binders)
#define UNNAMED LABEL(NULL, NO_BINDERS)
#define BINDERS(items, condition) gnep_tree_binders(parser, items, condition)
#define STATEMENT(kind, place, label, value) gnep_tree_statement(parser, GNEP_STATEMENT_##kind, place, label, value)

static int yylex(YYSTYPE *value, gnep_place *place, gnep_parser *parser);

/* Syntax errors go to yyreport_syntax_error, which leaves only a full stack. */
static void yyerror(const gnep_place *place, gnep_parser *parser, const char *message) {
  gnep_parser_too_deep(parser, *place);
}
}

%token END 0
%token <const gnep_token *> NAME NUMBER STRING INFINITY TO START LEADER EQUATION PERP DEFAULT
/* mistakes.h relies on this order: outer statements, the other statements, the other reserved words. */
%token IMPORT SET PARAM PLAYER SHARED REPORT LET VAR MINIMIZE MAXIMIZE SUBJECT
%token FOR IN IF THEN ELSE AND OR NOT
%token AT_MOST AT_LEAST EQUAL UNEQUAL DOTS PERP_SIGN
%token STRAY OPEN_STRING OPEN_COMMENT RUNAWAY_COMMENT RESUME_PLAYER

%nterm <const gnep_token *> name
%nterm <gnep_syntax_operand> expr primary part
%nterm <gnep_items> items names list path pairs
%nterm <gnep_binders> binders
%nterm <gnep_comparison> comparison
%nterm <gnep_report> reports
%nterm <gnep_statement *> report label variable constraint constraint_label

%precedence ELSE
%left OR
%left AND
%precedence NEGATION
%left '<' AT_MOST EQUAL UNEQUAL AT_LEAST '>' IN NOT
%nonassoc DOTS
%left '+' '-'
%left '*' '/'
%precedence SIGN
%right '^'

%%

model
  : statements
  | RESUME_PLAYER body statements
  ;

statements
  : %empty
  | statements statement
  ;

statement
  : IMPORT name ';'                 { STATEMENT(IMPORT, @$, UNNAMED, LEAF(NAME, $2).node); }
  | IMPORT STRING ';'               { STATEMENT(IMPORT, @$, UNNAMED, LEAF(STRING, $2).node); }
  | SET name '=' expr ';'           { STATEMENT(SET, @$, LABEL($2, NO_BINDERS), $4.node); }
  | SET name ';'                    { STATEMENT(SET, @$, LABEL($2, NO_BINDERS), NULL); }
  | PARAM label ';'                 { STATEMENT(PARAM, @$, $2, NULL); }
  | PARAM label DEFAULT expr ';'    { $2->fallback = $4.node; STATEMENT(PARAM, @$, $2, NULL); }
  | PARAM label '=' expr ';'        { STATEMENT(PARAM, @$, $2, $4.node); }
  | PARAM label '=' expr DEFAULT expr ';'
                                    { $2->fallback = $6.node; STATEMENT(PARAM, @$, $2, $4.node); }
  | SHARED constraint ';'           { STATEMENT(SHARED, @$, $2, $2->value); }
  | EQUATION constraint ';'         { STATEMENT(EQUATION, @$, $2, $2->value); }
  | EQUATION constraint perp expr ';'
                                    { $2->partner = $4.node; STATEMENT(EQUATION, @$, $2, $2->value); }
  | REPORT reports ';'              { STATEMENT(REPORT, @$, $2.statement, NULL); }
  | PLAYER label '{'                { STATEMENT(PLAYER, ((gnep_place){@1.begin, @3.end}), $2, NULL); }
    body                            { $2->span.end = @$.end; }
  | LEADER label '{'                { $2->leads = true; STATEMENT(PLAYER, ((gnep_place){@1.begin, @3.end}), $2, NULL); }
    body                            { $2->span.end = @$.end; }
  | anywhere
  ;

perp
  : PERP
  | PERP_SIGN
  ;

reports
  : report                          { $$ = gnep_tree_report(parser, (gnep_report){.statement = UNNAMED}, $1); }
  | reports ',' report              { $$ = gnep_tree_report(parser, $1, $3); }
  ;

report
  : name                            { $$ = LABEL($1, NO_BINDERS); }
  | label '=' expr                  { $$ = $1; $$->value = $3.node; }
  ;

body
  : members '}'                     { parser->player = NULL; parser->statement = parser->next; }
  ;

members
  : %empty
  | members member
  ;

member
  : MINIMIZE expr ';'               { STATEMENT(MINIMIZE, @$, UNNAMED, $2.node); }
  | MAXIMIZE expr ';'               { STATEMENT(MAXIMIZE, @$, UNNAMED, $2.node); }
  | SUBJECT TO constraint ';'       { STATEMENT(CONSTRAINT, @$, $3, $3->value); }
  | anywhere
  ;

anywhere
  : VAR variable ';'                { STATEMENT(VARIABLE, @$, $2, NULL); }
  | LET label '=' expr ';'          { STATEMENT(LET, @$, $2, $4.node); }
  | LET name '(' names ')' '=' expr ';'
                                    { gnep_statement *function = LABEL($2, NO_BINDERS);
                                      function->names = $4.first;
                                      STATEMENT(FUNCTION, @$, function, $7.node); }
  | ';'                             { parser->statement = parser->next; }
  ;

label
  : name                            { $$ = LABEL($1, NO_BINDERS); }
  | name '[' binders ']'            { $$ = LABEL($1, $3); }
  ;

/* A bound ends at the next comparison, because its rule has the precedence of one. */
variable
  : label
  | variable comma AT_LEAST expr    { $$ = $1; gnep_tree_attribute(parser, &$$->lower, "a lower bound", @3, $4.node); }
  | variable comma AT_MOST expr     { $$ = $1; gnep_tree_attribute(parser, &$$->upper, "an upper bound", @3, $4.node); }
  | variable comma START expr %prec AT_MOST
                                    { $$ = $1; gnep_tree_attribute(parser, &$$->start, "a start", @3, $4.node); }
  ;

comma
  : %empty
  | ','
  ;

constraint
  : expr                            { $$ = UNNAMED; $$->value = $1.node; }
  | constraint_label expr           { $$ = $1; $$->value = $2.node; }
  ;

/* Up to its colon a label reads like an expression, so these rules reduce nothing before it. */
constraint_label
  : ':'                             { $$ = UNNAMED; }
  | name ':'                        { $$ = LABEL($1, NO_BINDERS); }
  | name '[' items ']' ':'          { $$ = LABEL($1, BINDERS($3, NULL)); }
  | name '[' items IF expr ']' ':'  { $$ = LABEL($1, BINDERS($3, $5.node)); }
  | '[' items ']' ':'               { $$ = LABEL(NULL, BINDERS($2, NULL)); }
  | '[' items IF expr ']' ':'       { $$ = LABEL(NULL, BINDERS($2, $4.node)); }
  ;

binders
  : items                           { $$ = BINDERS($1, NULL); }
  | items IF expr                   { $$ = BINDERS($1, $3.node); }
  ;

expr
  : primary
  | IF expr THEN expr ELSE expr     { $$ = NODE(IF, @$, gnep_items_add(TWO($2, $4), $6)); }
  | expr OR expr                    { $$ = NODE(OR, @$, TWO($1, $3)); }
  | expr AND expr                   { $$ = NODE(AND, @$, TWO($1, $3)); }
  | NOT expr %prec NEGATION         { $$ = NODE(NOT, @$, ONE($2)); }
  | expr comparison expr %prec EQUAL
                                    { $3.node->comparison = $2;
                                      $$ = gnep_tree_chain(parser, GNEP_EXPR_COMPARE, @$, $1, $3); }
  | expr IN expr                    { $$ = NODE(IN, @$, TWO($1, $3)); }
  | expr NOT IN expr                { $$ = NODE(NOT, @$, ONE(NODE(IN, @$, TWO($1, $4)))); }
  | expr DOTS expr                  { $$ = NODE(RANGE, @$, TWO($1, $3)); }
  | expr '+' expr                   { $$ = gnep_tree_chain(parser, GNEP_EXPR_ADD, @$, $1, $3); }
  | expr '-' expr                   { gnep_syntax_operand negated = NODE(NEGATE, ((gnep_place){@2.begin, @3.end}), ONE($3));
                                      $$ = gnep_tree_chain(parser, GNEP_EXPR_ADD, @$, $1, negated); }
  | expr '*' expr                   { $$ = NODE(MULTIPLY, @$, TWO($1, $3)); }
  | expr '/' expr                   { $$ = NODE(DIVIDE, @$, TWO($1, $3)); }
  | '-' expr %prec SIGN             { $$ = NODE(NEGATE, @$, ONE($2)); }
  | '+' expr %prec SIGN             { $$ = (gnep_syntax_operand){$2.node, NULL}; }
  | expr '^' expr                   { $$ = NODE(POWER, @$, TWO($1, $3)); }
  ;

comparison
  : '<'                             { $$ = GNEP_LESS; }
  | AT_MOST                         { $$ = GNEP_AT_MOST; }
  | EQUAL                           { $$ = GNEP_EQUAL; }
  | UNEQUAL                         { $$ = GNEP_UNEQUAL; }
  | AT_LEAST                        { $$ = GNEP_AT_LEAST; }
  | '>'                             { $$ = GNEP_GREATER; }
  ;

primary
  : NUMBER                          { $$ = LEAF(NUMBER, $1); }
  | STRING                          { $$ = LEAF(STRING, $1); }
  | INFINITY                        { $$ = LEAF(NAME, $1); }
  | name                            { $$ = LEAF(NAME, $1); }
  | name '[' items ']'              { $$ = gnep_tree_node(parser, GNEP_EXPR_SUBSCRIPT, @$, $1, $3, NO_BINDERS); }
  | name '(' list ')'               { $$ = gnep_tree_call(parser, @$, $1, $3); }
  | name '(' path ')'               { $$ = gnep_tree_call(parser, @$, $1, ONE(NODE(PATH, @3, $3))); }
  | name '(' items FOR binders ')'  { $$ = gnep_tree_node(parser, GNEP_EXPR_REDUCE, @$, $1, $3, $5); }
  | '(' items ')'                   { $$ = $2.count > 1 ? NODE(TUPLE, @$, $2) : (gnep_syntax_operand){$2.first, NULL}; }
  | '[' ']'                         { $$ = NODE(LIST, @$, NO_ITEMS); }
  | '[' items ']'                   { $$ = NODE(LIST, @$, $2); }
  | '[' items ',' ']'               { $$ = NODE(LIST, @$, $2); }
  | '{' list '}'                    { $$ = NODE(SET, @$, $2); }
  | '{' pairs '}'                   { $$ = NODE(MAP, @$, $2); }
  | '{' pairs ',' '}'               { $$ = NODE(MAP, @$, $2); }
  | '{' expr FOR binders '}'        { $$ = gnep_tree_node(parser, GNEP_EXPR_COMPREHENSION, @$, NULL, ONE($2), $4); }
  ;

pairs
  : expr ':' expr                   { $$ = gnep_tree_pair(parser, NO_ITEMS, $1, @2, $3); }
  | pairs ',' expr ':' expr         { $$ = gnep_tree_pair(parser, $1, $3, @4, $5); }
  ;

path
  : part '.' part                   { $$ = TWO($1, $3); }
  | path '.' part                   { $$ = gnep_items_add($1, $3); }
  ;

part
  : name                            { $$ = LEAF(NAME, $1); }
  | name '[' items ']'              { $$ = gnep_tree_node(parser, GNEP_EXPR_SUBSCRIPT, @$, $1, $3, NO_BINDERS); }
  ;

list
  : %empty                          { $$ = NO_ITEMS; }
  | items
  | items ','
  ;

items
  : expr                            { $$ = ONE($1); }
  | items ',' expr                  { $$ = gnep_items_add($1, $3); }
  ;

names
  : name                            { $$ = ONE(LEAF(NAME, $1)); }
  | names ',' name                  { $$ = gnep_items_add($1, LEAF(NAME, $3)); }
  ;

name
  : NAME
  | TO
  | START
  | LEADER
  | EQUATION
  | PERP
  | DEFAULT
  ;

%%

static int yylex(YYSTYPE *value, gnep_place *place, gnep_parser *parser) {
  const gnep_token *token = parser->next;
  value->TOKEN_NAME = token;
  *place = gnep_token_place(token);
  if (parser->resuming_player) {
    parser->resuming_player = false;
    return TOKEN_RESUME_PLAYER;
  }
  parser->next++;
  return token->kind;
}

static int yyreport_syntax_error(const yypcontext_t *context, gnep_parser *parser) {
  yysymbol_kind_t symbols[YYNTOKENS];
  int count = yypcontext_expected_tokens(context, symbols, YYNTOKENS);
  gnep_expected expected = {0};
  for (int kind = 0; kind < GNEP_TOKEN_KINDS; kind++)
    for (int i = 0; i < count; i++)
      expected.has[kind] |= symbols[i] == YYTRANSLATE(kind);
  gnep_explain_mistake(parser, &expected);
  return 0;
}
