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
/* Of the way between two choices whose replies differ in kind. */
enum { BISECTIONS = 8, MOST_EDGES = 24, MOST_PROBES = 8 };

typedef struct {
  gnep_prospect prospect;
  uint64_t piece; /* a hash of the bounds that the reply is on, and of the jumps that it has taken; 0 without
                     one */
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
  uint64_t hash = 1;
  for (int i = leader->followers->led; i < written->size; i++)
    hash = gnep_mix(hash + 1 + (z[i] <= written->lower[i]) + 2ULL * (z[i] >= written->upper[i]));
  gnep_doubles trace = {0};
  double weights[GNEP_MOST_LEAVES];
  gnep_pool *scratch = gnep_pool_new(leader->pool);
  gnep_system_evaluate(leader->written, z);
  for (int t = 0; leader->followers->jumps && t < written->game->terms; t++) {
    gnep_term term = gnep_game_term(written->game, t);
    if (term.pattern->kinks)
      gnep_find_branches(scratch, &trace, &term, written->values.node, weights);
    for (int k = 0; term.pattern->kinks && k < term.pattern->kinks->count; k++)
      hash = gnep_mix(hash + 1 + (gnep_is_comparison(gnep_kink_op(term.pattern, k)) && weights[k] > 0));
  }
  gnep_pool_free(scratch);
  return hash;
}

static int by_merit(const void *left, const void *right) {
  const sample *a = left;
  const sample *b = right;
  if (!a->piece != !b->piece)
    return a->piece ? -1 : 1;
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

typedef GNEP_VECTOR(sample) sample_list;

static sample add_sample(gnep_leader *leader, gnep_pool *pool, sample_list *samples, double *z) {
  gnep_prospect prospect = gnep_try_choice(leader, z);
  sample made = {prospect, isinf(prospect.cost) ? 0 : piece_of(leader, z), samples->count};
  GNEP_PUSH(pool, *samples, made);
  return made;
}

/* Closes in on where one kind of reply gives way to another, and on any third kind between them. */
static void bisect(gnep_leader *leader, gnep_pool *pool, sample_list *samples, sample a, sample b,
                   int depth) {
  if (!depth || a.piece == b.piece || gnep_halted(leader->control))
    return;
  double *z = GNEP_COPY(pool, a.prospect.z, leader->length);
  for (int j = leader->first; j < leader->first + leader->count; j++)
    z[j] = (z[j] + b.prospect.z[j]) / 2;
  sample middle = add_sample(leader, pool, samples, z);
  bisect(leader, pool, samples, a, middle, depth - 1);
  bisect(leader, pool, samples, middle, b, depth - 1);
}

/* A follower who jumps makes the leader's payoff jump, and its best values then lie right at such an edge, in
 * a stretch of any narrowness. This looks between each of the best samples and the nearest of another kind.
 */
static void find_edges(gnep_leader *leader, gnep_pool *pool, sample_list *samples) {
  int count = samples->count;
  for (int s = 0, edges = 0; s < count && edges < MOST_EDGES; s++) {
    int needed = leader->count > 1 ? 3 : 2;
    for (double beyond = 0; needed > 0; needed--) {
      int nearest = -1;
      double least = INFINITY;
      for (int other = 0; other < count; other++) {
        double gap = distance(leader, &samples->at[s], &samples->at[other]);
        bool is_beside = leader->count > 1
                             ? gap > beyond
                             : (needed == 1 ? 1 : -1) * (samples->at[other].prospect.z[leader->first] -
                                                         samples->at[s].prospect.z[leader->first]) >
                                   0;
        if (is_beside && (gap < least || nearest < 0)) {
          least = gap;
          nearest = other;
        }
      }
      beyond = least;
      if (nearest > s && samples->at[nearest].piece != samples->at[s].piece) {
        bisect(leader, pool, samples, samples->at[s], samples->at[nearest], BISECTIONS);
        edges++;
      }
    }
  }
}

static void draw_samples(gnep_leader *leader, gnep_pool *pool, sample_list *samples) {
  int most = (int)gnep_min(MOST_POINTS, POINTS_PER_VARIABLE * (leader->count + 0.1));
  int points = gnep_leader_afford(leader, POINT_BUDGET, LEAST_POINTS, most);
  const double *last = leader->best.z;
  GNEP_RESERVE(pool, *samples, points);
  for (int number = 0; number < points && !gnep_leader_is_done(leader); number++) {
    double *z = GNEP_NEW(pool, double, leader->length);
    draw_start(leader, number, last, z);
    if (add_sample(leader, pool, samples, z).piece)
      last = z;
  }
  qsort(samples->at, (size_t)samples->count, sizeof *samples->at, by_merit);
  if (leader->followers->jumps && points == most)
    find_edges(leader, pool, samples);
  qsort(samples->at, (size_t)samples->count, sizeof *samples->at, by_merit);
  while (samples->count && !samples->at[samples->count - 1].piece)
    samples->count--;
}

void gnep_scan_choices(gnep_leader *leader) {
  gnep_pool *pool = gnep_pool_new(leader->pool);
  sample_list samples = {0};
  draw_samples(leader, pool, &samples);
  int walks = gnep_leader_afford(leader, WALK_BUDGET, 0, MOST_WALKS);
  for (int s = 0, probes = 0; s < samples.count && !gnep_leader_is_done(leader); s++) {
    const gnep_prospect *prospect = &samples.at[s].prospect;
    bool is_best =
        gnep_beats(prospect, &leader->best, leader->control->tolerance) || (s == 0 && !leader->best.settled);
    if (!is_best && (walks <= 0 || !is_local_best(leader, samples.at, samples.count, s)))
      continue;
    walks--;
    gnep_offer_prospect(leader, *prospect);
    if (walks < -MOST_WALKS)
      continue;
    gnep_walk_from(leader, prospect->z, gnep_is_open(prospect) ? GNEP_LOWER_SOLUTION : GNEP_BY_DESCENT);
    if (leader->followers->jumps && probes++ < MOST_PROBES)
      gnep_probe(leader, *prospect, true);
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
