/* --emit=kkt: each player's optimality conditions, written out from the patterns' own derivatives. */
#include "compiler/library/api/internal.h"

#include <math.h>

enum { MOST_PLAYERS = 50, MOST_LINES = 100, MOST_SUMMANDS = 30, LONGEST_FORMULA = 2000 };
enum { LOOSE, SUM, PRODUCT, SIGN, ATOM }; /* how tightly an expression binds */

typedef struct {
  gnep_model *model;
  const gnep_game *game;
  gnep_text *out;
  gnep_label *label_of;    /* by node: the let that it is, with the symbol plus one */
  bool *listed;            /* by node: whether it is in `mentioned` */
  gnep_ints mentioned;     /* rows whose definitions follow at the end */
  int *first_term, *terms; /* by node */
  int formula_end;
} writer;

static void write_node(writer *w, int node) {
  gnep_label label = w->label_of[node];
  if (node < w->game->variables) {
    gnep_write_name(w->model->instance, GNEP_VARIABLES, node, w->out);
    return;
  }
  if (label.symbol)
    gnep_write_label(w->model->instance, (gnep_label){label.symbol - 1, label.element}, w->out);
  else
    gnep_text_print(w->out, "_s%d", node - w->game->variables + 1);
  if (!w->listed[node])
    GNEP_PUSH(w->model->scratch, w->mentioned, node);
  w->listed[node] = true;
}

static void write_formula(writer *w, const gnep_term *term, int index, int context) {
  static const struct {
    const char *form;
    int binds, left, right;
  } forms[] = {[GNEP_OP_ADD] = {"A + B", SUM, SUM, SUM},
               [GNEP_OP_SUBTRACT] = {"A - B", SUM, SUM, PRODUCT},
               [GNEP_OP_MULTIPLY] = {"A * B", PRODUCT, PRODUCT, PRODUCT},
               [GNEP_OP_DIVIDE] = {"A / B", PRODUCT, PRODUCT, SIGN},
               [GNEP_OP_NEGATE] = {"-A", SUM, PRODUCT, 0},
               [GNEP_OP_POWER] = {"A^B", SIGN, ATOM, ATOM},
               [GNEP_OP_SCALE] = {"A * B", PRODUCT, PRODUCT, PRODUCT},
               [GNEP_OP_LESS] = {"A < B", LOOSE, SUM, SUM},
               [GNEP_OP_AT_MOST] = {"A <= B", LOOSE, SUM, SUM},
               [GNEP_OP_EQUAL] = {"A == B", LOOSE, SUM, SUM},
               [GNEP_OP_NOT] = {"not A", LOOSE, SUM, 0},
               [GNEP_OP_SELECT] = {"if A then B else C", LOOSE, LOOSE, SUM},
               [GNEP_OP_MIN] = {"min(A, B)", ATOM, LOOSE, LOOSE},
               [GNEP_OP_MAX] = {"max(A, B)", ATOM, LOOSE, LOOSE},
               [GNEP_OP_LOGSUMEXP] = {"logsumexp(A, B)", ATOM, LOOSE, LOOSE},
               [GNEP_OP_ABS] = {"(A)", ATOM, LOOSE, 0}};
  const gnep_node *node = &term->pattern->nodes[index];
  if (w->out->bytes.count > w->formula_end) {
    gnep_text_add(w->out, "...");
  } else if (node->op == GNEP_OP_LEAF) {
    write_node(w, term->leaf[node->operand[0]]);
  } else if (node->op == GNEP_OP_CONSTANT || node->op == GNEP_OP_NUMBER) {
    double value = node->op == GNEP_OP_NUMBER ? node->number : term->constant[node->operand[0]];
    gnep_text_print(w->out, value < 0 && context > LOOSE ? "(%.10g)" : "%.10g", value);
  } else {
    int entry = gnep_operators[node->op].function ? GNEP_OP_ABS : (int)node->op;
    bool bracket = forms[entry].binds < context;
    if (bracket)
      gnep_text_add(w->out, "(");
    else if (entry == GNEP_OP_ABS)
      gnep_text_add(w->out, gnep_operators[node->op].name);
    for (const char *c = forms[entry].form; c && *c; c++)
      if (*c >= 'A' && *c <= 'C')
        write_formula(w, term, node->operand[*c - 'A'], *c == 'A' ? forms[entry].left : forms[entry].right);
      else
        gnep_text_append(w->out, c, 1);
    gnep_text_add(w->out, bracket ? ")" : "");
  }
}

