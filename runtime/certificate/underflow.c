/* Slopes that are 0 only because they are too small to be numbers: exp(x) has none at -800. */
#include "runtime/certificate/judge.h"

#include "runtime/base/numeric.h"
#include "runtime/system/internals.h"

#include <fenv.h>

/* Below this, products of slopes have lost digits or vanished. */
static const double NEXT_TO_NOTHING = 1e-290;

static bool underflows(const gnep_term *term, const double *node) {
  double value;
  double gradient[GNEP_MOST_LEAVES];
  if (term->pattern == &gnep_linear)
    return false;
  feclearexcept(FE_UNDERFLOW);
  term->pattern->first_order(1, term->leaf, term->constant, node, &value, gradient);
  return fetestexcept(FE_UNDERFLOW);
}

/* By slot: whether its term underflowed, or is computed from a row that did. NULL if none did. */
static bool *find_lost_slots(gnep_pool *pool, const gnep_system *system, bool *lost_node) {
  const gnep_game *game = system->game;
  bool *lost_slot = GNEP_NEW(pool, bool, game->slots);
  bool any = false;
  fexcept_t before;
  fegetexceptflag(&before, FE_UNDERFLOW);
  GNEP_EACH_TERM(game, t) {
    gnep_term term = gnep_game_term(game, t);
    bool lost = underflows(&term, system->values.node);
    for (int k = 0; k < term.pattern->leaves; k++)
      lost |= lost_node[term.leaf[k]] && term.constant[0] != 0;
    for (int k = 0; k < term.pattern->leaves; k++)
      lost_slot[term.slot + k] = lost;
    lost_node[term.row] |= lost && fabs(system->values.node[term.row]) < NEXT_TO_NOTHING;
    any |= lost;
  }
  fesetexceptflag(&before, FE_UNDERFLOW);
  return any ? lost_slot : NULL;
}

static bool is_empty(const gnep_judgement *judgement, int i) {
  return judgement->terms[i] < NEXT_TO_NOTHING && judgement->scale[i] < NEXT_TO_NOTHING &&
         judgement->system->lower[i] < judgement->system->upper[i];
}

bool *gnep_find_lost_slopes(gnep_pool *pool, const gnep_judgement *judgement) {
  gnep_system *system = judgement->system;
  bool any_empty = false;
  for (int j = 0; j < system->variables; j++)
    any_empty |= is_empty(judgement, j);
  if (!any_empty)
    return NULL;
  const bool *lost_slot = find_lost_slots(pool, system, GNEP_NEW(pool, bool, gnep_game_nodes(system->game)));
  if (!lost_slot)
    return NULL;

  bool *lost = GNEP_NEW(pool, bool, system->inner->first_intermediate);
  for (const gnep_edge *edge = system->inner->edges.at; edge < GNEP_PAST(system->inner->edges); edge++)
    if (edge->source < system->size)
      lost[edge->target] |= lost_slot[edge->slot] && system->inner->weight[edge->source] != 0;
    else
      lost[edge->target] |= lost_slot[edge->slot] || lost[edge->source];

  /* A condition that still responds to the unknowns fixes them, whatever else in it has vanished. */
  double *response = GNEP_NEW(pool, double, system->size);
  gnep_random random = gnep_random_stream(0, 0);
  for (int j = 0; j < system->variables; j++)
    response[j] = gnep_uniform(&random, 1, 2);
  gnep_system_multiply(system, response, response);
  for (int i = 0; i < system->size; i++)
    lost[i] = lost[i] && is_empty(judgement, i) && fabs(response[i]) < NEXT_TO_NOTHING;
  return lost;
}
