/* Turns a syntax error into a message about what the writer probably meant. */
#ifndef GNEP_MISTAKES_H
#define GNEP_MISTAKES_H

#include "lang/parser.h"

enum { GNEP_TOKEN_KINDS = TOKEN_RESUME_PLAYER };

/* The kinds of token that the grammar would have taken. */
typedef struct {
  bool has[GNEP_TOKEN_KINDS];
} gnep_expected;

/* Where the parser stopped. */
typedef struct {
  gnep_parser *parser;
  const gnep_expected *expected;
  const gnep_token *token;   /* the one refused */
  const gnep_token *bracket; /* the innermost one open in this statement, or NULL */
} gnep_mistake;

/* Reports the token that the parser has just refused. */
void gnep_explain_mistake(gnep_parser *parser, const gnep_expected *expected);
/* Reports a habit from paper or from another language, if the mistake is one. */
bool gnep_explain_habit(const gnep_mistake *mistake);

/* Whether it is a word that is not reserved, such as `equation`, in a place where it cannot be a name. */
static inline bool gnep_acts_as_keyword(const gnep_token *token) {
  return (token->kind == TOKEN_EQUATION || token->kind == TOKEN_LEADER) && token[1].kind == TOKEN_NAME;
}

static inline bool gnep_begins_player(const gnep_token *token) {
  return token->kind == TOKEN_PLAYER || (token->kind == TOKEN_LEADER && gnep_acts_as_keyword(token));
}

static inline bool gnep_begins_statement(const gnep_token *token) {
  return (token->kind >= TOKEN_IMPORT && token->kind <= TOKEN_SUBJECT) || gnep_acts_as_keyword(token);
}

/* Whether it begins a statement that cannot stand inside a player. */
static inline bool gnep_begins_outer_statement(const gnep_token *token) {
  return (token->kind >= TOKEN_IMPORT && token->kind <= TOKEN_REPORT) || gnep_acts_as_keyword(token);
}

/* 1 for an opening bracket of any shape, -1 for a closing one, and otherwise 0. */
static inline int gnep_bracket_step(const gnep_token *token) {
  int kind = token->kind;
  return (kind == '(' || kind == '[' || kind == '{') - (kind == ')' || kind == ']' || kind == '}');
}

/* For any token but a source's first. */
bool gnep_begins_line(const gnep_parser *parser, const gnep_token *token);
/* Whether a '}' closes the player in which a statement begins at `token`, before another player begins. */
bool gnep_player_closes(const gnep_token *token);

#endif
