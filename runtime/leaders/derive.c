/* How the leaders' solution moves with a param: by the implicit function theorem on its piece.
 *
 * A solution in the corner of some pairs lies in several pieces. It is differentiated in the two that take
 * all those pairs one way, and has a derivative if they agree. */
#include "runtime/base/numeric.h"
#include "runtime/game/leaders.h"
#include "runtime/leaders/joint.h"
#include "runtime/leaders/lead.h"

/* In units: how far solving a piece again may move its solution, and how near a corner counts as in it. */
static const double NEAR = 1e-6;
static const double TOLERANCE = 1e-8;

typedef struct {
  gnep_pool *pool;
  gnep_system *written;
  gnep_control control;
  const double *z;
  int param;
  const int *bound_nodes;
  bool *everything; /* by written node */
} request;

static gnep_derivative nothing(const request *asked) {
  int nodes = gnep_game_nodes(asked->written->game);
  gnep_derivative found = {.z = GNEP_NEW(asked->pool, double, asked->written->size),
                           .node = GNEP_NEW(asked->pool, double, nodes),
                           .loose = -1,
                           .kink = -1,
                           .corner = -1,
                           .leaves_kink = -1};
  gnep_fill(found.z, NAN, asked->written->size);
  gnep_fill(found.node, NAN, nodes);
  return found;
}

/* A variable that its piece holds on a bound moves with that bound. */
static int *bounds_in(const request *asked, const gnep_mpec *mpec) {
  const gnep_game *game = mpec->game;
  const gnep_game *source = asked->written->game;
  int *nodes = GNEP_NEW(asked->pool, int, 2 * game->variables);
  for (int k = 0; k < 2 * game->variables; k++) {
    int j = k / 2;
    int written = -1;
    if (j < asked->param) {
      bool is_held = game->lower.at[j] == game->upper.at[j] && source->lower.at[j] < source->upper.at[j];
      written = asked->bound_nodes[is_held ? 2 * j + (game->lower.at[j] == source->upper.at[j]) : k];
    }
    nodes[k] = written < 0 ? -1 : mpec->node[written];
  }
  return nodes;
}

static int place_in(const request *asked, const gnep_mpec *mpec, int i) {
  int m = i - asked->written->variables;
  if (m < 0 || !gnep_binds_leaders(asked->written->game, asked->written->constraint_of[m]))
    return i;
  int k = 0;
  while (mpec->limits.at[k] != asked->written->constraint_of[m])
    k++;
  return mpec->system->variables + k;
}

/* The problem does not have the leaders' own multipliers as variables, so what reports take from them is
 * added here. */
static void add_own_multipliers(const request *asked, const gnep_mpec *mpec, gnep_derivative *found) {
  gnep_system *written = asked->written;
  const gnep_game *game = written->game;
  double *change = GNEP_NEW(asked->pool, double, gnep_game_nodes(game));
  gnep_system_evaluate(written, asked->z);
  gnep_system_read(written);
  for (int r = 0; r < game->readings.count; r++) {
    int i = gnep_system_reading(written, game->readings.at[r]);
    if (i >= 0 && place_in(asked, mpec, i) != i)
      change[game->readings.at[r].row] = found->z[i];
  }
  GNEP_EACH_TERM(game, t) {
    gnep_term term = gnep_game_term(game, t);
    for (int k = 0; k < term.pattern->leaves; k++)
      if (change[term.leaf[k]] != 0)
        change[term.row] += written->values.gradient[term.slot + k] * change[term.leaf[k]];
  }
  for (int node = 0; node < gnep_game_nodes(game); node++)
    found->node[node] += change[node];
}

static gnep_derivative derive_at(const request *asked, const gnep_mpec *mpec, const double *u) {
  const gnep_system *written = asked->written;
  gnep_derivative found = nothing(asked);
  for (int j = 0; j < gnep_game_led(written->game); j++)
    if (!(fabs(u[j] - asked->z[j]) <= NEAR * mpec->system->unit[j]))
      return found;
  gnep_derivative inner = gnep_derive(asked->pool, mpec->system, u, asked->param, bounds_in(asked, mpec));
  found.exists = inner.exists;
  for (int i = written->size - 1; i >= 0; i--) {
    found.z[i] = inner.z[place_in(asked, mpec, i)];
    found.kink = place_in(asked, mpec, i) == inner.kink ? i : found.kink;
    found.loose = inner.exists && isnan(found.z[i]) ? i : found.loose;
  }
  for (const gnep_mpec_pair *pair = mpec->pairs.at; pair < GNEP_PAST(mpec->pairs); pair++)
    if (inner.kink >= 0 && (pair->slack == inner.kink || pair->unknown == inner.kink)) {
      found.kink = pair->term < 0 ? pair->unknown : -1;
      found.leaves_kink = pair->term;
    }
  for (int node = 0; node < gnep_game_nodes(written->game); node++)
    found.node[node] = inner.node[mpec->node[node]];
  add_own_multipliers(asked, mpec, &found);
  return found;
}

