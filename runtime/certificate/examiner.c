/* Setting a player up, and valuing another choice of theirs. */
#include "runtime/certificate/examiner.h"

#include "runtime/game/derived.h"
#include "runtime/kinks/lift.h"

/* A descent meets constraints to about this share of what it changed in them. */
static const double DESCENT_ACCURACY = 1e-9;

gnep_examiner *gnep_examiner_new(gnep_pool *pool, const gnep_judgement *judgement, gnep_control *control) {
  const gnep_system *system = judgement->system;
  gnep_examiner *examiner = GNEP_NEW(pool, gnep_examiner, 1);
  *examiner = (gnep_examiner){.pool = gnep_pool_new(pool),
                              .control = control,
                              .whole = judgement,
                              .whole_view = gnep_view_new(pool, system->game, system->links)};
  return examiner;
}

/* What a row's other terms come to, where it is undefined in a branch that is not taken. */
static double sum_of_others(const gnep_examiner *examiner, int row) {
  const gnep_view *view = examiner->view;
  bool *own = GNEP_NEW(examiner->pool, bool, view->game->terms);
  double sum = *gnep_game_offset(view->game, row);
  for (int i = 0; i < view->terms.count; i++)
    own[view->terms.at[i]] = true;
  for (int t = 0; t < view->game->terms; t++)
    sum += !own[t] && gnep_game_term(view->game, t).row == row ? examiner->system->values.term[t] : 0;
  return sum;
}

static void list_terms(gnep_examiner *examiner) {
  const gnep_view *view = examiner->view;
  const gnep_values *values = &examiner->system->values;
  int slots = 0;
  examiner->terms = GNEP_NEW(examiner->pool, gnep_own_term, view->terms.count);
  for (int i = 0; i < view->terms.count; i++) {
    examiner->terms[i].term = gnep_game_term(view->game, view->terms.at[i]);
    slots += examiner->terms[i].term.pattern->leaves;
  }
  int *leaf = GNEP_NEW(examiner->pool, int, slots);
  double *slope = GNEP_NEW(examiner->pool, double, slots);
  for (int r = 0; r < view->rows.count; r++)
    examiner->base[view->count + r] = values->node[view->rows.at[r]];
  for (int i = 0; i < view->terms.count; i++) {
    gnep_own_term *own = &examiner->terms[i];
    own->index = view->terms.at[i];
    own->row = gnep_view_local(view, own->term.row);
    own->present = values->term[own->index];
    if (gnep_bending_of(examiner, own) > examiner->bending)
      examiner->bending = gnep_bending_of(examiner, own);
    own->leaf = leaf;
    own->slope = slope;
    for (int k = 0; k < own->term.pattern->leaves; k++) {
      *leaf++ = gnep_view_leaf(view, &own->term, k);
      *slope++ = values->gradient[own->term.slot + k];
    }
    examiner->base[own->row] = gnep_remainder(examiner->base[own->row], own->present, fabs(own->present));
  }
  for (int r = 0; r < view->rows.count; r++)
    if (!isfinite(values->node[view->rows.at[r]]))
      examiner->base[view->count + r] = sum_of_others(examiner, view->rows.at[r]);
}

static bool passes_on(const gnep_own_term *own) {
  return own->term.pattern == &gnep_linear;
}

/* What merely adds to the cost is left out of it, also inside a let, so that it costs no digits. */
static void drop_constants(gnep_examiner *examiner) {
  bool *matters = GNEP_NEW(examiner->pool, bool, examiner->size);
  for (int k = 0; k < examiner->constraint_count; k++)
    matters[examiner->constraints[k].row] = true;
  for (int i = examiner->term_count - 1; i >= 0; i--) {
    const gnep_own_term *own = &examiner->terms[i];
    for (int k = 0; k < own->term.pattern->leaves; k++)
      if (own->leaf[k] >= 0)
        matters[own->leaf[k]] |= matters[own->row] || !passes_on(own);
  }
  for (int i = examiner->count; i < examiner->size; i++)
    if (!matters[i])
      examiner->base[i] = 0;
  gnep_copy(examiner->node, examiner->base, examiner->size);
  gnep_copy(examiner->node, examiner->x, examiner->count);
  for (gnep_own_term *own = examiner->terms; own < examiner->terms + examiner->term_count; own++) {
    if (passes_on(own) && own->term.constant[0] != 0)
      own->present = own->term.constant[0] * examiner->node[own->leaf[0]];
    examiner->node[own->row] += own->present;
    if (own->row == examiner->objective)
      examiner->magnitude += fabs(own->present);
  }
  if (examiner->objective >= 0)
    examiner->cost += examiner->node[examiner->objective];
}

