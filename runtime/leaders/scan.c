/* Solves the followers at choices all over a leader's range. That sees across plateaus and jumps, which no
 * derivative does. Each choice that no neighbour in its piece betters is worth a walk. */
#include "runtime/leaders/leader.h"

#include <stdlib.h>

/* In problems' sizes. */
static const double POINT_BUDGET = 4e5, WALK_BUDGET = 1e5;
/* In work. */
static const double VARYING_BUDGET = 1e7;
enum { IDLE_PER_VARIABLE = 12 }; /* changes of it that may go without a gain */
enum { LEAST_POINTS = 8, POINTS_PER_VARIABLE = 120, MOST_POINTS = 480, MOST_WALKS = 12 };
enum { COST_OF_CERTIFYING = 3 }; /* a reply that is certified counts as so many */

typedef struct {
  gnep_prospect prospect;
  uint64_t piece; /* a hash of the bounds that the reply is on */
  int number;
} sample;

/* Where the range has no end, half of the choices are about as large as the best one. The others take any
 * magnitude, in step with each other. */
static double spread(const gnep_leader *leader, int j, double share, double magnitude, bool near) {
  const double margin = 0.05; /* of the shares, at each end, which lands on the bound */
  const gnep_game *game = leader->written->game;
  double lower = game->lower.at[j];
  double upper = game->upper.at[j];
  double base = gnep_clip(0, lower, upper);
  double present = fabs(leader->best.z[j] - base);
  double reach = near && present > 0 ? 3 * present : magnitude;
  if (near || isinf(upper - lower)) {
    lower = gnep_max(lower, base - reach);
    upper = gnep_min(upper, base + reach);
  }
  return gnep_clip(lower + (share * (1 + 2 * margin) - margin) * (upper - lower), lower, upper);
}

/* The steps of a sequence that fills a box of any dimension evenly are the powers of a generalised golden
 * ratio. */
static double golden_ratio(int dimension) {
  double ratio = 2;
  for (int step = 0; step < 30; step++)
    ratio = pow(1 + ratio, 1.0 / (dimension + 1));
  return ratio;
}

void gnep_draw_choice(gnep_leader *leader, int number, double *z) {
  enum { MOST_EVEN = 4 }; /* variables, beyond which chance fills the box as well */
  double magnitude = pow(10, gnep_uniform(&leader->random, -1, 4));
  double ratio = golden_ratio(leader->count);
  int turn = number / 3 * 2 + number % 3;
  bool near = number % 3 == 2;
  bool has_bounds = true;
  for (int j = leader->first; j < leader->first + leader->count; j++)
    has_bounds &= isfinite(leader->written->upper[j] - leader->written->lower[j]);
  near |= !has_bounds && number % 3 == 1;
  for (int k = 0; k < leader->count; k++) {
    double share = leader->count <= MOST_EVEN ? fmod(0.5 + (near ? number : turn) * pow(ratio, -k - 1), 1)
                                              : gnep_uniform(&leader->random, 0, 1);
    z[leader->first + k] = spread(leader, leader->first + k, share, magnitude, near);
  }
}

/* The followers may have several replies, so some solves start afar. */
static void draw_start(gnep_leader *leader, int number, const double *last, double *z) {
  int led = leader->followers->led;
  gnep_copy(z, number % 2 ? last : leader->best.z, leader->length);
  if (number % 4 == 3) {
    gnep_random_start(leader->written, leader->control->seed, number, z);
    gnep_copy(z, leader->best.z, led);
  }
  gnep_draw_choice(leader, number, z);
}

static uint64_t piece_of(const gnep_leader *leader, const double *z) {
  const gnep_system *written = leader->written;
  uint64_t hash = 0;
  for (int i = leader->followers->led; i < written->size; i++)
    hash = gnep_mix(hash + 1 + (z[i] <= written->lower[i]) + 2ULL * (z[i] >= written->upper[i]));
  return hash;
}

static int by_merit(const void *left, const void *right) {
  const sample *a = left;
  const sample *b = right;
  if (a->prospect.breach != b->prospect.breach)
    return a->prospect.breach < b->prospect.breach ? -1 : 1;
  if (a->prospect.cost != b->prospect.cost)
    return a->prospect.cost < b->prospect.cost ? -1 : 1;
  return a->number - b->number;
}

static double distance(const gnep_leader *leader, const sample *a, const sample *b) {
  double sum = 0;
  for (int j = leader->first; j < leader->first + leader->count; j++) {
    double x = a->prospect.z[j];
    double y = b->prospect.z[j];
    double range = leader->written->upper[j] - leader->written->lower[j];
    double gap = x == y ? 0 : (x - y) / (isfinite(range) ? range : fabs(x) + fabs(y));
    sum += gap * gap;
  }
  return sum;
}