/* Moves the pairs that are in a corner at the system's point to their bounds. Returns whether there are any.
 */
static bool take_bounds(const gnep_mpec *mpec, gnep_side *sides) {
  const gnep_system *system = mpec->system;
  bool any = false;
  for (int k = 0; k < mpec->pairs.count; k++) {
    const gnep_mpec_pair *pair = &mpec->pairs.at[k];
    double near = NEAR * system->unit[pair->unknown];
    bool is_low = system->z[pair->unknown] - pair->lower <= near;
    if (sides[k] == GNEP_SIDE_INSIDE && (is_low || pair->upper - system->z[pair->unknown] <= near)) {
      sides[k] = is_low ? GNEP_SIDE_LOWER : GNEP_SIDE_UPPER;
      any = true;
    }
  }
  return any;
}

static gnep_derivative derive_on_piece(request *asked, gnep_mpec *mpec, const gnep_side *sides,
                                       const double *start) {
  double *u = GNEP_COPY(asked->pool, start, mpec->system->size);
  gnep_mpec_confine(mpec, sides, u);
  if (gnep_mpec_minimise(mpec, &asked->control, GNEP_ANY_SOLUTION, u) != GNEP_END_STATIONARY)
    return nothing(asked);
  return derive_at(asked, mpec, u);
}

/* What one piece leaves open is open. */
static gnep_derivative reconcile(const request *asked, const gnep_system *system, gnep_derivative a,
                                 gnep_derivative b) {
  double speed = 0;
  double difference = 0;
  for (int i = 0; i < asked->written->size; i++)
    if (i != asked->param && !isnan(a.z[i] - b.z[i])) {
      speed = gnep_max(speed, fabs(a.z[i]) / system->unit[i]);
      difference = gnep_max(difference, fabs(a.z[i] - b.z[i]) / system->unit[i]);
    }
  if (!a.exists || !b.exists || difference > NEAR * speed)
    return nothing(asked);
  for (int i = asked->written->size - 1; i >= 0; i--) {
    a.z[i] = isnan(b.z[i]) ? NAN : a.z[i];
    a.loose = isnan(a.z[i]) ? i : a.loose;
  }
  for (int node = 0; node < gnep_game_nodes(asked->written->game); node++)
    a.node[node] = isnan(b.node[node]) ? NAN : a.node[node];
  a.kink = a.kink < 0 ? b.kink : a.kink;
  return a;
}

gnep_derivative gnep_derive_leaders(gnep_pool *pool, gnep_system *written, const double *z, int param,
                                    const int *bound_nodes) {
  int nodes = gnep_game_nodes(written->game);
  request asked = {pool,
                   written,
                   {.tolerance = TOLERANCE, .deadline = INFINITY},
                   z,
                   param,
                   bound_nodes,
                   GNEP_NEW(pool, bool, nodes)};
  memset(asked.everything, true, (size_t)nodes);
  double *u;
  if (written->game->leaders > 1) {
    const gnep_mpec *joint = gnep_solve_jointly(pool, written, &asked.control, z, asked.everything, &u);
    return joint ? derive_at(&asked, joint, u) : nothing(&asked);
  }
  gnep_mpec *mpec = gnep_mpec_new(pool, written, 0, asked.everything, false);
  gnep_side *sides = GNEP_NEW(pool, gnep_side, mpec->pairs.count);
  u = GNEP_NEW(pool, double, mpec->system->size);
  gnep_mpec_raise(mpec, z, u);
  gnep_find_piece(mpec, u, sides);
  gnep_side *others = GNEP_COPY(pool, sides, mpec->pairs.count);
  bool has_corner = take_bounds(mpec, others);
  gnep_derivative found = derive_on_piece(&asked, mpec, sides, u);
  if (!has_corner)
    return found;
  gnep_derivative other = derive_on_piece(&asked, mpec, others, u);
  return reconcile(&asked, mpec->system, found, other);
}
