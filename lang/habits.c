/* Forms that people bring from paper, AMPL, GAMS, MATLAB, Python and C, each with what to write instead. The
 * first entry that fits is reported. */
#include "lang/mistakes.h"

#include <string.h>

enum { NO_BRACKET = -1, FIRST = -1 };

/* A field that is left out fits anything. */
typedef struct {
  const char *words, *words_before; /* spellings of the refused token and of the one before, between spaces */
  int at, before;                   /* their kinds; before the first token of a statement is FIRST */
  int statement;                    /* the kind of the statement's first token */
  int bracket;                      /* the innermost open one */
  int expecting;                    /* a kind that the grammar would have taken */
  const char *message, *hint;
} habit;

#define SUM_FORM "write sum(x[i] for i in S)"
#define INDEX_FORM "indices go in square brackets", "after the name, as in x[i in S]"
#define CONDITION "a condition on indices follows 'if'", "as in 'i in S if i != j'"
#define FOR_ALL "a constraint's indices come before it", "as in 'name[i in S]: x[i] <= 1'"
#define VARIABLE_FORM "as in 'var x >= 0, <= 1, start 0.5;'"

/* clang-format off */
static const habit habits[] = {
    /* Symbols */
    {.words = " s.t. S.t. S.T. s.T. ",
     .message = "'s.t.' is written 'subject to'", "before each constraint; outside a player, write 'shared'"},
    {.words = " := ", .statement = TOKEN_VAR,
     .message = "a variable's first value follows 'start'", VARIABLE_FORM},
    {.words = " := ← ≔ ", .message = "a definition is written with '='"},
    {.words = " =< ", .message = "'=<' is written '<='"},
    {.words = " => ", .message = "'=>' is written '>='"},
    {.words = " <> ~= ", .message = "'not equal' is written '!='"},
    {.words = " === ", .message = "'equal' is written '=='"},
    {.words = " && & ∧ ", .message = "'and' is written as a word"},
    {.words = " || ∨ ", .expecting = TOKEN_OR, .message = "'or' is written as a word"},
    {.words = " ! ¬ ~ ", .expecting = TOKEN_NOT, .message = "'not' is written as a word"},
    {.words = " ∉ ", .message = "'∉' is written 'not in'"},
    {.words = " | || ‖ ", .expecting = TOKEN_NUMBER, .message = "bars are not brackets", "write abs(x)"},
    {.words = " % ", .expecting = TOKEN_LET, .message = "a comment begins with '#'"},
    {.words = " % ",
     .message = "'%' is not an operator",
     "write 0.05 for 5%, mod(a, b) for a remainder, and '#' before a comment"},
    {.words = " ∑ ", .message = "'∑' is written 'sum'", SUM_FORM},
    {.words = " ∏ ", .message = "'∏' is written 'prod'", "write prod(x[i] for i in S)"},
    {.words = " √ ", .message = "'√' is written 'sqrt'", "write sqrt(x)"},
    {.words = " ∀ forall ", .message = FOR_ALL},
    {.words = " ? ", .expecting = '*', .message = "a choice is written 'if c then a else b'"},
    {.words = " \\ ",
     .message = "'\\' is not part of the language",
     "write LaTeX as plain text; a statement may run over several lines as it is"},
    {.words = " ⁰ ¹ ² ³ ⁴ ⁵ ⁶ ⁷ ⁸ ⁹ ⁻ ", .message = "a power is written with '^'", "as in x^2"},
    {.words = " ½ ⅓ ⅔ ¼ ¾ ", .message = "a fraction is written with '/'", "as in 1/2 * x"},
    {.words = " \u00AD ",
     .message = "this is an invisible soft hyphen", "type '-' if it is a minus sign, or delete it"},
    {.words = " . / ", .statement = TOKEN_IMPORT,
     .message = "a file's name goes in quotes", "as in import \"common.gnep\";"},
    {.words = " . ", .before = TOKEN_NAME,
     .message = "a name cannot hold '.'", "a variable goes by its own name everywhere, without its player's"},

    /* Statements */
    {.words = " min Min ", .before = FIRST, .message = "an objective begins with 'minimize'"},
    {.words = " max Max ", .before = FIRST, .message = "an objective begins with 'maximize'"},
    {.words = " st subj such constraint constraints con ", .before = FIRST,
     .message = "a constraint begins with 'subject to'", "outside a player, write 'shared'"},
    {.words = " parameter parameters const scalar ", .before = FIRST,
     .message = "a constant is declared with 'param'"},
    {.words = " variable variables ", .before = FIRST,
     .message = "a variable is declared with 'var'", "inside the player who decides it"},
    {.words = " def function ", .before = FIRST,
     .message = "a function is declared with 'let'", "as in 'let sq(x) = x^2;'"},
    {.words = " include using ", .before = FIRST, .message = "another file is read with 'import'"},
    {.words = " solve option ", .before = FIRST,
     .message = "a model holds no commands", "remove this statement; options go on the command line"},
    {.words = " display print ", .before = FIRST, .message = "values are printed with 'report'"},
    {.at = TOKEN_FOR, .before = FIRST,
     .message = "there are no loops", "give a statement indices, as in 'player firm[i in Firms]'"},
    {.at = TOKEN_IF, .before = FIRST,
     .message = "a statement cannot begin with 'if'",
     "put the condition among its indices, as in [i in S if i > 1]"},
    {.before = TOKEN_SUBJECT, .message = "'subject' must be followed by 'to'"},
    {.at = ':', .before = TOKEN_MINIMIZE, .message = "'minimize' takes no colon"},
    {.at = ':', .before = TOKEN_MAXIMIZE, .message = "'maximize' takes no colon"},
    {.words = " : = ", .statement = TOKEN_MINIMIZE, .bracket = NO_BRACKET,
     .message = "an objective has no name", "write only its expression after 'minimize'"},
    {.words = " : = ", .statement = TOKEN_MAXIMIZE, .bracket = NO_BRACKET,
     .message = "an objective has no name", "write only its expression after 'maximize'"},
    {.at = '[', .statement = TOKEN_SET, .expecting = '=',
     .message = "a set cannot have indices", "make it a set of pairs, and select with '(i, j) in E'"},
    {.at = ',', .statement = TOKEN_SET, .bracket = NO_BRACKET, .expecting = ';',
     .message = "a set's elements go in braces", "as in {1, 2, 3}"},
    {.words = " ; , ", .statement = TOKEN_REPORT, .before = ']', .expecting = '=',
     .message = "'report' takes whole names", "give an element or an expression a name: report first = x[1];"},
    {.at = TOKEN_NAME, .statement = TOKEN_REPORT, .expecting = '=', .message = "expected ';', ',' or '='"},
    {.words = " + - * / ^ ( ", .statement = TOKEN_REPORT, .expecting = '=',
     .message = "a report needs a name", "as in 'report total = a + b;'"},
    {.words = " perp ⊥ ⟂ complements ", .statement = TOKEN_SHARED, .expecting = ';',
     .message = "only an equation is paired with a variable", "write 'equation' in place of 'shared'"},
    {.words = " perp ⊥ ⟂ complements ", .statement = TOKEN_SUBJECT, .expecting = ';',
     .message = "only an equation is paired with a variable", "write 'equation ... perp ...;' outside the players"},
    {.words = " complements _ ", .statement = TOKEN_EQUATION, .expecting = TOKEN_PERP,
     .message = "an equation is paired with a variable by 'perp'"},
    {.words = " follower followers ", .before = FIRST, .message = "a follower is a 'player'",
     "every player moves after every 'leader'"},
    {.words = " equations eq ", .before = FIRST, .message = "each equation begins with 'equation'"},
    {.at = TOKEN_EQUAL, .expecting = '=', .message = "a definition is written with '='"},

    /* Variables */
    {.at = TOKEN_NUMBER, .before = TOKEN_VAR,
     .message = "a variable's bounds follow its name", VARIABLE_FORM},
    {.words = " integer binary int bin ", .statement = TOKEN_VAR,
     .message = "variables are continuous", "integer and binary ones are not supported"},
    {.at = '>', .statement = TOKEN_VAR, .expecting = TOKEN_START,
     .message = "a bound cannot be strict", "write '>='"},
    {.at = '<', .statement = TOKEN_VAR, .expecting = TOKEN_START,
     .message = "a bound cannot be strict", "write '<='"},
    {.at = '=', .statement = TOKEN_VAR, .before = TOKEN_START,
     .message = "'start' takes no '='", VARIABLE_FORM},
    {.words = " = == in ∈ ", .statement = TOKEN_VAR, .expecting = TOKEN_START,
     .message = "a variable takes only bounds and a start", VARIABLE_FORM},
    {.at = TOKEN_NAME, .statement = TOKEN_VAR, .before = ',',
     .message = "expected '>=', '<=' or 'start'", "each variable needs a 'var' of its own"},

    /* Sums and indices */
    {.at = '{', .words_before = " sum sum_ Σ Σ_ ",
     .message = "a sum has its indices after the term", SUM_FORM},
    {.at = '{', .words_before = " prod prod_ min max ",
     .message = "the indices come after the term", "as in prod(x[i] for i in S)"},
    {.at = '{', .before = TOKEN_NAME, .bracket = NO_BRACKET, .message = INDEX_FORM},
    {.at = '(', .before = TOKEN_NAME, .expecting = '[', .message = INDEX_FORM},
    {.at = TOKEN_IN, .statement = TOKEN_LET, .bracket = '(', .expecting = ')', .message = INDEX_FORM},
    {.at = '[', .before = ']', .message = "subscripts share one pair of brackets", "as in x[i, j]"},
    {.at = TOKEN_FOR, .statement = TOKEN_SUBJECT, .bracket = NO_BRACKET, .message = FOR_ALL},
    {.at = TOKEN_FOR, .statement = TOKEN_SHARED, .bracket = NO_BRACKET, .message = FOR_ALL},
    {.at = TOKEN_FOR, .statement = TOKEN_EQUATION, .bracket = NO_BRACKET, .message = FOR_ALL},
    {.at = TOKEN_FOR, .statement = TOKEN_VAR, .bracket = NO_BRACKET, .message = INDEX_FORM},
    {.words = " for in ", .statement = TOKEN_PLAYER, .bracket = NO_BRACKET, .message = INDEX_FORM},
    {.words = " for in ", .statement = TOKEN_LEADER, .bracket = NO_BRACKET, .message = INDEX_FORM},
    {.at = TOKEN_FOR, .bracket = '[',
     .message = "'for' cannot stand in square brackets",
     "write sum(x[i] for i in S), or 'param c[i in S] = ...'"},
    {.at = TOKEN_FOR, .bracket = NO_BRACKET,
     .message = "'for' belongs inside the brackets of a sum",
     SUM_FORM "; a declaration's indices follow its name"},
    {.at = TOKEN_FOR, .expecting = TOKEN_IF,
     .message = "one 'for' takes all the indices", "as in 'for i in S, j in T'"},
    {.at = ':', .before = TOKEN_NUMBER, .message = "a range is written with '..'", "as in 1..N"},
    {.at = TOKEN_TO, .before = TOKEN_NUMBER, .message = "a range is written with '..'", "as in 1..N"},
    {.words = " : | where ", .bracket = '{', .expecting = TOKEN_FOR,
     .message = "a set is built with 'for'", "as in {i for i in S if i > 1}"},
    {.words = " : | where ", .expecting = TOKEN_IF, .message = CONDITION},
    {.at = TOKEN_DOTS, .before = ',',
     .message = "dots cannot stand for elements", "write a range, such as 1..N"},
    {.at = TOKEN_DOTS, .before = '+', .message = "dots cannot stand for terms", SUM_FORM},
    {.at = TOKEN_IF, .bracket = '{', .expecting = TOKEN_FOR,
     .message = "a set is built with 'for'", "as in {i for i in S if i > 1}"},
    {.at = TOKEN_IF, .expecting = '*', .message = "a choice is written 'if c then a else b'"},
    {.words = " elif elseif ", .expecting = TOKEN_ELSE, .message = "a further case begins with 'else if'"},

    /* Comparisons */
    {.at = '=', .before = '<', .message = "'<=' is written without a space"},
    {.at = '=', .before = '>', .message = "'>=' is written without a space"},
};
/* clang-format on */

