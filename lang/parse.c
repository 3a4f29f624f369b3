/* Runs the parser, and after a syntax error runs it again from the next statement. One mistake should give
 * one message, so the search for that statement also works out whether it lies inside a player. */
#include "lang/mistakes.h"

/* A keyword in the middle of a line, or before an operator, is more likely a misused name than a new
 * statement. */
static bool is_fresh_statement(const gnep_parser *parser, const gnep_token *token) {
  if (!gnep_begins_statement(token))
    return false;
  int before = token[-1].kind, after = token[1].kind;
  bool named = after >= TOKEN_NAME && after <= TOKEN_DEFAULT;
  if (before == ';' || before == '{' || before == '}')
    return named || after == '(' || after == '-' || after == '[';
  return named && !gnep_begins_statement(token - 1) &&
         (token == parser->next - 1 || gnep_begins_line(parser, token));
}

/* The first token after the faulty statement, or the end. */
static const gnep_token *skip_statement(const gnep_parser *parser) {
  const gnep_token *token = parser->statement, *refused = parser->next - 1;
  for (int depth = 0, braces = 0; token->kind != TOKEN_END; token++) {
    if (token >= refused && token > parser->statement && is_fresh_statement(parser, token))
      break;
    depth += gnep_bracket_step(token);
    braces += (token->kind == '{') - (token->kind == '}');
    if (token < refused)
      continue;
    if (braces < 0 && parser->player && token[1].kind != '{' &&
        (token[-1].kind == ';' || token[1].kind != ';'))
      break;
    if (token->kind == ';' && depth <= 0)
      return token + 1;
  }
  return token;
}

/* Sets where the next run begins, and returns false if nothing is left. `lost` collects the members of a
 * player whose first line could not be read. */
static bool recover(gnep_parser *parser, gnep_statement **lost) {
  const gnep_token *first = parser->statement, *next = first;
  if (parser->player && gnep_begins_outer_statement(first) && !gnep_player_closes(first)) {
    parser->player = NULL;
  } else {
    next = skip_statement(parser);
    bool opens_body = next > first && (gnep_begins_player(first) || next[-1].kind == '{');
    if (!parser->player && opens_body && !gnep_begins_outer_statement(next)) {
      parser->player = first;
      parser->members_end = lost;
    }
  }
  parser->statement = parser->next = next;
  parser->resuming_player = parser->player;
  parser->spoiled = false;
  return next->kind != TOKEN_END;
}

gnep_statement *gnep_parse(gnep_allocator memory, const gnep_source *source, gnep_notes *notes) {
  gnep_statement *statements = NULL, *lost = NULL;
  gnep_parser parser = {.memory = memory, .source = source, .notes = notes, .statements_end = &statements};
  parser.statement = parser.next = gnep_scan(memory, source, notes);
  for (int run = 0; run < GNEP_MOST_NOTES && gnep_yyparse(&parser) && recover(&parser, &lost);)
    run++;
  return statements;
}
