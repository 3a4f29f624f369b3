/* Explains a syntax error from the tokens around it. Each explain_ function reports one kind of mistake and
 * says whether it did; they are tried from the most particular to the most general. */
#include "lang/mistakes.h"

#include "lang/characters.h"
#include "lang/writer.h"

#include <string.h>

#define PHRASE(...) gnep_phrase(mistake->parser->memory, __VA_ARGS__)

bool gnep_begins_line(const gnep_parser *parser, const gnep_token *token) {
  return memchr(parser->source->text + token[-1].end, '\n', (size_t)(token->begin - token[-1].end));
}

bool gnep_player_closes(const gnep_token *token) {
  for (int depth = 0; token->kind != TOKEN_END && !gnep_begins_player(token); token++)
    if ((depth += (token->kind == '{') - (token->kind == '}')) < 0)
      return true;
  return false;
}

static bool report(const gnep_mistake *mistake, const gnep_token *token, const char *message,
                   const char *hint) {
  gnep_parser_fault(mistake->parser, gnep_token_place(token), message, hint);
  return true;
}

/* Points at the gap where something belongs, just after the last good token. */
static bool report_missing(const gnep_mistake *mistake, const char *message, const char *hint) {
  int end = mistake->token[-1].end;
  return report(mistake, &(gnep_token){.begin = end, .end = end}, message, hint);
}

static const char *spelling(const gnep_mistake *mistake, const gnep_token *token) {
  const gnep_parser *parser = mistake->parser;
  return gnep_excerpt(parser->memory, parser->source->text + token->begin,
                      (size_t)(token->end - token->begin));
}

static const char *quoted(const gnep_mistake *mistake, const gnep_token *token) {
  if (token->kind == TOKEN_END)
    return "the end of the file";
  return token->kind == TOKEN_STRING ? spelling(mistake, token) : PHRASE("'%s'", spelling(mistake, token));
}

static bool is_first(const gnep_mistake *mistake) {
  return mistake->token == mistake->parser->statement;
}

static bool expects(const gnep_mistake *mistake, int kind) {
  return mistake->expected->has[kind];
}

static bool touches_previous(const gnep_token *token) {
  return token[-1].end == token->begin;
}

static bool is_atom(const gnep_token *token) {
  return token->kind >= TOKEN_NAME && token->kind <= TOKEN_DEFAULT;
}

static bool is_constraint(const gnep_mistake *mistake) {
  int kind = mistake->parser->statement->kind;
  return kind == TOKEN_SHARED || kind == TOKEN_SUBJECT || kind == TOKEN_EQUATION;
}

static bool ends_statement(const gnep_token *token) {
  return token->kind == ';' || token->kind == TOKEN_END || gnep_begins_statement(token);
}

static bool explain_quotes(const gnep_mistake *mistake) {
  const gnep_token *token = mistake->token;
  if (token->kind == TOKEN_OPEN_COMMENT)
    return report(mistake, &(gnep_token){.begin = token->begin, .end = token->begin + 2},
                  "this comment is never closed", "end it with '*/'");
  const char *text = mistake->parser->source->text + token->begin;
  bool prime = *text == '\'' || !strncmp(text, "’", 3) || !strncmp(text, "′", 3);
  if (prime && !is_first(mistake) && touches_previous(token) && token[-1].kind == TOKEN_NAME &&
      token[-2].kind != TOKEN_STRING)
    return report(mistake, token, "a name cannot hold a prime",
                  "rename it; for a product of vectors, write a sum");
  if (token->kind == TOKEN_OPEN_STRING)
    return report(mistake, token, "this string is not closed", "end it with a quote on the same line");
  if (is_first(mistake) || token[-1].kind != TOKEN_STRING)
    return false;
  /* A string that lacks its closing quote ends at the next string's opening one, and the line has one left
   * over. */
  for (const gnep_token *later = token; later->kind && !gnep_begins_line(mistake->parser, later); later++)
    if (later->kind == TOKEN_OPEN_STRING)
      return report(mistake, token - 1, "this string seems to lack its closing quote", NULL);
  return false;
}

static bool is_reserved(const gnep_token *token) {
  return token->kind >= TOKEN_IMPORT && token->kind <= TOKEN_NOT;
}