static bool is_spelled(const gnep_parser *parser, const gnep_token *token, const char *words) {
  size_t length = (size_t)(token->end - token->begin);
  for (const char *space = words; space[1]; space = strchr(space + 1, ' '))
    if (strcspn(space + 1, " ") == length && !memcmp(space + 1, parser->source->text + token->begin, length))
      return true;
  return false;
}

static bool fits(const habit *form, const gnep_mistake *mistake) {
  const gnep_parser *parser = mistake->parser;
  const gnep_token *token = mistake->token;
  bool first = token == parser->statement;
  int before = first ? FIRST : token[-1].kind;
  int bracket = mistake->bracket ? mistake->bracket->kind : NO_BRACKET;
  return (!form->at || form->at == token->kind) && (!form->before || form->before == before) &&
         (!form->statement || form->statement == parser->statement->kind) &&
         (!form->bracket || form->bracket == bracket) &&
         (!form->expecting || mistake->expected->has[form->expecting]) &&
         (!form->words || is_spelled(parser, token, form->words)) &&
         (!form->words_before || (!first && is_spelled(parser, token - 1, form->words_before)));
}

bool gnep_explain_habit(const gnep_mistake *mistake) {
  for (const habit *form = habits; form < habits + sizeof habits / sizeof *habits; form++) {
    if (fits(form, mistake)) {
      gnep_parser_fault(mistake->parser, gnep_token_place(mistake->token), form->message, form->hint);
      return true;
    }
  }
  return false;
}
