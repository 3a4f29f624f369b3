/* Turns a syntax error into a message about what the writer probably meant. */
#ifndef GNEP_MISTAKES_H
#define GNEP_MISTAKES_H

#include "lang/parser.h"

enum { GNEP_TOKEN_KINDS = TOKEN_RESUME_PLAYER };

/* The kinds of token that the grammar would have taken. */
typedef struct {
  bool has[GNEP_TOKEN_KINDS];
} gnep_expected;

static inline bool gnep_begins_statement(const gnep_token *token) {
  return token->kind >= TOKEN_IMPORT && token->kind <= TOKEN_SUBJECT;
}

/* Reports the token that the parser has just refused. */
void gnep_explain_mistake(gnep_parser *parser, const gnep_expected *expected);

#endif