static bool explain_reserved_word(const gnep_mistake *mistake) {
  const gnep_token *token = mistake->token;
  if (!is_reserved(token) || !expects(mistake, TOKEN_NAME))
    return false;
  bool declared = !expects(mistake, TOKEN_NUMBER), followed = is_atom(token + 1) || token[1].kind == '(';
  if (gnep_begins_line(mistake->parser, token) ? followed || token[1].kind == '-' : followed && !declared)
    return false;
  return report(mistake, token, PHRASE("%s is a reserved word and cannot be a name", quoted(mistake, token)),
                "choose another name");
}

static bool explain_character(const gnep_mistake *mistake) {
  if (mistake->token->kind != TOKEN_STRAY && mistake->token->kind != '.')
    return false;
  const char *text = mistake->parser->source->text + mistake->token->begin;
  int character = gnep_next_character(&text);
  const char *shown = quoted(mistake, mistake->token);
  if (gnep_is_control(character) || !gnep_character_width(character))
    shown = PHRASE("U+%04X", character);
  else if (character >= 0x80)
    shown = PHRASE("%s (U+%04X)", shown, character);
  if (character == GNEP_REPLACEMENT_CHARACTER)
    return report(mistake, mistake->token, "a character was lost here when the file was converted",
                  "type it again");
  return report(mistake, mistake->token, PHRASE("unexpected character %s", shown), NULL);
}

/* The keyword that a word is a slip for, or NULL. */
static const char *intended_keyword(const gnep_mistake *mistake) {
  static const char *const keywords[] = {"import",  "set",      "param",    "player",   "shared",
                                         "report",  "let",      "var",      "minimize", "maximize",
                                         "subject", "minimise", "maximise", "equation", "leader"};
  gnep_guess guess = {.word = spelling(mistake, mistake->token)};
  for (size_t i = 0; mistake->token->kind == TOKEN_NAME && i < sizeof keywords / sizeof *keywords; i++)
    gnep_guess_offer(&guess, keywords[i]);
  return guess.best;
}

static bool explain_open_player(const gnep_mistake *mistake) {
  const gnep_token *player = mistake->parser->player;
  int line, column;
  gnep_span_locate((gnep_span){mistake->parser->source, player->begin, player->end}, &line, &column);
  return report_missing(mistake, "missing '}'", PHRASE("to close the player of line %d", line));
}

/* What an unannounced statement looks like, by the first sign outside its brackets. */
static const char *guess_statement(const gnep_mistake *mistake) {
  bool named = false;
  int depth = 0;
  for (const gnep_token *token = mistake->token; !ends_statement(token); token++) {
    if ((depth += gnep_bracket_step(token)) > 0)
      continue;
    named |= token->kind == ':';
    if (token->kind == '=' && !named)
      return "a definition begins with 'param', 'set' or 'let'";
    if (token->kind == TOKEN_AT_MOST || token->kind == TOKEN_AT_LEAST || token->kind == TOKEN_EQUAL)
      return mistake->parser->player ? "each constraint begins with 'subject to'"
                                     : "a constraint outside a player begins with 'shared'";
  }
  return mistake->parser->player ? "a player holds 'var', 'minimize', 'maximize', 'subject to' and 'let'"
                                 : "one begins with 'set', 'param', 'let', 'var', 'player', 'leader', "
                                   "'shared', 'equation', 'report' or 'import'";
}

static bool explain_statement(const gnep_mistake *mistake) {
  const gnep_token *token = mistake->token;
  if (!is_first(mistake))
    return false;
  if (mistake->parser->player && (token->kind == TOKEN_END || gnep_begins_outer_statement(token)))
    return !gnep_player_closes(token)
               ? explain_open_player(mistake)
               : report(mistake, token, PHRASE("%s cannot stand inside a player", quoted(mistake, token)),
                        token->kind == TOKEN_PARAM ? "move it out, or write 'let'" : "move it out");
  if (gnep_begins_statement(token))
    return report(mistake, token, PHRASE("%s belongs inside a player", quoted(mistake, token)),
                  token->kind == TOKEN_SUBJECT ? "a constraint on several players begins with 'shared'"
                                               : "as in 'player one { var x; minimize x^2; }'");
  if (mistake->parser->player && token[-1].kind == '{' && token[1].kind == TOKEN_IN)
    return report(mistake, token - 1, "indices go in square brackets", "as in 'player firm[i in Firms] {'");
  const char *keyword = token[1].kind == '=' ? NULL : intended_keyword(mistake);
  return report(mistake, token, PHRASE("%s does not begin a statement", quoted(mistake, token)),
                keyword ? PHRASE("did you mean '%s'?", keyword) : guess_statement(mistake));
}

