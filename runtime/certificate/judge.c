#include "runtime/certificate/judge.h"

#include "runtime/base/numeric.h"
#include "runtime/system/internals.h"

/* Through a long recursion, absolute values can add up without bound although the values do not. So beyond
 * this many intermediates in a row, errors are passed on but never enlarged, which errs on the strict side.
 */
enum { DEEPEST = 8 };

bool gnep_is_on_bound(double value, double bound) {
  return isfinite(bound) && fabs(value - bound) <= GNEP_TERM_ROUNDING * fabs(bound) + GNEP_HAIR;
}

bool gnep_is_pressed(const gnep_system *system, int i) {
  double bound = system->F[i] > 0 ? system->lower[i] : system->upper[i];
  if (i >= system->variables)
    return system->z[i] == bound;
  return system->lower[i] == system->upper[i] || (system->F[i] != 0 && gnep_is_on_bound(system->z[i], bound));
}

/* A large value may only mean that the origin is far away, so none is taken to be less exact than this times
 * the tolerance. The solver's own points are exact to rounding, whatever their units. */
static const double LARGEST_SIZE = 1e4;

static double size_of(const gnep_system *system, int i) {
  double z = system->z[i];
  double size = gnep_min(fabs(z), gnep_min(fabs(z - system->lower[i]), fabs(z - system->upper[i])));
  return i < system->variables ? gnep_min(size, LARGEST_SIZE) : size;
}

/* The worst case of a sum is an ulp of each partial sum. */
static void add_term(gnep_judgement *judgement, int equation, double term) {
  if (equation < 0 || !isfinite(term))
    return;
  judgement->terms[equation] += fabs(term);
  judgement->rounding[equation] += GNEP_TERM_ROUNDING * fabs(term) + DBL_EPSILON * judgement->terms[equation];
}

/* A slope is measured by its terms. A weight's own terms count in it, since they may have cancelled. */
static void add_slopes(gnep_judgement *judgement) {
  const gnep_system *system = judgement->system;
  for (const gnep_edge *edge = system->inner->edges.at; edge < GNEP_PAST(system->inner->edges); edge++) {
    double slope = fabs(system->values.gradient[edge->slot]);
    add_term(judgement, edge->target, slope * system->inner->weight[edge->source]);
    if (edge->source >= system->size && isfinite(slope))
      judgement->rounding[edge->target] += GNEP_TERM_ROUNDING * slope * judgement->terms[edge->source];
  }
  gnep_copy(judgement->scale, judgement->terms, system->inner->first_intermediate);
}

static int equation_of(const gnep_system *system, int row) {
  return system->inner->unknown_of[row] >= 0 ? system->inner->unknown_of[row]
                                             : gnep_system_paired_with(system, row);
}

/* A row's terms say how it rounds, but give it no scale: they change with the variables' origin. */
static void add_rows(gnep_judgement *judgement) {
  const gnep_system *system = judgement->system;
  const gnep_game *game = system->game;
  for (int row = game->variables; row < gnep_game_nodes(game); row++)
    if (*gnep_game_offset(game, row) != 0)
      add_term(judgement, equation_of(system, row), *gnep_game_offset(game, row));
  for (const gnep_terms *table = game->tables.at; table < GNEP_PAST(game->tables); table++)
    for (int i = 0; i < table->row.count; i++)
      add_term(judgement, equation_of(system, table->row.at[i]), system->values.term[table->first_term + i]);
}

/* Adds what each equation's inputs contribute, and leaves in `least` the smallest contribution but 0. */
static void add_inputs(gnep_pool *scratch, gnep_judgement *judgement, double *least) {
  const gnep_system *system = judgement->system;
  const gnep_entries *entries = &system->inner->entries;
  unsigned char *depth = GNEP_NEW(scratch, unsigned char, system->inner->unknowns);
  double *scale = judgement->scale;
  double *rounding = judgement->rounding;
  for (int e = 0; e < entries->row.count; e++) {
    int row = entries->row.at[e];
    int column = entries->column.at[e];
    double slope = fabs(entries->value[e]);
    bool is_input = column < system->size;
    double part = slope * (is_input ? judgement->size[column] : least[column]);
    if (part > 0)
      least[row] = gnep_min(least[row], part);
    if (is_input) {
      scale[row] += part;
      rounding[row] += slope * GNEP_TERM_ROUNDING * fabs(system->z[column]);
    } else if (depth[column] == DEEPEST && row >= system->size) {
      scale[row] = gnep_max(scale[row], gnep_min(slope, 1) * scale[column]);
      rounding[row] = gnep_max(rounding[row], gnep_min(slope, 1) * rounding[column]);
      depth[row] = DEEPEST;
    } else {
      scale[row] += slope * scale[column];
      rounding[row] += slope * rounding[column];
      if (row >= system->size && depth[row] <= depth[column])
        depth[row] = depth[column] + 1;
    }
  }
}