static const char *sign_before(double value, bool is_first) {
  if (is_first)
    return value < 0 ? "-" : "";
  return value < 0 ? " - " : " + ";
}

/* Writes "+ coefficient * weight * formula", leaving out factors of 1. False once the sum is too long. */
static bool write_summand(writer *w, int *written, const gnep_term *term, int index, const char *weight) {
  const gnep_node *node = &term->pattern->nodes[index];
  double factor = term->constant[0];
  for (; node->op == GNEP_OP_NEGATE; node = &term->pattern->nodes[index = node->operand[0]])
    factor = -factor;
  bool plain = node->op == GNEP_OP_NUMBER;
  factor *= plain ? node->number : 1;
  if (factor == 0 || ++*written > MOST_SUMMANDS) {
    gnep_text_add(w->out, factor == 0 ? "" : " + ...");
    return factor == 0;
  }
  gnep_text_add(w->out, sign_before(factor, *written == 1));
  bool numbered = fabs(factor) != 1 || (plain && !*weight);
  if (numbered)
    gnep_text_print(w->out, "%.10g", fabs(factor));
  gnep_text_print(w->out, "%s%s%s", numbered && *weight ? " * " : "", weight,
                  !plain && (numbered || *weight) ? " * " : "");
  w->formula_end = w->out->bytes.count + LONGEST_FORMULA;
  if (!plain)
    write_formula(w, term, index, PRODUCT);
  return true;
}

static void write_row(writer *w, int row) {
  int written = 0;
  for (int k = w->first_term[row]; k < w->first_term[row + 1]; k++) {
    gnep_term term = gnep_game_term(w->game, w->terms[k]);
    if (!write_summand(w, &written, &term, term.pattern->value, ""))
      break;
  }
  double offset = *gnep_game_offset(w->game, row);
  if (!written)
    gnep_text_print(w->out, "%.10g", offset);
  else if (offset != 0)
    gnep_text_print(w->out, "%s%.10g", sign_before(offset, false), fabs(offset));
}

/* The constraint or equation whose row this is, or -1. */
static int constraint_of(const writer *w, int row) {
  const gnep_links *links = w->model->system->links;
  return links->condition_of[row] >= 0 ? w->game->constraints.count + links->condition_of[row]
                                       : links->constraint_of[row - w->game->variables];
}

static const char *multiplier_name(writer *w, int multiplier) {
  gnep_text name = {.pool = w->model->scratch};
  gnep_text_add(&name, "λ(");
  gnep_write_name(w->model->instance, GNEP_MULTIPLIERS, multiplier, &name);
  gnep_text_add(&name, ")");
  return gnep_text_string(&name);
}

/* A player's multiplier on an equation may have a part of their own and a common one. */
static const char *price_name(writer *w, int player, int constraint) {
  const gnep_system *system = w->model->system;
  int first = system->first_multiplier[constraint];
  int own = gnep_system_reading(system, (gnep_reading){0, constraint, player}) - system->variables;
  if (own == first || system->player_of[first] != GNEP_SHARED)
    return multiplier_name(w, own);
  return gnep_format(w->model->scratch, "(%s + %s)", multiplier_name(w, own), multiplier_name(w, first));
}

/* What a row's terms are multiplied by in the player's Lagrangian. */
static const char *weight_name(writer *w, int player, int row) {
  gnep_text name = {.pool = w->model->scratch}, *out = w->out;
  int constraint = constraint_of(w, row);
  if (row == w->game->objective.at[player])
    return "";
  if (constraint >= 0)
    return price_name(w, player, constraint);
  gnep_text_add(&name, "dL/d(");
  w->out = &name;
  write_node(w, row);
  w->out = out;
  gnep_text_add(&name, ")");
  return gnep_text_string(&name);
}