/* Whether several worse samples lie nearer to it than any better one of its piece. They are in order. */
static bool is_local_best(const gnep_leader *leader, const sample *samples, int count, int which) {
  const sample *own = &samples[which];
  double nearest = INFINITY;
  for (int s = 0; s < which; s++)
    if (samples[s].piece == own->piece)
      nearest = gnep_min(nearest, distance(leader, own, &samples[s]));
  int needed = 2 * leader->count + 2;
  for (int s = which + 1; s < count && needed > 0; s++)
    needed -= samples[s].prospect.cost != own->prospect.cost && distance(leader, own, &samples[s]) < nearest;
  return isinf(nearest) || needed <= 0;
}

void gnep_scan_choices(gnep_leader *leader) {
  gnep_pool *pool = gnep_pool_new(leader->pool);
  int most = (int)gnep_min(MOST_POINTS, POINTS_PER_VARIABLE * (leader->count + 0.1));
  int points = gnep_leader_afford(leader, POINT_BUDGET, LEAST_POINTS, most);
  sample *samples = GNEP_NEW(pool, sample, points);
  const double *last = leader->best.z;
  int count = 0;
  for (int number = 0, spent = 0; spent < points && !gnep_leader_is_done(leader); number++) {
    double *z = GNEP_NEW(pool, double, leader->length);
    draw_start(leader, number, last, z);
    gnep_prospect prospect = gnep_try_choice(leader, z);
    spent += leader->followers->wary ? COST_OF_CERTIFYING : 1;
    if (isinf(prospect.cost))
      continue;
    samples[count++] = (sample){prospect, piece_of(leader, z), number};
    last = z;
  }
  qsort(samples, (size_t)count, sizeof *samples, by_merit);
  int walks = gnep_leader_afford(leader, WALK_BUDGET, 0, MOST_WALKS);
  for (int s = 0; s < count && !gnep_leader_is_done(leader); s++) {
    const gnep_prospect *prospect = &samples[s].prospect;
    bool is_best =
        gnep_beats(prospect, &leader->best, leader->control->tolerance) || (s == 0 && !leader->best.settled);
    if (!is_best && (walks <= 0 || !is_local_best(leader, samples, count, s)))
      continue;
    walks--;
    gnep_offer_prospect(leader, *prospect);
    if (walks >= -MOST_WALKS)
      gnep_walk_from(leader, prospect->z, gnep_is_open(prospect) ? GNEP_LOWER_SOLUTION : GNEP_BY_DESCENT);
  }
  gnep_pool_free(pool);
}

/* Markets or periods that have little to do with each other multiply the local optima, far beyond what a scan
 * of all variables at once can cover. */
void gnep_vary_singly(gnep_leader *leader) {
  gnep_pool *pool = gnep_pool_new(leader->pool);
  double *z = GNEP_NEW(pool, double, leader->length);
  double *phase = GNEP_NEW(pool, double, leader->count);
  double limit = gnep_leader_allow(leader, VARYING_BUDGET);
  double step = 1 / golden_ratio(1);
  for (int turn = 0, idle = 0; leader->count > 1 && idle < IDLE_PER_VARIABLE * leader->count;
       turn++, idle++) {
    if (leader->work > limit || !gnep_is_open(&leader->best) || gnep_leader_is_done(leader))
      break;
    int k = turn % leader->count;
    int j = leader->first + k;
    phase[k] = turn == k ? gnep_uniform(&leader->random, 0, 1) : fmod(phase[k] + step, 1);
    gnep_copy(z, leader->best.z, leader->length);
    double magnitude = pow(10, gnep_uniform(&leader->random, -1, 4));
    z[j] = spread(leader, j, phase[k], magnitude, turn / leader->count % 2);
    gnep_prospect before = leader->best;
    gnep_prospect varied = gnep_try_choice(leader, z);
    bool gains = gnep_beats(&varied, &before, leader->control->tolerance);
    if (gains || (varied.cost < INFINITY && piece_of(leader, z) != piece_of(leader, leader->best.z)))
      gnep_walk_from(leader, z, gnep_is_open(&varied) ? GNEP_LOWER_SOLUTION : GNEP_BY_DESCENT);
    gnep_offer_prospect(leader, varied);
    if (gnep_beats(&leader->best, &before, leader->control->tolerance))
      idle = 0;
  }
  gnep_pool_free(pool);
}
