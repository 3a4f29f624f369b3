/* Builds the syntax tree, and checks what the grammar leaves open: depth, binders and the form of a
 * constraint. */
#include "lang/tree.h"

#include "lang/writer.h"

#include <string.h>

static gnep_span span_at(const gnep_parser *parser, gnep_place place) {
  return (gnep_span){parser->source, place.begin, place.end};
}

static gnep_place place_of(const gnep_expr *node) {
  return (gnep_place){node->span.begin, node->span.end};
}

void gnep_parser_fault(gnep_parser *parser, gnep_place place, const char *message, const char *hint) {
  if (!parser->spoiled)
    gnep_note_add(parser->notes, true, span_at(parser, place), message, hint);
  parser->spoiled = true;
}

void gnep_parser_too_deep(gnep_parser *parser, gnep_place place) {
  if (!parser->spoiled)
    gnep_parser_fault(
        parser, place,
        gnep_phrase(parser->memory, "this expression is nested more than %d deep", GNEP_MOST_NESTING),
        "name its parts with 'let', or use sum(...) or prod(...) over a set");
}

gnep_items gnep_items_add(gnep_items items, gnep_syntax_operand added) {
  *(items.last ? &items.last->next : &items.first) = added.node;
  return (gnep_items){items.first, added.node, items.count + 1};
}

/* Puts `node` above each of a list of others. The kinds from ADD on are arithmetic. */
static void deepen(gnep_parser *parser, gnep_expr *node, const gnep_expr *below) {
  for (; below; below = below->next) {
    if (below->depth >= node->depth)
      node->depth = below->depth + 1;
    if (node->depth > GNEP_MOST_NESTING)
      gnep_parser_too_deep(parser, place_of(node));
    if (gnep_expr_is_arithmetic(node->kind) &&
        (below->kind == GNEP_EXPR_LIST || below->kind == GNEP_EXPR_SET))
      gnep_parser_fault(parser, place_of(below), "arithmetic cannot take a list or a set",
                        "only round brackets group an expression");
  }
}

gnep_syntax_operand gnep_tree_node(gnep_parser *parser, gnep_expr_kind kind, gnep_place place,
                                   const gnep_token *name, gnep_items items, gnep_binders binders) {
  gnep_expr *node = parser->memory.take(parser->memory.owner, sizeof *node);
  *node = (gnep_expr){.kind = kind,
                      .span = span_at(parser, place),
                      .text = name ? gnep_token_text(parser->memory, parser->source, *name) : NULL,
                      .items = items.first,
                      .count = items.count,
                      .binders = binders};
  deepen(parser, node, items.first);
  deepen(parser, node, binders.items);
  deepen(parser, node, binders.condition);
  return (gnep_syntax_operand){node, NULL};
}

gnep_syntax_operand gnep_tree_leaf(gnep_parser *parser, gnep_expr_kind kind, const gnep_token *token) {
  return gnep_tree_node(parser, kind, gnep_token_place(token), token, (gnep_items){0}, (gnep_binders){0});
}

gnep_syntax_operand gnep_tree_chain(gnep_parser *parser, gnep_expr_kind kind, gnep_place place,
                                    gnep_syntax_operand left, gnep_syntax_operand right) {
  if (!left.last || left.node->kind != kind) {
    gnep_items first = gnep_items_add((gnep_items){0}, left);
    left = gnep_tree_node(parser, kind, place, NULL, first, (gnep_binders){0});
    left.last = first.last;
  }
  left.last->next = right.node;
  left.node->count++;
  left.node->span.end = place.end;
  deepen(parser, left.node, right.node);
  return (gnep_syntax_operand){left.node, right.node};
}

