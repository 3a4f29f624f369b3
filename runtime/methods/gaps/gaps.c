#include "runtime/methods/gaps/gaps.h"

#include "runtime/game/derived.h"
#include "runtime/kit/prices.h"
#include "runtime/methods/subproblem.h"

/* A slack below this share of its constraint's terms is rounding error. */
static const double ROUNDING = 1e-13;

/* The game that y(x) solves. Each variable j has two rows whose offsets are -x_j and, for the variational
 * inequality, F_j. */
struct gnep_maximizer {
  gnep_pool *pool;
  gnep_control *control;
  gnep_run *run; /* NULL for gnep_vi_gap */
  gnep_system *source, *system;
  gnep_gap_kind kind;
  gnep_part *part;
  int first_row;      /* of those */
  gnep_ints origin;   /* by constraint: the source's */
  double *at, *slope; /* (x, 0), and F there */
  double *y, *trial;  /* with this game's multipliers: the last solution, and a point to work on */
  double *weight, *source_weight, *term_weight; /* for the gradient */
};
typedef struct gnep_maximizer maximizer;

static void add_constraint(maximizer *game, int body, int origin) {
  gnep_game_add_constraint(game->part->game, body, 0, game->source->game->constraints.at[origin].equality);
  GNEP_PUSH(game->pool, game->origin, origin);
}

/* Each player's cost and constraints, against frozen rivals. */
static void add_players(maximizer *game, int objective, bool with_shared) {
  const gnep_game *source = game->source->game;
  gnep_view *view = gnep_view_new(game->pool, source, game->source->links);
  int *bodies = GNEP_NEW(game->pool, int, source->constraints.count);
  for (int p = 0; p < source->players; p++) {
    gnep_view_player(view, p, with_shared);
    if (game->kind == GNEP_GAP_VI && !view->constraints.count)
      continue;
    int cost = gnep_part_add_view(game->part, view, view->first, bodies);
    if (game->kind == GNEP_GAP_NI)
      gnep_game_add_simple(game->part->game, &gnep_linear, objective, cost, 1);
    for (int c = 0; c < view->constraints.count; c++)
      add_constraint(game, bodies[c], view->constraints.at[c]);
  }
}

static void add_shared(maximizer *game) {
  const gnep_game *source = game->source->game;
  bool *wanted = GNEP_NEW(game->pool, bool, gnep_game_nodes(source));
  for (int k = 0; k < source->constraints.count; k++)
    wanted[source->constraints.at[k].row] |= source->constraints.at[k].player == GNEP_SHARED;
  const int *copy = gnep_game_copy_rows(game->part->game, source, wanted);
  for (int k = 0; k < source->constraints.count; k++)
    if (source->constraints.at[k].player == GNEP_SHARED)
      add_constraint(game, copy[source->constraints.at[k].row], k);
}

static void add_regularization(maximizer *game, int objective, double alpha) {
  gnep_game *to = game->part->game;
  game->first_row = gnep_game_nodes(to);
  for (int j = 0; j < to->variables; j++) {
    int move = gnep_game_add_row(to, 0), slope = gnep_game_add_row(to, 0);
    gnep_game_add_simple(to, &gnep_linear, move, j, 1);
    gnep_game_add_simple(to, &gnep_square, objective, move, alpha / 2);
    if (game->kind == GNEP_GAP_VI)
      gnep_game_add_term(to, gnep_game_table(to, &gnep_product), objective, (int[]){slope, move},
                         (double[]){1});
  }
}

static maximizer *build(gnep_pool *pool, gnep_control *control, gnep_system *source, gnep_gap_kind kind,
                        double alpha, bool joint) {
  maximizer *game = GNEP_NEW(pool, maximizer, 1);
  *game = (maximizer){
      .pool = pool, .control = control, .source = source, .kind = kind, .part = gnep_part_new(pool)};
  gnep_game *to = game->part->game;
  gnep_game_add_player(to);
  for (int j = 0; j < source->variables; j++)
    gnep_game_add_variable(to, source->lower[j], source->upper[j], source->game->start.at[j]);
  int objective = gnep_game_add_row(to, 0);
  to->objective.at[0] = objective;
  add_players(game, objective, !joint);
  if (joint)
    add_shared(game);
  add_regularization(game, objective, alpha);
  gnep_game_finish(to);
  game->system = gnep_system_new(pool, to, false);
  game->at = GNEP_NEW(pool, double, source->size);
  game->slope = GNEP_NEW(pool, double, source->size);
  game->y = GNEP_NEW(pool, double, game->system->size);
  game->trial = GNEP_NEW(pool, double, game->system->size);
  return game;
}