static void list_constraints(gnep_examiner *examiner) {
  const gnep_system *system = examiner->system;
  const gnep_view *view = examiner->view;
  examiner->constraints = GNEP_NEW(examiner->pool, gnep_own_constraint, view->constraints.count);
  for (int k = 0; k < view->constraints.count; k++) {
    gnep_constraint constraint = view->game->constraints.at[view->constraints.at[k]];
    int multiplier = gnep_system_multiplier(system, view->constraints.at[k], view->player);
    double body = system->values.node[constraint.row];
    bool binds = fabs(body) <= gnep_allowance(examiner->judgement, multiplier);
    examiner->constraints[k] = (gnep_own_constraint){gnep_view_local(view, constraint.row), multiplier,
                                                     constraint.equality, binds ? body : 0};
    examiner->base[examiner->constraints[k].row] -= examiner->constraints[k].shift;
    if (!binds && (constraint.equality || body > 0))
      examiner->cost = INFINITY;
  }
}

void gnep_examine(gnep_examiner *examiner, int player) {
  const gnep_judgement *judgement = examiner->whole;
  gnep_view *view = examiner->whole_view;
  gnep_pool_clear(examiner->pool);
  gnep_view_player(view, player, true);
  examiner->follower = NULL;
  if (view->conditions.count) {
    judgement = gnep_examiner_unfold(examiner, view);
    view = gnep_view_new(examiner->pool, judgement->system->game, judgement->system->links);
    gnep_view_player(view, 0, true);
  }
  const gnep_system *system = judgement->system;
  int count = view->count;
  int size = gnep_view_size(view);
  double *numbers = GNEP_NEW(examiner->pool, double, 3 * ((size_t)count + size));
  *examiner = (gnep_examiner){.pool = examiner->pool,
                              .whole = examiner->whole,
                              .whole_view = examiner->whole_view,
                              .player = player,
                              .choices = examiner->whole_view->count,
                              .follower = examiner->follower,
                              .judgement = judgement,
                              .system = system,
                              .control = examiner->control,
                              .view = view,
                              .count = count,
                              .size = size,
                              .x = system->z + view->first,
                              .term_count = view->terms.count,
                              .constraint_count = view->constraints.count,
                              .objective = gnep_view_local(view, view->game->objective.at[view->player]),
                              .lower = numbers,
                              .upper = numbers + count,
                              .best = numbers + 2 * count,
                              .base = numbers + 3 * count,
                              .node = numbers + 3 * count + size,
                              .moved = numbers + 3 * count + 2 * size};
  for (int j = 0; j < count; j++) {
    examiner->lower[j] = system->lower[view->first + j];
    examiner->upper[j] = system->upper[view->first + j];
    examiner->best[j] = examiner->x[j];
  }
  list_terms(examiner);
  list_constraints(examiner);
  drop_constants(examiner);
}

void gnep_examiner_sweep(gnep_examiner *examiner, const double *y) {
  const double *frozen = examiner->system->values.node;
  double *node = examiner->node;
  double *moved = examiner->moved;
  for (int i = 0; i < examiner->size; i++) {
    node[i] = i < examiner->count ? y[i] : examiner->base[i];
    moved[i] = i < examiner->count ? fabs(y[i] - examiner->x[i]) : 0;
  }
  for (const gnep_own_term *own = examiner->terms; own < examiner->terms + examiner->term_count; own++) {
    int order[GNEP_MOST_LEAVES];
    double leaves[GNEP_MOST_LEAVES];
    double value;
    for (int k = 0; k < own->term.pattern->leaves; k++) {
      order[k] = k;
      leaves[k] = own->leaf[k] >= 0 ? node[own->leaf[k]] : frozen[own->term.leaf[k]];
    }
    own->term.pattern->first_order(1, order, own->term.constant, leaves, &value, own->slope);
    node[own->row] += value;
    double change = passes_on(own) ? own->slope[0] * moved[own->leaf[0]] : value - own->present;
    if (isfinite(value))
      moved[own->row] += fabs(isfinite(change) ? change : value);
  }
}