gnep_syntax_operand gnep_tree_call(gnep_parser *parser, gnep_place place, const gnep_token *name,
                                   gnep_items arguments) {
  gnep_syntax_operand call =
      gnep_tree_node(parser, GNEP_EXPR_CALL, place, name, arguments, (gnep_binders){0});
  const char *function = call.node->text;
  if (function && arguments.first && arguments.first->kind == GNEP_EXPR_IN &&
      (!strcmp(function, "sum") || !strcmp(function, "prod")))
    gnep_parser_fault(parser, place_of(arguments.first), "the indices come after the term",
                      gnep_phrase(parser->memory, "write %s(x[i] for i in S)", function));
  if (function && arguments.first && arguments.first->kind == GNEP_EXPR_PATH &&
      strcmp(function, "multiplier") != 0)
    gnep_parser_fault(parser, place_of(arguments.first), "a name cannot hold '.'",
                      "a variable goes by its own name everywhere, without its player's");
  return call;
}

gnep_items gnep_tree_pair(gnep_parser *parser, gnep_items pairs, gnep_syntax_operand key, gnep_place colon,
                          gnep_syntax_operand value) {
  if (key.node->kind == GNEP_EXPR_IN || value.node->kind == GNEP_EXPR_IN)
    gnep_parser_fault(parser, colon, "a set is built with 'for'", "as in {i for i in S if i > 1}");
  return gnep_items_add(gnep_items_add(pairs, key), value);
}

static void check_indices(gnep_parser *parser, const gnep_expr *left) {
  for (const gnep_expr *index = left->kind == GNEP_EXPR_TUPLE ? left->items : left; index;
       index = index == left ? NULL : index->next)
    if (index->kind != GNEP_EXPR_NAME)
      gnep_parser_fault(parser, place_of(index), "expected the name of an index before 'in'",
                        "write 'i in S' or '(i, j) in E'; to pick some, add 'if' and a condition");
}

gnep_binders gnep_tree_binders(gnep_parser *parser, gnep_items items, gnep_expr *condition) {
  for (const gnep_expr *binder = items.first; binder; binder = binder->next) {
    if (binder->kind == GNEP_EXPR_IN)
      check_indices(parser, binder->items);
    else if (binder->kind == GNEP_EXPR_COMPARE || binder->kind == GNEP_EXPR_AND)
      gnep_parser_fault(parser, place_of(binder), "a condition on indices comes last, after 'if'",
                        "as in 'i in S, j in S if i != j'");
  }
  return (gnep_binders){items.first, items.count, condition};
}

gnep_statement *gnep_tree_label(gnep_parser *parser, const gnep_token *name, gnep_binders binders) {
  gnep_statement *statement = parser->memory.take(parser->memory.owner, sizeof *statement);
  statement->binders = binders;
  if (name) {
    statement->name = gnep_token_text(parser->memory, parser->source, *name);
    statement->name_span = span_at(parser, gnep_token_place(name));
  }
  return statement;
}

gnep_report gnep_tree_report(gnep_parser *parser, gnep_report report, gnep_statement *item) {
  gnep_place place = {item->name_span.begin, item->name_span.end};
  gnep_syntax_operand name =
      gnep_tree_node(parser, GNEP_EXPR_NAME, place, NULL, (gnep_items){0}, (gnep_binders){0});
  name.node->text = item->name;
  report.names = gnep_items_add(report.names, name);
  report.statement->names = report.names.first;
  if (item->value) {
    item->kind = GNEP_STATEMENT_LET;
    item->span = span_at(parser, (gnep_place){place.begin, item->value->span.end});
    *(report.last_formula ? &report.last_formula->next : &report.statement->members) = item;
    report.last_formula = item;
  }
  return report;
}

void gnep_tree_attribute(gnep_parser *parser, gnep_expr **slot, const char *what, gnep_place place,
                         gnep_expr *value) {
  if (*slot)
    gnep_parser_fault(parser, place, gnep_phrase(parser->memory, "this variable already has %s", what), NULL);
  *slot = value;
}

/* The operator that follows `item`, a side of a comparison. */
static gnep_place operator_after(const gnep_parser *parser, const gnep_expr *item) {
  const gnep_token *token = parser->statement;
  while (token->begin < item->span.end || token->kind == ')')
    token++;
  return gnep_token_place(token);
}