static bool freeze(maximizer *game, const double *x) {
  gnep_game *to = game->part->game;
  gnep_copy(game->at, x, to->variables);
  if (!gnep_system_evaluate(game->source, game->at))
    return false;
  gnep_copy(game->slope, game->source->F, to->variables);
  gnep_part_freeze(game->part, &game->source->values);
  for (int j = 0; j < to->variables; j++) {
    *gnep_game_offset(to, game->first_row + 2 * j) = -x[j];
    *gnep_game_offset(to, game->first_row + 2 * j + 1) = game->slope[j];
  }
  gnep_system_refresh(game->system, to);
  return true;
}

/* From the last solution, else from x; and downhill, if the problem is not convex. */
static bool maximize(maximizer *game, double tolerance, bool warm) {
  enum { FROM_LAST, FROM_X, DOWNHILL, ATTEMPTS };
  gnep_system *system = game->system;
  for (int attempt = warm ? FROM_LAST : FROM_X; attempt < ATTEMPTS; attempt++) {
    gnep_copy(game->trial, game->y, system->size);
    if (attempt != FROM_LAST)
      gnep_copy(game->trial, game->at, system->variables);
    bool solved = attempt == DOWNHILL
                      ? gnep_descend(game->pool, game->control, system, game->trial) == GNEP_END_STATIONARY
                      : gnep_solve_subproblem(game->pool, game->control, system, tolerance, game->trial);
    if (solved) {
      gnep_copy(game->y, game->trial, system->size);
      return true;
    }
  }
  return false;
}

/* V is the fall in the Lagrangian from x to y, less the constraints' part of it at x. Near a solution that
 * fall is lost in the costs' rounding; the trapezoid rule on its gradients is then exact enough to replace
 * it. */
static double value(maximizer *game) {
  gnep_system *system = game->system;
  int objective = system->game->objective.at[0], n = system->variables;
  gnep_copy(game->trial, game->y, system->size);
  gnep_copy(game->trial, game->at, n);
  gnep_system_measure(system, game->y);
  double fall = -system->values.node[objective], trapezoid = 0, size = fabs(fall), slack = 0;
  for (int i = 0; i < system->size; i++) {
    trapezoid += (game->trial[i] - game->y[i]) * system->F[i] / 2;
    fall += i < n ? 0 : game->y[i] * system->F[i];
    size += fabs(game->y[i]) * system->norm[i];
  }
  gnep_system_evaluate(system, game->trial);
  fall += system->values.node[objective];
  for (int i = 0; i < system->size; i++) {
    trapezoid += (game->trial[i] - game->y[i]) * system->F[i] / 2;
    fall -= i < n ? 0 : game->y[i] * system->F[i];
    slack += i < n || fabs(system->F[i]) <= ROUNDING * system->norm[i] ? 0 : game->y[i] * system->F[i];
  }
  return (fabs(trapezoid - fall) <= GNEP_COST_ROUNDING * size ? trapezoid : fall) + slack;
}

double gnep_vi_gap(gnep_pool *pool, gnep_system *system, gnep_control *control) {
  if (!system->defined || system->game->conditions.count)
    return NAN;
  gnep_pool *scratch = gnep_pool_new(pool);
  double *z = GNEP_COPY(scratch, system->z, system->size), gap = NAN;
  long evaluations = system->evaluations;
  maximizer *game = build(scratch, control, system, GNEP_GAP_VI, 1, false);
  for (int c = 0; c < game->origin.count; c++)
    game->y[system->variables + c] = z[gnep_system_multiplier(system, game->origin.at[c], 0)];
  if (freeze(game, z) && maximize(game, GNEP_INNER_TOLERANCE, false))
    gap = value(game);
  gnep_system_measure(system, z);
  system->evaluations = evaluations;
  gnep_pool_free(scratch);
  return gap;
}

