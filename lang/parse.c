/* Runs the parser, and after a syntax error runs it again from the next statement. */
#include "lang/mistakes.h"

gnep_statement *gnep_parse(gnep_allocator memory, const gnep_source *source, gnep_notes *notes) {
  gnep_statement *statements = NULL;
  gnep_parser parser = {.memory = memory, .source = source, .notes = notes, .statements_end = &statements};
  parser.statement = parser.next = gnep_scan(memory, source);
  while (gnep_yyparse(&parser)) {
    const gnep_token *token = parser.next - 1;
    token += token == parser.statement && token->kind;
    while (token->kind && !(token->kind >= TOKEN_IMPORT && token->kind <= TOKEN_REPORT))
      token++;
    if (!token->kind)
      break;
    parser.statement = parser.next = token;
    parser.player = NULL;
    parser.spoiled = false;
  }
  return statements;
}