double gnep_examiner_breach(const gnep_examiner *examiner, int k) {
  gnep_own_constraint constraint = examiner->constraints[k];
  double body = examiner->node[constraint.row];
  if (examiner->follower && k >= examiner->whole_view->constraints.count) /* solved again, or else NaN */
    return isnan(body) ? body : 0;
  double slight = DESCENT_ACCURACY * examiner->moved[constraint.row] +
                  examiner->judgement->rounding[constraint.multiplier];
  return body <= slight && (body >= -slight || !constraint.equality) ? 0 : body;
}

double gnep_examiner_try(gnep_examiner *examiner, const double *y) {
  gnep_examiner_sweep(examiner, gnep_examiner_complete(examiner, y));
  examiner->points++;
  double cost = examiner->objective >= 0 ? examiner->node[examiner->objective] : 0;
  for (int k = 0; k < examiner->constraint_count; k++) {
    gnep_own_constraint constraint = examiner->constraints[k];
    if (gnep_examiner_breach(examiner, k) != 0)
      return INFINITY;
    double body = examiner->node[constraint.row];
    if (constraint.equality || body > 0) /* a slight breach is charged at its price */
      cost += fabs(examiner->system->z[constraint.multiplier] * body);
  }
  return isfinite(cost) ? cost : INFINITY;
}

void gnep_examiner_pull_back(const gnep_examiner *examiner, double *weight) {
  for (int i = examiner->term_count - 1; i >= 0; i--) {
    const gnep_own_term *own = &examiner->terms[i];
    for (int k = 0; weight[own->row] != 0 && k < own->term.pattern->leaves; k++)
      if (own->leaf[k] >= 0)
        weight[own->leaf[k]] += weight[own->row] * own->slope[k];
  }
}

double *gnep_examiner_gradients(gnep_examiner *examiner) {
  size_t n = examiner->count;
  double *gradients = GNEP_NEW(examiner->pool, double, (examiner->size * n));
  for (size_t j = 0; j < n; j++)
    gradients[j * n + j] = 1;
  for (const gnep_own_term *own = examiner->terms; own < examiner->terms + examiner->term_count; own++)
    for (int k = 0; k < own->term.pattern->leaves; k++)
      if (own->leaf[k] >= 0)
        gnep_advance(gradients + own->row * n, gradients + own->row * n,
                     examiner->system->values.gradient[own->term.slot + k], gradients + own->leaf[k] * n, n);
  return gradients;
}

gnep_system *gnep_examiner_own(gnep_examiner *examiner, double **z) {
  if (!examiner->own) {
    gnep_part *part = gnep_part_of_player(examiner->pool, examiner->view);
    gnep_part_freeze(part, &examiner->system->values);
    for (int k = 0; k < examiner->constraint_count; k++)
      *gnep_game_offset(part->game, part->game->constraints.at[k].row) -= examiner->constraints[k].shift;
    examiner->own = gnep_system_new(examiner->pool, part->game, false);
  }
  *z = GNEP_NEW(examiner->pool, double, examiner->own->size);
  gnep_copy(*z, examiner->x, examiner->count);
  for (int k = 0; k < examiner->constraint_count && !gnep_has_vast_multipliers(examiner); k++)
    (*z)[examiner->count + k] = examiner->system->z[examiner->constraints[k].multiplier];
  return examiner->own;
}

/* A descent cannot start on a bound where a slope is infinite, and barely moves from a hair beside it. */
static void step_inside(const gnep_examiner *examiner, double *z) {
  const double share = 1e-3; /* of a span */
  for (int j = 0; j < examiner->choices; j++) {
    double margin = share * gnep_examiner_span(examiner, j);
    z[j] = gnep_clip(z[j], examiner->lower[j] + margin, examiner->upper[j] - margin);
  }
}

gnep_end gnep_examiner_descend(gnep_examiner *examiner, double *y) {
  double *z;
  gnep_system *own = gnep_examiner_own(examiner, &z);
  long before = own->evaluations;
  gnep_copy(z, gnep_examiner_complete(examiner, y), examiner->count);
  if (!gnep_system_evaluate(own, z))
    step_inside(examiner, z);
  gnep_end end = gnep_descend(examiner->pool, examiner->control, own, z);
  examiner->points += own->evaluations - before;
  if (end != GNEP_END_UNBOUNDED && gnep_has_kinks(own->game))
    gnep_descend_along_kinks(examiner, z);
  gnep_copy(y, z, examiner->count);
  if (end != GNEP_END_UNBOUNDED || !gnep_examiner_refuted(examiner))
    gnep_offer_mended(examiner, z, -1);
  return end;
}
