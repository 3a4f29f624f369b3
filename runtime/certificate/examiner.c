/* Setting a player up, and measuring what another choice would gain them. */
#include "runtime/certificate/examiner.h"

#include "runtime/base/numeric.h"
#include "runtime/game/derived.h"

gnep_examiner *gnep_examiner_new(gnep_pool *pool, const gnep_system *system, gnep_control *control) {
  gnep_examiner *examiner = GNEP_NEW(pool, gnep_examiner, 1);
  *examiner = (gnep_examiner){.pool = gnep_pool_new(pool),
                              .system = system,
                              .control = control,
                              .view = gnep_view_new(pool, system->game, system->links)};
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
  for (int r = 0; r < view->rows.count; r++)
    examiner->base[view->count + r] = values->node[view->rows.at[r]];
  for (int i = 0; i < view->terms.count; i++) {
    gnep_own_term *own = &examiner->terms[i];
    double value = values->term[view->terms.at[i]];
    own->index = view->terms.at[i], own->row = gnep_view_local(view, own->term.row), own->leaf = leaf;
    for (int k = 0; k < own->term.pattern->leaves; k++)
      *leaf++ = gnep_view_leaf(view, &own->term, k);
    examiner->base[own->row] = gnep_remainder(examiner->base[own->row], value, fabs(value));
    if (own->row == examiner->objective)
      examiner->present.cost += value, examiner->present.size += fabs(value);
  }
  for (int r = 0; r < view->rows.count; r++)
    if (!isfinite(values->node[view->rows.at[r]]))
      examiner->base[view->count + r] = sum_of_others(examiner, view->rows.at[r]);
  if (examiner->objective >= 0)
    examiner->base[examiner->objective] = 0;
}

static void list_constraints(gnep_examiner *examiner) {
  const gnep_system *system = examiner->system;
  const gnep_view *view = examiner->view;
  examiner->constraints = GNEP_NEW(examiner->pool, gnep_own_constraint, view->constraints.count);
  for (int k = 0; k < view->constraints.count; k++) {
    gnep_constraint constraint = view->game->constraints.at[view->constraints.at[k]];
    int multiplier = gnep_system_multiplier(system, view->constraints.at[k], view->player);
    double body = system->values.node[constraint.row];
    bool binds = fabs(body) <= examiner->control->tolerance * system->norm[multiplier];
    examiner->constraints[k] = (gnep_own_constraint){gnep_view_local(view, constraint.row), multiplier,
                                                     constraint.equality, binds ? body : 0};
    examiner->base[examiner->constraints[k].row] -= examiner->constraints[k].shift;
    if (!binds && (constraint.equality || body > 0))
      examiner->present.cost = INFINITY;
  }
}

void gnep_examine(gnep_examiner *examiner, int player) {
  const gnep_system *system = examiner->system;
  gnep_view *view = examiner->view;
  gnep_pool_clear(examiner->pool);
  gnep_view_player(view, player, true);
  int count = view->count, size = gnep_view_size(view);
  double *numbers = GNEP_NEW(examiner->pool, double, 3 * (size_t)count + 2 * (size_t)size);
  *examiner = (gnep_examiner){.pool = examiner->pool,
                              .system = system,
                              .control = examiner->control,
                              .view = view,
                              .count = count,
                              .size = size,
                              .x = system->z + view->first,
                              .term_count = view->terms.count,
                              .constraint_count = view->constraints.count,
                              .objective = gnep_view_local(view, view->game->objective.at[player]),
                              .lower = numbers,
                              .upper = numbers + count,
                              .best = numbers + 2 * count,
                              .base = numbers + 3 * count,
                              .node = numbers + 3 * count + size};
  for (int j = 0; j < count; j++) {
    examiner->lower[j] = system->lower[view->first + j];
    examiner->upper[j] = system->upper[view->first + j];
    examiner->best[j] = examiner->x[j];
  }
  list_terms(examiner);
  list_constraints(examiner);
}

/* A node moved by a share of its unit that differs from node to node. */
static double shaken(const gnep_system *system, int node, double value, double shake) {
  int unknown = system->unknown_of[node];
  return value + shake * (1 + (double)(gnep_mix((uint64_t)node) % 64) / 64) *
                     (unknown >= 0 ? system->unit[unknown] : fabs(value));
}

/* Computes the local nodes for the choice y, with every input shaken by about that share. Returns the size of
 * the objective's terms, counting those that are defined. */