double gnep_gap_natural_alpha(gnep_run *run) {
  double logarithms = 0;
  gnep_system_measure(run->system, run->z);
  for (int j = 0; j < run->system->variables; j++)
    logarithms += log(gnep_stiffness(run->system, j)) / run->system->variables;
  return exp(logarithms);
}

gnep_gap gnep_gap_new(gnep_run *run, gnep_gap_kind kind, double alpha) {
  maximizer *game = build(run->pool, run->control, run->system, kind, alpha, true);
  game->run = run;
  game->weight = GNEP_NEW(run->pool, double, gnep_game_nodes(game->part->game));
  game->source_weight = GNEP_NEW(run->pool, double, gnep_game_nodes(run->system->game) + run->system->size);
  game->term_weight = GNEP_NEW(run->pool, double, run->system->game->terms);
  return (gnep_gap){alpha, NAN, gnep_run_vector(run), game};
}

bool gnep_gap_evaluate(gnep_gap *gap, const double *x) {
  maximizer *game = gap->maximizer;
  int n = game->source->variables;
  bool found = freeze(game, x) && maximize(game, gnep_run_inner_tolerance(game->run), !isnan(gap->value));
  gap->value = found ? value(game) : NAN;
  gnep_run_charge(game->run, game->system);
  gnep_copy(gap->z, game->y, n);
  for (int c = 0; c < game->origin.count; c++)
    gnep_set_multipliers(game->source, game->origin.at[c], game->y[n + c], gap->z);
  return isfinite(gap->value);
}

/* The chain rule: passes the weights of rows, and any of single terms, down to their leaves. */
static void sweep_down(const gnep_system *system, double *weight, const double *term_weight) {
  GNEP_EACH_TERM_BACKWARD(system->game, t) {
    gnep_term term = gnep_game_term(system->game, t);
    double total = weight[term.row] + (term_weight ? term_weight[t] : 0);
    for (int k = 0; total != 0 && k < term.pattern->leaves; k++)
      weight[term.leaf[k]] += total * system->values.gradient[term.slot + k];
  }
}

/* By the envelope theorem x acts on the maximum only through what is frozen: first the derivative by each
 * frozen row, then that row's by x. */
static void differentiate_frozen(maximizer *game) {
  const gnep_part *part = game->part;
  gnep_fill(game->weight, 0, gnep_game_nodes(part->game));
  gnep_fill(game->source_weight, 0, gnep_game_nodes(game->source->game));
  gnep_fill(game->term_weight, 0, game->source->game->terms);
  game->weight[part->game->objective.at[0]] = 1;
  gnep_system_evaluate(game->system, game->y);
  sweep_down(game->system, game->weight, NULL);
  for (int r = 0; r < part->rows.count; r++)
    game->source_weight[part->rows.at[r].source] += game->weight[part->rows.at[r].row];
  for (int i = 0; i < part->terms.count; i++)
    game->term_weight[part->terms.at[i].source] -= game->weight[part->terms.at[i].row];
  sweep_down(game->source, game->source_weight, game->term_weight);
}

/* J' (y - x) */
static void differentiate_slopes(maximizer *game) {
  gnep_advance(game->slope, game->y, -1, game->at, game->source->variables);
  gnep_system_linearize(game->source);
  gnep_system_multiply_transposed(game->source, game->slope, game->source_weight);
}

void gnep_gap_add_gradient(gnep_gap *gap, double factor, double *gradient) {
  maximizer *game = gap->maximizer;
  gnep_system_evaluate(game->source, game->at);
  if (game->kind == GNEP_GAP_NI)
    differentiate_frozen(game);
  else
    differentiate_slopes(game);
  for (int j = 0; j < game->source->variables; j++)
    gradient[j] += factor * (gap->alpha * (game->y[j] - game->at[j]) - game->source_weight[j]);
}