static void write_slope(writer *w, const gnep_view *view, int node) {
  int written = 0;
  bool room = true;
  gnep_text_add(w->out, "  dL/d(");
  write_node(w, node);
  gnep_text_add(w->out, ") = ");
  for (int i = view->terms.count - 1; i >= 0 && room; i--) {
    gnep_term term = gnep_game_term(w->game, view->terms.at[i]);
    for (int k = 0; k < term.pattern->leaves && room; k++)
      if (term.leaf[k] == node && gnep_view_leaf(view, &term, k) >= 0)
        room = write_summand(w, &written, &term, term.pattern->gradient[k],
                             weight_name(w, view->player, term.row));
  }
  gnep_text_add(w->out, written ? "" : "0");
}

static void write_range(writer *w, int j) {
  if (isfinite(w->game->lower.at[j]))
    gnep_text_print(w->out, "%.10g <= ", w->game->lower.at[j]);
  write_node(w, j);
  if (isfinite(w->game->upper.at[j]))
    gnep_text_print(w->out, " <= %.10g", w->game->upper.at[j]);
}

static void write_bounds(writer *w, int j) {
  bool is_free = isinf(w->game->lower.at[j]) && isinf(w->game->upper.at[j]);
  gnep_text_add(w->out, is_free ? " = 0" : "   ⊥   ");
  if (!is_free)
    write_range(w, j);
}

/* Their own conditions differ from piece to piece, so their problem is written instead. */
static void write_leader(writer *w, int player) {
  gnep_text_add(w->out, "\nleader ");
  gnep_write_name(w->model->instance, GNEP_PLAYERS, player, w->out);
  gnep_text_add(w->out, "\n  minimises ");
  write_row(w, w->game->objective.at[player]);
  const int *first = w->game->first_variable.at + player;
  for (int j = first[0]; j < first[1] && j - first[0] < MOST_LINES; j++) {
    gnep_text_add(w->out, "\n  over ");
    write_range(w, j);
  }
  gnep_text_add(w->out, first[1] - first[0] > MOST_LINES ? "\n  ..." : "");
  gnep_text_add(w->out, "\n  and over the solutions of the players' conditions below\n");
}

static void write_player(writer *w, gnep_view *view, int player) {
  if (gnep_game_is_leader(w->game, player)) {
    write_leader(w, player);
    return;
  }
  gnep_view_player(view, player, true);
  gnep_text_add(w->out, "\nplayer ");
  gnep_write_name(w->model->instance, GNEP_PLAYERS, player, w->out);
  gnep_text_add(w->out, "\n");
  gnep_ints nodes = {0};
  for (int c = 0; c < view->conditions.count; c++)
    GNEP_PUSH(w->model->scratch, nodes, w->game->conditions.at[view->conditions.at[c]].variable);
  for (int r = view->rows.count - 1; r >= 0; r--)
    if (view->rows.at[r] != w->game->objective.at[player] && constraint_of(w, view->rows.at[r]) < 0)
      GNEP_PUSH(w->model->scratch, nodes, view->rows.at[r]);
  for (int j = 0; j < view->count; j++)
    GNEP_PUSH(w->model->scratch, nodes, view->first + j);
  for (int i = 0; i < nodes.count && i < MOST_LINES; i++) {
    write_slope(w, view, nodes.at[i]);
    if (nodes.at[i] < gnep_game_owned(w->game))
      write_bounds(w, nodes.at[i]);
    gnep_text_add(w->out, i < view->conditions.count ? " = 0\n" : "\n");
  }
  gnep_text_add(w->out, nodes.count > MOST_LINES ? "  ...\n" : "");
}