static bool explain_semicolon(const gnep_mistake *mistake) {
  const gnep_token *token = mistake->token;
  if (!expects(mistake, ';') || is_first(mistake))
    return false;
  bool new_line = gnep_begins_line(mistake->parser, token);
  bool next_statement = ends_statement(token) || (token->kind == '}' && mistake->parser->player) ||
                        (new_line && token->kind == TOKEN_NAME &&
                         (token[1].kind == '=' || token[1].kind == TOKEN_NAME || !expects(mistake, '*')));
  return next_statement && report_missing(mistake, "missing ';'", "a statement ends with a semicolon");
}

static int closer_of(const gnep_token *open) {
  switch (open->kind) {
  case '(': return ')';
  case '[': return ']';
  default: return '}';
  }
}

static bool explain_brackets(const gnep_mistake *mistake) {
  const gnep_token *token = mistake->token, *open = mistake->bracket;
  bool closes = gnep_bracket_step(token) < 0;
  if (!open)
    return closes && (token->kind != '}' || !mistake->parser->player) &&
           (is_first(mistake) || expects(mistake, ';')) &&
           report(mistake, token, PHRASE("this '%c' closes nothing", token->kind), NULL);
  if (token->kind == ';' && open->kind != '{' && is_atom(token + 1) &&
      !gnep_begins_line(mistake->parser, token + 1))
    return report(mistake, token, "items are separated by ','",
                  open->kind == '[' ? "a matrix is a list of rows, as in [[1, 2], [3, 4]]" : NULL);
  int closer = closer_of(open);
  bool body = token->kind == '{' && gnep_begins_player(mistake->parser->statement);
  if (closes ? token->kind == closer : !ends_statement(token) && !body)
    return false;
  int line, column;
  gnep_span_locate((gnep_span){mistake->parser->source, token->begin, token->end}, &line, &column);
  const char *limit = quoted(mistake, token);
  return report(mistake, open, PHRASE("this '%c' is not closed", open->kind),
                token->kind ? PHRASE("expected '%c' before the %s at %d:%d", closer, limit, line, column)
                            : PHRASE("expected '%c' before %s", closer, limit));
}

static bool explain_equals(const gnep_mistake *mistake) {
  const gnep_token *token = mistake->token;
  if (token->kind != '=' || !expects(mistake, TOKEN_EQUAL))
    return false;
  int opener = token[-2].kind;
  if (token[-1].kind == TOKEN_NAME && mistake->bracket &&
      (opener == TOKEN_FOR || opener == '[' || opener == ','))
    return report(mistake, token, "an index runs over a set with 'in'", "as in 'i in 1..N'");
  return report(mistake, token, "'=' defines a name and cannot compare", "write '=='");
}

static bool explain_comma(const gnep_mistake *mistake) {
  const gnep_token *token = mistake->token;
  if (token->kind != ',' || mistake->bracket)
    return false;
  if (token[-1].kind == TOKEN_NUMBER && token[1].kind == TOKEN_NUMBER && touches_previous(token + 1))
    return report(mistake, token, "a number cannot hold a comma",
                  "write 1.5 for a fraction, and 1500 with no separator");
  if (is_constraint(mistake))
    return report(mistake, token, "a statement holds one constraint", "end it with ';', and begin another");
  if (expects(mistake, '=') || (token[1].kind == TOKEN_NAME && token[2].kind == '='))
    return report(mistake, token, "a statement declares one name", "end it with ';', and begin another");
  return mistake->parser->statement->kind == TOKEN_PARAM && expects(mistake, ';') &&
         report(mistake, token, "a list of values goes in square brackets", "as in [1, 2, 3]");
}

static bool explain_declared_name(const gnep_mistake *mistake) {
  const gnep_token *token = mistake->token, *keyword = mistake->parser->statement;
  if (expects(mistake, TOKEN_NAME) && token->kind == TOKEN_NUMBER && token == keyword + 1)
    return report(mistake, token, "a name cannot begin with a digit", NULL);
  if (token != keyword + 2 || expects(mistake, '*') || keyword->kind == TOKEN_REPORT ||
      keyword->kind == TOKEN_IMPORT)
    return false;
  bool hyphen = token->kind == '-' && touches_previous(token);
  return (hyphen || (token->kind == TOKEN_NAME && !gnep_begins_line(mistake->parser, token))) &&
         report(mistake, token, hyphen ? "a name cannot hold '-'" : "a name cannot hold a space",
                "join its words with '_'");
}