static void check_comparison(gnep_parser *parser, const gnep_expr *relation, const gnep_expr *left) {
  gnep_comparison comparison = left->next->comparison;
  const char *message = NULL, *hint = NULL;
  if (comparison == GNEP_LESS || comparison == GNEP_GREATER) {
    message = "a constraint cannot be a strict inequality";
    hint = comparison == GNEP_LESS ? "write '<='" : "write '>='";
  } else if (comparison == GNEP_UNEQUAL) {
    message = "a constraint cannot use '!='";
    hint = "it takes '<=', '>=' or '=='";
  } else if (relation->count > 2 &&
             (comparison == GNEP_EQUAL || comparison != relation->items->next->comparison)) {
    message = "a chain must be 'a <= b <= c' or 'a >= b >= c'";
    hint = "write separate constraints";
  } else if (left != relation->items && left != relation->items->next) {
    message = "a chain has at most three parts";
    hint = "write separate constraints";
  }
  if (message)
    gnep_parser_fault(parser, operator_after(parser, left), message, hint);
}

static void check_relation(gnep_parser *parser, const gnep_expr *relation) {
  if (relation->kind == GNEP_EXPR_COMPARE) {
    for (const gnep_expr *left = relation->items; left->next && !parser->spoiled; left = left->next)
      check_comparison(parser, relation, left);
    return;
  }
  const char *hint = NULL;
  if (relation->kind == GNEP_EXPR_AND)
    hint = "write each side of 'and' as a constraint of its own";
  else if (relation->kind == GNEP_EXPR_IF)
    hint = "put the 'if' in brackets, or its condition among the indices: [i in S if ...]";
  gnep_parser_fault(parser, place_of(relation), "a constraint must compare two sides with '<=', '>=' or '=='",
                    hint);
}

static void check_equation(gnep_parser *parser, const gnep_statement *equation) {
  const gnep_expr *relation = equation->value;
  const gnep_expr *partner = equation->partner;
  if (relation->kind != GNEP_EXPR_COMPARE)
    gnep_parser_fault(parser, place_of(relation), "an equation must compare two sides",
                      partner ? "as in 'supply - demand >= 0 perp price'" : "as in 'q == 100 - P'");
  else if (relation->count > 2)
    gnep_parser_fault(parser, operator_after(parser, relation->items->next), "an equation has two sides",
                      "write separate equations");
  else
    check_comparison(parser, relation, relation->items);
  if (parser->spoiled)
    return;
  if (!partner && relation->items->next->comparison != GNEP_EQUAL)
    gnep_parser_fault(
        parser, operator_after(parser, relation->items), "an inequality cannot fix a variable",
        "add 'perp' and the price that makes it hold; if it constrains the players, write 'shared'");
  if (partner && partner->kind != GNEP_EXPR_NAME && partner->kind != GNEP_EXPR_SUBSCRIPT)
    gnep_parser_fault(parser, place_of(partner), "'perp' takes one variable",
                      partner->kind == GNEP_EXPR_COMPARE ? "its bounds go in its declaration: var price >= 0;"
                                                         : "as in 'perp price[g]'");
}

void gnep_tree_statement(gnep_parser *parser, gnep_statement_kind kind, gnep_place place,
                         gnep_statement *statement, gnep_expr *value) {
  statement->kind = kind;
  statement->span = span_at(parser, place);
  statement->value = value;
  if (!statement->name)
    statement->name_span = span_at(parser, gnep_token_place(parser->statement));
  if (kind == GNEP_STATEMENT_SHARED || kind == GNEP_STATEMENT_CONSTRAINT)
    check_relation(parser, value);
  if (kind == GNEP_STATEMENT_EQUATION)
    check_equation(parser, statement);
  if (!parser->spoiled) {
    gnep_statement ***end = parser->player ? &parser->members_end : &parser->statements_end;
    **end = statement;
    *end = &statement->next;
  }
  if (kind == GNEP_STATEMENT_PLAYER) {
    parser->player = parser->statement;
    parser->members_end = &statement->members;
  }
  parser->spoiled = false;
  parser->statement = parser->next;
}