static void write_equations(writer *w) {
  int count = w->game->conditions.count;
  gnep_text_add(w->out, count ? "\nequations\n" : "");
  for (int c = 0; c < count && c < MOST_LINES; c++) {
    gnep_condition condition = w->game->conditions.at[c];
    gnep_text_add(w->out, "  ");
    gnep_write_name(w->model->instance, GNEP_CONSTRAINTS, w->game->constraints.count + c, w->out);
    gnep_text_add(w->out, ": ");
    write_row(w, condition.row);
    if (condition.anticipated)
      gnep_text_add(w->out, " = 0");
    else
      write_bounds(w, condition.variable);
    gnep_text_add(w->out, "\n");
  }
  gnep_text_add(w->out, count > MOST_LINES ? "  ...\n" : "");
}

static void write_constraints(writer *w) {
  const gnep_system *system = w->model->system;
  gnep_text_add(w->out, system->multipliers ? "\nconstraints\n" : "");
  for (int m = 0; m < system->multipliers && m < MOST_LINES; m++) {
    gnep_constraint constraint = w->game->constraints.at[system->constraint_of[m]];
    gnep_text_add(w->out, "  ");
    write_row(w, constraint.row);
    gnep_text_add(w->out, constraint.equality ? " = 0   with   λ(" : " <= 0   ⊥   λ(");
    gnep_write_name(w->model->instance, GNEP_MULTIPLIERS, m, w->out);
    gnep_text_add(w->out, constraint.equality ? ") free\n" : ") >= 0\n");
  }
  gnep_text_add(w->out, system->multipliers > MOST_LINES ? "  ...\n" : "");
}

static void index_game(writer *w) {
  const gnep_instance *instance = w->model->instance;
  gnep_pool *pool = w->model->scratch;
  int nodes = gnep_game_nodes(w->game);
  w->label_of = GNEP_NEW(pool, gnep_label, nodes);
  w->listed = GNEP_NEW(pool, bool, nodes);
  for (int s = instance->program->symbols.count - 1; s >= 0; s--)
    for (int e = 0; instance->stores[s].nodes && e < instance->stores[s].keys->count; e++)
      if (gnep_is(GNEP_BOX_NODE, instance->stores[s].nodes[e]))
        w->label_of[gnep_unbox(instance->stores[s].nodes[e])] = (gnep_label){s + 1, e};
  w->first_term = GNEP_NEW(pool, int, nodes + 1);
  w->terms = GNEP_NEW(pool, int, w->game->terms);
  for (int t = 0; t < w->game->terms; t++)
    w->first_term[gnep_game_term(w->game, t).row]++;
  for (int node = 0; node < nodes; node++)
    w->first_term[node + 1] += w->first_term[node];
  for (int t = w->game->terms - 1; t >= 0; t--)
    w->terms[--w->first_term[gnep_game_term(w->game, t).row]] = t;
}

void gnep_emit_conditions(gnep_model *model, gnep_text *text) {
  writer w = {.model = model, .game = model->instance->game, .out = text};
  index_game(&w);
  gnep_text_add(text, "# L is a player's Lagrangian as a minimiser. 'g ⊥ a <= x <= b' means g >= 0 at x = a, "
                      "g <= 0 at x = b,\n"
                      "# and g = 0 in between.\n");
  gnep_view *view = gnep_view_new(model->scratch, w.game, model->system->links);
  for (int p = 0; p < w.game->players && p < MOST_PLAYERS; p++)
    write_player(&w, view, p);
  if (w.game->players > MOST_PLAYERS)
    gnep_text_print(text, "\n... and %d more players\n", w.game->players - MOST_PLAYERS);
  write_equations(&w);
  write_constraints(&w);
  gnep_text_add(text, w.mentioned.count ? "\nwhere\n" : "");
  for (int k = 0; k < w.mentioned.count && k < MOST_LINES; k++) {
    gnep_text_add(text, "  ");
    write_node(&w, w.mentioned.at[k]);
    gnep_text_add(text, " = ");
    write_row(&w, w.mentioned.at[k]);
    gnep_text_add(text, "\n");
  }
  gnep_text_add(text, w.mentioned.count > MOST_LINES ? "  ...\n" : "");
}
