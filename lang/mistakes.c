#include "lang/mistakes.h"

#include "lang/writer.h"

void gnep_explain_mistake(gnep_parser *parser, const gnep_expected *expected) {
  const gnep_token *token = parser->next - 1;
  if (expected->has[';'] && token > parser->statement && (gnep_begins_statement(token) || !token->kind)) {
    gnep_parser_fault(parser, (gnep_place){token[-1].end, token[-1].end}, "missing ';'", NULL);
    return;
  }
  const char *text =
      gnep_excerpt(parser->memory, parser->source->text + token->begin, token->end - token->begin);
  gnep_parser_fault(parser, (gnep_place){token->begin, token->end},
                    gnep_phrase(parser->memory, "unexpected '%s'", text), NULL);
}
