/* The parser's state, and the builders that the grammar's actions call. A builder that finds a fault reports
 * it and marks the statement as spoiled; parsing goes on, and the statement is left out of the tree. */
#ifndef GNEP_TREE_H
#define GNEP_TREE_H

#include "lang/syntax.h"
#include "lang/tokens.h"

typedef struct {
  int begin, end;
} gnep_place;

static inline gnep_place gnep_token_place(const gnep_token *token) {
  return (gnep_place){token->begin, token->end};
}

/* A list being built. */
typedef struct {
  gnep_expr *first, *last;
  int count;
} gnep_items;

/* An expression, with its last item for as long as more may join it: a sum or a chain not yet closed by a
 * bracket. */
typedef struct {
  gnep_expr *node, *last;
} gnep_syntax_operand;

/* A `report` being built. */
typedef struct {
  gnep_statement *statement, *last_formula;
  gnep_items names;
} gnep_report;

typedef struct {
  gnep_allocator memory;
  const gnep_source *source;
  gnep_notes *notes;
  const gnep_token *next;      /* to hand to Bison */
  const gnep_token *statement; /* the first of the statement being read */
  const gnep_token *player;    /* the first of the player being read, or NULL */
  bool resuming_player, spoiled;
  gnep_statement **statements_end, **members_end;
} gnep_parser;

/* Reports the first fault of a statement, and spoils it. `hint` may be NULL. */
void gnep_parser_fault(gnep_parser *parser, gnep_place place, const char *message, const char *hint);
void gnep_parser_too_deep(gnep_parser *parser, gnep_place place);

gnep_items gnep_items_add(gnep_items items, gnep_syntax_operand added);
gnep_syntax_operand gnep_tree_leaf(gnep_parser *parser, gnep_expr_kind kind, const gnep_token *token);
/* `name` may be NULL, and `binders` empty. */
gnep_syntax_operand gnep_tree_node(gnep_parser *parser, gnep_expr_kind kind, gnep_place place,
                                   const gnep_token *name, gnep_items items, gnep_binders binders);
/* Adds `right` to an open node of this kind, or makes one of the two. */
gnep_syntax_operand gnep_tree_chain(gnep_parser *parser, gnep_expr_kind kind, gnep_place place,
                                    gnep_syntax_operand left, gnep_syntax_operand right);
gnep_syntax_operand gnep_tree_call(gnep_parser *parser, gnep_place place, const gnep_token *name,
                                   gnep_items arguments);
/* `condition` may be NULL. */
gnep_items gnep_tree_pair(gnep_parser *parser, gnep_items pairs, gnep_syntax_operand key, gnep_place colon,
                          gnep_syntax_operand value);
gnep_binders gnep_tree_binders(gnep_parser *parser, gnep_items items, gnep_expr *condition);

/* `name` may be NULL. */
gnep_statement *gnep_tree_label(gnep_parser *parser, const gnep_token *name, gnep_binders binders);
/* Adds a label to the report; if it has a value, that defines it. */
gnep_report gnep_tree_report(gnep_parser *parser, gnep_report report, gnep_statement *item);
/* Sets a variable's bound or start. */
void gnep_tree_attribute(gnep_parser *parser, gnep_expr **slot, const char *what, gnep_place place,
                         gnep_expr *value);
/* Completes a statement, and adds it to the model or to the player being read. A player stays open for
 * members. */
void gnep_tree_statement(gnep_parser *parser, gnep_statement_kind kind, gnep_place place,
                         gnep_statement *statement, gnep_expr *value);

#endif
