/* Whether equations fix their variables at a point. Each circle is tested with all else frozen, since a long
 * chain of sound ones may amplify an error without limit, as an unstable state does. */
#include "runtime/base/numeric.h"
#include "runtime/states/states.h"

/* A circle is singular if an error of DISTURBANCE of its terms moves a variable by LARGEST_MOVE of its unit;
 * or if making up for what its equations miss would change their slopes by LARGEST_CHANGE, as near a double
 * root. */
static const double DISTURBANCE = 1e-13, LARGEST_MOVE = 1e-2, LARGEST_CHANGE = 0.1;
/* Makes a singular matrix regular, and is too small to hide that it was. */
static const double SHIFT = 1e-14;

typedef struct {
  gnep_part *part;
  gnep_ints conditions; /* by variable of the part: the source's */
} apart;

static int frozen_row(gnep_part *part, int source) {
  int row = gnep_game_add_row(part->game, 0);
  GNEP_PUSH(part->game->pool, part->rows, (gnep_origin){row, source});
  return row;
}

static void add_inner_term(gnep_part *part, const gnep_system *system, int *copy, int t) {
  const int *head = system->links->circles->head;
  gnep_term term = gnep_game_term(system->game, t);
  int leaves[GNEP_MOST_LEAVES];
  for (int k = 0; k < term.pattern->leaves; k++) {
    bool inside = gnep_links_pass(system->links, term.pattern, k) && head[term.leaf[k]] == head[term.row];
    leaves[k] = inside ? copy[term.leaf[k]] : frozen_row(part, term.leaf[k]);
  }
  if (!copy[term.row])
    copy[term.row] = frozen_row(part, term.row);
  gnep_game_add_term(part->game, gnep_game_table(part->game, term.pattern), copy[term.row], leaves,
                     term.constant);
  GNEP_PUSH(part->game->pool, part->terms, (gnep_origin){copy[term.row], t});
}

static apart take_circles_apart(gnep_pool *pool, const gnep_system *system) {
  const gnep_game *source = system->game;
  const gnep_circles *circles = system->links->circles;
  apart all = {.part = gnep_part_new(pool)};
  GNEP_RESERVE(pool, all.conditions, source->conditions.count);
  int *copy = GNEP_NEW(pool, int, gnep_game_nodes(source));
  for (int c = 0; c < source->conditions.count; c++) {
    int j = source->conditions.at[c].variable;
    if (source->conditions.at[c].anticipated) {
      copy[j] = gnep_game_add_unowned(all.part->game, -INFINITY, INFINITY, system->z[j]);
      GNEP_PUSH(pool, all.conditions, c);
    }
  }
  for (int k = 0; k < circles->first_inner[gnep_game_nodes(source)]; k++)
    add_inner_term(all.part, system, copy, circles->inner[k]);
  for (int i = 0; i < all.conditions.count; i++)
    gnep_game_add_condition(all.part->game, copy[source->conditions.at[all.conditions.at[i]].row], i, true);
  gnep_game_finish(all.part->game);
  gnep_part_freeze(all.part, &system->values);
  return all;
}

typedef struct {
  gnep_system *system;
  double *d1, *d2, *disturbance, *unit;
} test;

static double *response(gnep_pool *pool, const test *probe, const double *y) {
  double *move = GNEP_COPY(pool, probe->disturbance, probe->system->size);
  gnep_system_evaluate(probe->system, y);
  gnep_system_linearize(probe->system);
  if (!gnep_system_factor(probe->system, probe->d1, probe->d2) || !gnep_system_solve(probe->system, move))
    gnep_fill(move, INFINITY, probe->system->size);
  return move;
}

/* A factor of about 1, and another each time, so that no symmetry of the equations cancels the test. */
static double uneven(gnep_random *random) {
  return gnep_uniform(random, 1, 2) / 2;
}

/* The equations are measured in the whole game's scaling, since their frozen terms have cancelled here. */
static test new_test(gnep_pool *pool, const gnep_system *whole, const apart *all) {
  int size = all->conditions.count;
  test probe = {gnep_system_new(pool, all->part->game, false), GNEP_NEW(pool, double, size),
                GNEP_NEW(pool, double, size), GNEP_NEW(pool, double, size), GNEP_NEW(pool, double, size)};
  gnep_random random = gnep_random_stream(0, 0);
  for (int i = 0; i < size; i++) {
    int j = whole->game->conditions.at[all->conditions.at[i]].variable;
    probe.unit[i] = whole->unit[j];
    probe.d1[i] = SHIFT * uneven(&random) / whole->unit[j];
    probe.d2[i] = 1 / whole->norm[j];
    probe.disturbance[i] = copysign(DISTURBANCE * uneven(&random), -whole->F[j]);
  }
  return probe;
}

static int largest_entry(const double *values, const double *unit, int size) {
  int largest = 0;
  for (int i = 1; i < size; i++)
    if (fabs(values[i]) / unit[i] > fabs(values[largest]) / unit[largest])
      largest = i;
  return largest;
}

static int find_singular(gnep_pool *pool, const gnep_system *whole) {
  apart all = take_circles_apart(pool, whole);
  test probe = new_test(pool, whole, &all);
  int size = all.conditions.count;
  double *y = GNEP_COPY(pool, all.part->game->start.at, size);
  const double *move = response(pool, &probe, y);
  int worst = largest_entry(move, probe.unit, size);
  if (!(fabs(move[worst]) / probe.unit[worst] < LARGEST_MOVE))
    return all.conditions.at[worst];

  for (int i = 0; i < size; i++)
    probe.disturbance[i] -= probe.d2[i] * whole->F[whole->game->conditions.at[all.conditions.at[i]].variable];
  move = response(pool, &probe, y);
  worst = largest_entry(move, probe.unit, size);
  double length = fabs(move[worst]) / probe.unit[worst];
  gnep_advance(y, y, 1, move, size);
  double *change = response(pool, &probe, y);
  if (!probe.system->defined) /* the point is on the edge of the domain, and nothing more can be learnt */
    return -1;
  gnep_advance(change, change, -1, move, size);
  worst = largest_entry(change, probe.unit, size);
  return fabs(change[worst]) / probe.unit[worst] < LARGEST_CHANGE * length ? -1 : all.conditions.at[worst];
}

int gnep_find_singular(gnep_pool *pool, const gnep_system *system) {
  if (!system->links->circles)
    return -1;
  gnep_pool *scratch = gnep_pool_new(pool);
  int condition = find_singular(scratch, system);
  gnep_pool_free(scratch);
  return condition;
}