static double sweep(gnep_examiner *examiner, const double *y, double shake) {
  const gnep_system *system = examiner->system;
  const gnep_view *view = examiner->view;
  double *node = examiner->node, size = 0;
  for (int i = 0; i < examiner->size; i++) {
    node[i] = i < examiner->count ? y[i] : examiner->base[i];
    if (shake != 0)
      node[i] = i < examiner->count ? shaken(system, view->first + i, y[i], shake) : (1 + shake) * node[i];
  }
  for (const gnep_own_term *own = examiner->terms; own < examiner->terms + examiner->term_count; own++) {
    int order[GNEP_MOST_LEAVES];
    double leaves[GNEP_MOST_LEAVES], gradient[GNEP_MOST_LEAVES], value;
    for (int k = 0; k < own->term.pattern->leaves; k++) {
      order[k] = k;
      leaves[k] = own->leaf[k] >= 0 ? node[own->leaf[k]] : system->values.node[own->term.leaf[k]];
      if (shake != 0 && own->leaf[k] < 0)
        leaves[k] = shaken(system, own->term.leaf[k], leaves[k], shake);
    }
    own->term.pattern->first_order(1, order, own->term.constant, leaves, &value, gradient);
    node[own->row] += value;
    size += own->row == examiner->objective && isfinite(value) ? fabs(value) : 0;
  }
  return size;
}

gnep_outcome gnep_examiner_try(gnep_examiner *examiner, const double *y) {
  const gnep_system *system = examiner->system;
  const double *node = examiner->node;
  double size = sweep(examiner, y, 0);
  examiner->points++;

  /* A constraint may be broken by a rounding error, but that is charged at its price. */
  double cost = examiner->objective >= 0 ? node[examiner->objective] : 0;
  for (int k = 0; k < examiner->constraint_count; k++) {
    gnep_own_constraint constraint = examiner->constraints[k];
    double excess = constraint.equality ? fabs(node[constraint.row]) : gnep_max(0, node[constraint.row]);
    cost += excess <= 1e-9 * system->magnitude[constraint.multiplier]
                ? fabs(system->z[constraint.multiplier]) * excess
                : INFINITY;
  }
  return (gnep_outcome){isfinite(cost) ? cost : INFINITY, size};
}

/* The payoff's terms may all vanish at an equilibrium, as in a mixed strategy or a perfect fit. The slopes
 * that the residual allows would then look like large gains, so the slopes' own magnitude is added to the
 * terms. Beside a pole that magnitude is vast, and would hide a real gain, so it may not pass 100 times the
 * terms a little way off. */
double gnep_examiner_relative(gnep_examiner *examiner, const double *y, double gain, double terms) {
  const double *magnitude = examiner->system->magnitude + examiner->view->first,
               tolerance = examiner->control->gain_tolerance;
  double added = 0, nearby = 0;
  for (int j = 0; j < examiner->count; j++)
    added += magnitude[j] * (0.1 * fabs(y[j] - examiner->x[j]) + 1e-6 * fabs(examiner->x[j]));
  if (gain > tolerance * terms && gain <= tolerance * (terms + added)) {
    for (int k = 0; k < 4; k++)
      nearby = gnep_max(nearby, sweep(examiner, k < 2 ? examiner->x : y, k % 2 ? 0.1 : -0.1));
    added = nearby > 0 ? gnep_min(added, 100 * nearby) : added;
  }
  return gain / (terms + added);
}

double gnep_examiner_offer(gnep_examiner *examiner, const double *y) {
  gnep_outcome outcome = gnep_examiner_try(examiner, y);
  if (isinf(examiner->present.cost) &&
      outcome.cost < INFINITY) { /* any feasible choice beats an infeasible one */
    examiner->present = outcome;
    gnep_copy(examiner->best, y, examiner->count);
  }
  double gain = examiner->present.cost - outcome.cost;
  if (!(gain > 0))
    return outcome.cost;
  double relative = gnep_examiner_relative(examiner, y, gain, gnep_max(outcome.size, examiner->present.size));
  bool refutes = relative > examiner->control->gain_tolerance;
  if (refutes == gnep_examiner_refuted(examiner) ? gain > examiner->gain : refutes) {
    examiner->gain = gain, examiner->relative = relative;
    gnep_copy(examiner->best, y, examiner->count);
  }
  return outcome.cost;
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
  for (int k = 0; k < examiner->constraint_count; k++)
    (*z)[examiner->count + k] = examiner->system->z[examiner->constraints[k].multiplier];
  return examiner->own;
}

gnep_end gnep_examiner_descend(gnep_examiner *examiner, const double *y) {
  double *z;
  gnep_system *own = gnep_examiner_own(examiner, &z);
  long before = own->evaluations;
  gnep_copy(z, y, examiner->count);
  gnep_end end = gnep_descend(examiner->pool, examiner->control, own, z);
  examiner->points += own->evaluations - before;
  if (end != GNEP_END_UNBOUNDED || !gnep_examiner_refuted(examiner))
    gnep_examiner_offer(examiner, z);
  return end;
}

double *gnep_examiner_gradients(gnep_examiner *examiner) {
  size_t n = examiner->count;
  double *gradients = GNEP_NEW(examiner->pool, double, examiner->size *n);
  for (size_t j = 0; j < n; j++)
    gradients[j * n + j] = 1;
  for (const gnep_own_term *own = examiner->terms; own < examiner->terms + examiner->term_count; own++)
    for (int k = 0; k < own->term.pattern->leaves; k++)
      if (own->leaf[k] >= 0)
        gnep_advance(gradients + own->row * n, gradients + own->row * n,
                     examiner->system->values.gradient[own->term.slot + k], gradients + own->leaf[k] * n, n);
  return gradients;
}