/* Two operands side by side. */
static bool explain_juxtaposition(const gnep_mistake *mistake) {
  const gnep_token *token = mistake->token, *before = token - 1, *open = mistake->bracket;
  if (!expects(mistake, '*') || !(is_atom(token) || token->kind == '(' || token->kind == '['))
    return false;
  bool spaced = !touches_previous(token),
       numbers = before->kind == TOKEN_NUMBER && token->kind == TOKEN_NUMBER;
  bool listing = open && open->kind != '(' && (spaced || before->kind == TOKEN_STRING) && !is_atom(open - 1);
  if (before->kind == TOKEN_NUMBER && !spaced && (numbers || *spelling(mistake, token) == '_'))
    return report(mistake, token, "a number has one decimal point at most, and no separators", NULL);
  if (expects(mistake, ',') && open &&
      (listing || token->kind == TOKEN_STRING || before->kind == TOKEN_STRING))
    return report_missing(mistake, "missing ','", "items are separated by commas");
  if (numbers)
    return report_missing(mistake, "missing an operator between two numbers", "a number has no spaces in it");
  if (is_constraint(mistake) && expects(mistake, ':') && spaced)
    return report_missing(mistake, "missing ':' or '*'", "a colon follows a constraint's name");
  if (spaced && expects(mistake, TOKEN_THEN))
    return report_missing(mistake, "missing 'then'", "write 'if c then a else b'");
  if (spaced && token->kind == TOKEN_NAME && token[1].kind == TOKEN_IN)
    return report_missing(mistake, expects(mistake, TOKEN_FOR) ? "missing 'for'" : "missing ','", NULL);
  if (token->kind == '[')
    return report(mistake, token, "only a name can have subscripts", "round brackets group an expression");
  bool whole = is_atom(before) && is_atom(token);
  return report_missing(
      mistake, PHRASE("missing an operator before %s", quoted(mistake, token)),
      whole ? PHRASE("a product is written %s * %s", spelling(mistake, before), spelling(mistake, token))
            : "a product is written with '*'");
}

/* The most telling of the things that could have come next. */
static const char *describe_expected(const gnep_mistake *mistake) {
  static const struct {
    int kind;
    const char *text;
  } choices[] = {{TOKEN_NUMBER, "an expression"},
                 {TOKEN_STRING, "a module's name or a file's name in quotes"},
                 {TOKEN_NAME, "a name"},
                 {TOKEN_THEN, "'then'"},
                 {TOKEN_ELSE, "'else'"},
                 {'=', "'='"},
                 {'{', "'{'"},
                 {')', "')'"},
                 {']', "']'"},
                 {'}', "'}'"},
                 {';', "';'"},
                 {':', "':'"}};
  for (size_t i = 0; i < sizeof choices / sizeof *choices; i++)
    if (expects(mistake, choices[i].kind))
      return choices[i].text;
  return "'>=', '<=' or 'start'";
}

static bool explain_else(const gnep_mistake *mistake) {
  const gnep_token *token = mistake->token;
  return expects(mistake, TOKEN_ELSE) &&
         (ends_statement(token) || gnep_bracket_step(token) < 0 || token->kind == TOKEN_FOR) &&
         report_missing(mistake, "missing 'else'", "every 'if' needs one, such as 'else 0'");
}

static bool explain_anything(const gnep_mistake *mistake) {
  const gnep_token *token = mistake->token;
  if (token->kind == TOKEN_END || gnep_begins_line(mistake->parser, token))
    return report_missing(
        mistake, PHRASE("expected %s after %s", describe_expected(mistake), quoted(mistake, token - 1)),
        NULL);
  return report(mistake, token,
                PHRASE("expected %s, not %s", describe_expected(mistake), quoted(mistake, token)), NULL);
}

static const gnep_token *innermost_bracket(const gnep_token *first, const gnep_token *token) {
  for (int depth = 0; token > first;)
    if ((depth += gnep_bracket_step(--token)) > 0)
      return token;
  return NULL;
}

void gnep_explain_mistake(gnep_parser *parser, const gnep_expected *expected) {
  static bool (*const explanations[])(const gnep_mistake *) = {
      explain_quotes,        explain_reserved_word, explain_semicolon, gnep_explain_habit, explain_character,
      explain_else,          explain_brackets,      explain_statement, explain_equals,     explain_comma,
      explain_declared_name, explain_juxtaposition, explain_anything};
  const gnep_token *token = parser->next - 1;
  gnep_mistake mistake = {parser, expected, token, innermost_bracket(parser->statement, token)};
  for (int i = 0; !explanations[i](&mistake);)
    i++;
}