/* The row that F_i is, or -1 if it is a slope. */
static int row_of(const gnep_system *system, int i) {
  const gnep_game *game = system->game;
  if (i < system->variables)
    return game->owner.at[i] == GNEP_NOBODY ? game->conditions.at[system->links->condition_of[i]].row : -1;
  if (i < system->variables + system->multipliers)
    return game->constraints.at[system->constraint_of[i - system->variables]].row;
  return -1;
}

/* What is slight for a constraint's large parts may be all of a small one. So no part of it, and not its
 * constant, may be off by more than the root of the tolerance. */
static void heed_small_parts(gnep_judgement *judgement, const double *least) {
  const gnep_system *system = judgement->system;
  double leeway = 1 / sqrt(judgement->tolerance);
  for (int i = gnep_game_owned(system->game); i < system->size; i++) {
    int row = row_of(system, i);
    if (row < 0)
      continue;
    double constant = fabs(*gnep_game_offset(system->game, row));
    double part = constant > 0 ? gnep_min(constant, least[i]) : least[i];
    judgement->scale[i] = gnep_min(judgement->scale[i], leeway * part);
  }
}

/* A variable within a hair of 0 stands for 0, so what it adds to a constraint is in doubt. */
static void add_hairs(gnep_pool *scratch, gnep_judgement *judgement) {
  gnep_system *system = judgement->system;
  double *hair = NULL;
  for (int j = 0; j < system->variables; j++)
    if (system->z[j] != 0 && fabs(system->z[j]) <= GNEP_HAIR) {
      hair = hair ? hair : GNEP_NEW(scratch, double, system->size);
      hair[j] = system->z[j];
    }
  if (!hair)
    return;
  gnep_system_multiply(system, hair, hair);
  for (int i = system->variables; i < system->variables + system->multipliers; i++)
    judgement->rounding[i] += gnep_min(2 * fabs(hair[i]), GNEP_HAIR);
}

static double share(double excess, double scale) {
  return excess <= 0 ? 0 : gnep_min(excess / scale, 1);
}

double gnep_judged_error(const gnep_judgement *judgement, int i) {
  const gnep_system *system = judgement->system;
  bool is_variable = i < system->variables;
  double z = system->z[i];
  double inside = is_variable ? gnep_clip(z, system->game->lower.at[i], system->game->upper.at[i])
                              : gnep_max(z, system->lower[i]);
  if (z != inside && !(is_variable && gnep_is_on_bound(z, inside)))
    return 1;
  if (gnep_is_pressed(system, i))
    return 0;
  if ((judgement->lost && judgement->lost[i]) || (judgement->illusory && judgement->illusory[i]))
    return 1;
  return share(fabs(system->F[i]) - judgement->rounding[i], judgement->scale[i]);
}

gnep_judgement *gnep_measure_conditions(gnep_pool *pool, gnep_system *system, const double *z,
                                        double tolerance) {
  gnep_judgement *judgement = GNEP_NEW(pool, gnep_judgement, 1);
  *judgement = (gnep_judgement){.system = system,
                                .tolerance = tolerance,
                                .size = GNEP_NEW(pool, double, system->size),
                                .terms = GNEP_NEW(pool, double, system->inner->unknowns),
                                .scale = GNEP_NEW(pool, double, system->inner->unknowns),
                                .rounding = GNEP_NEW(pool, double, system->inner->unknowns),
                                .error = INFINITY};
  if (isinf(gnep_system_measure(system, z)))
    return judgement;
  gnep_pool *scratch = gnep_pool_new(pool);
  double *least = GNEP_NEW(scratch, double, system->inner->unknowns);
  gnep_fill(least, INFINITY, system->inner->unknowns);
  for (int i = 0; i < system->size; i++)
    judgement->size[i] = size_of(system, i);
  gnep_system_assemble(system);
  add_slopes(judgement);
  add_rows(judgement);
  add_inputs(scratch, judgement, least);
  heed_small_parts(judgement, least);
  add_hairs(scratch, judgement);
  gnep_pool_free(scratch);

  judgement->lost = gnep_find_lost_slopes(pool, judgement);
  judgement->error = 0;
  for (int i = 0; i < system->size; i++) {
    if (!isfinite(judgement->scale[i] + judgement->rounding[i]))
      judgement->scale[i] = judgement->rounding[i] = 0;
    judgement->rounding[i] += DBL_MIN;
    judgement->error = gnep_max(judgement->error, gnep_judged_error(judgement, i));
  }
  return judgement;
}

bool gnep_hides_a_constant(const gnep_judgement *judgement) {
  const gnep_system *system = judgement->system;
  for (int i = system->variables; i < system->variables + system->multipliers; i++) {
    double constant = fabs(*gnep_game_offset(system->game, row_of(system, i)));
    if (constant > 0 && constant * sqrt(judgement->tolerance) < judgement->rounding[i] &&
        system->F[i] <= judgement->rounding[i])
      return true;
  }
  return false;
}
