/* Left-looking elimination by panels: supernodes, cut to at most GNEP_PANEL_WIDTH columns. A panel holds its
 * square block with the columns of L under it, and then its rows of U, transposed. The pattern is symmetric,
 * so one list of the later unknowns that it reaches serves both. Unknowns are numbered by their place in the
 * order. */
#include "runtime/linear/supernodal.h"

#include "runtime/base/numeric.h"
#include "runtime/base/threads.h"
#include "runtime/base/watch.h"
#include "runtime/linear/panel.h"
#include "runtime/linear/symmetry.h"

/* About the root of the rounding error: a smaller pivot would lose more digits than raising it does. */
static const double LEAST_PIVOT = 1e-9;
/* The diagonal stays the pivot unless it is this much smaller than another entry of the block's column. */
static const double PIVOT_THRESHOLD = 0.01;
/* Products that take about a millisecond: worth a thread, and worth a look at the watch. */
static const double MUCH_WORK = 4e6;

/* The cost, for each entry of the matrix, from which looking for symmetry is repaid. */
static const double WORTH_SYMMETRY = 50;

typedef struct {
  int first, width, below;
  const int *reach; /* `below` unknowns, increasing */
  double *lower;    /* width + below rows; the transposed rows of U follow */
} panel;

/* The source's reach from `from` has `count` unknowns within the panel that it updates. */
typedef struct {
  int source, from, count;
} update;

struct gnep_supernodal {
  const gnep_compressed *matrix;
  int panels;
  panel *panel;
  int *order;
  int *first_update; /* by panel */
  update *updates;
  int *first_entry, *entry; /* by panel: the matrix's entries that start in it */
  int *offset;              /* for each of those: its place in the panel */
  int *pivot;               /* by unknown: the row of its block that it was exchanged with */
  double *reciprocal;       /* by unknown: of its pivot */
  int *position;            /* by unknown: its row in the panel in hand */
  double *x, *gathered;
  gnep_symmetry *symmetry;
  const double *mirrored; /* the scales that make the matrix in hand symmetric, or NULL */
};

static double *upper_of(const panel *p) {
  return p->lower + (size_t)(p->width + p->below) * p->width;
}

static size_t length_of(const panel *p) {
  return (size_t)(p->width + 2 * (size_t)p->below) * p->width;
}

static gnep_strip lower_rows(const panel *p, int from, int to) {
  return (gnep_strip){p->lower + p->width + from, (size_t)p->width + p->below, to - from};
}

static gnep_strip upper_rows(const panel *p, int from, int to) {
  return (gnep_strip){upper_of(p) + from, p->below, to - from};
}

/* Lists each supernode's own unknowns and then its reach. Unknown i is added along the paths that lead up
 * from its earlier neighbours, so every list comes out in order. */
static int **find_reaches(gnep_pool *pool, gnep_pool *scratch, const gnep_compressed *graph,
                          const gnep_elimination *plan, const int *place) {
  int **list = GNEP_NEW(scratch, int *, plan->supernodes);
  int *length = GNEP_NEW(scratch, int, plan->supernodes);
  int *supernode_of = GNEP_NEW(scratch, int, graph->size);
  size_t total = graph->size;
  for (int s = 0; s < plan->supernodes; s++)
    total += plan->below[s];
  int *next = GNEP_NEW(pool, int, total);
  for (int s = 0; s < plan->supernodes; s++) {
    list[s] = next;
    for (int i = plan->first[s]; i < plan->first[s + 1]; i++) {
      supernode_of[i] = s;
      list[s][length[s]++] = i;
    }
    next += length[s] + plan->below[s];
  }
  for (int i = 0; i < graph->size; i++)
    for (int k = graph->first[plan->order[i]]; k < graph->first[plan->order[i] + 1]; k++)
      for (int s = supernode_of[place[graph->column[k]]]; list[s][length[s] - 1] < i; s = plan->parent[s])
        list[s][length[s]++] = i;
  return list;
}

static void cut_panels(gnep_pool *pool, gnep_supernodal *factors, const gnep_elimination *plan, int **list,
                       int *panel_of) {
  size_t total = 0;
  factors->panel = GNEP_NEW(pool, panel, plan->supernodes + factors->matrix->size / GNEP_PANEL_WIDTH);
  for (int s = 0; s < plan->supernodes; s++) {
    int width = plan->first[s + 1] - plan->first[s];
    for (int from = 0; from < width; from += GNEP_PANEL_WIDTH) {
      int to = width - from < GNEP_PANEL_WIDTH ? width : from + GNEP_PANEL_WIDTH;
      panel cut = {plan->first[s] + from, to - from, width - to + plan->below[s], list[s] + to, NULL};
      for (int i = 0; i < cut.width; i++)
        panel_of[cut.first + i] = factors->panels;
      factors->panel[factors->panels++] = cut;
      total += length_of(&cut);
    }
  }
  double *next = GNEP_NEW(pool, double, total);
  for (panel *p = factors->panel; p < factors->panel + factors->panels; p++) {
    p->lower = next;
    next += length_of(p);
  }
}

static void list_updates(gnep_pool *pool, gnep_pool *scratch, gnep_supernodal *factors, const int *panel_of) {
  GNEP_VECTOR(update) found = {0};
  gnep_ints target = {0};
  GNEP_RESERVE(scratch, found, 1);
  for (int s = 0; s < factors->panels; s++) {
    const panel *source = &factors->panel[s];
    for (int k = 0; k < source->below; k++) {
      if (k == 0 || panel_of[source->reach[k]] != panel_of[source->reach[k - 1]]) {
        GNEP_PUSH(scratch, found, (update){s, k, 0});
        GNEP_PUSH(scratch, target, panel_of[source->reach[k]]);
      }
      found.at[found.count - 1].count++;
    }
  }
  int *first;
  const int *sorted = gnep_group_by(scratch, factors->panels, found.count, target.at, &first);
  factors->first_update = GNEP_COPY(pool, first, factors->panels + 1);
  factors->updates = GNEP_NEW(pool, update, found.count);
  for (int u = 0; u < found.count; u++)
    factors->updates[u] = found.at[sorted[u]];
}

static void take_in_hand(gnep_supernodal *factors, const panel *p) {
  for (int i = 0; i < p->width; i++)
    factors->position[p->first + i] = i;
  for (int i = 0; i < p->below; i++)
    factors->position[p->reach[i]] = p->width + i;
}

static void place_entries(gnep_pool *pool, gnep_pool *scratch, gnep_supernodal *factors, const int *place,
                          const int *panel_of) {
  const gnep_compressed *matrix = factors->matrix;
  int count = matrix->first[matrix->size];
  int *row = GNEP_NEW(scratch, int, count);
  int *home = GNEP_NEW(scratch, int, count);
  for (int i = 0; i < matrix->size; i++)
    for (int k = matrix->first[i]; k < matrix->first[i + 1]; k++) {
      int column = place[matrix->column[k]];
      row[k] = place[i];
      home[k] = panel_of[row[k] < column ? row[k] : column];
    }
  factors->entry = gnep_group_by(pool, factors->panels, count, home, &factors->first_entry);
  factors->offset = GNEP_NEW(pool, int, count);
  for (int t = 0; t < factors->panels; t++) {
    const panel *p = &factors->panel[t];
    int height = p->width + p->below;
    take_in_hand(factors, p);
    for (int k = factors->first_entry[t]; k < factors->first_entry[t + 1]; k++) {
      int i = factors->position[row[factors->entry[k]]];
      int j = factors->position[place[matrix->column[factors->entry[k]]]];
      factors->offset[k] = j < p->width ? j * height + i : height * p->width + i * p->below + j - p->width;
    }
  }
}

gnep_supernodal *gnep_supernodal_new(gnep_pool *pool, const gnep_compressed *matrix,
                                     const gnep_compressed *graph, const gnep_elimination *plan) {
  int size = matrix->size;
  gnep_supernodal *factors = GNEP_NEW(pool, gnep_supernodal, 1);
  *factors = (gnep_supernodal){.matrix = matrix,
                               .order = GNEP_COPY(pool, plan->order, size),
                               .pivot = GNEP_NEW(pool, int, size),
                               .reciprocal = GNEP_NEW(pool, double, size),
                               .position = GNEP_NEW(pool, int, size),
                               .x = GNEP_NEW(pool, double, size),
                               .gathered = GNEP_NEW(pool, double, size)};
  gnep_pool *scratch = gnep_pool_new(pool);
  int *place = GNEP_NEW(scratch, int, size);
  int *panel_of = GNEP_NEW(scratch, int, size);
  for (int i = 0; i < size; i++)
    place[plan->order[i]] = i;
  cut_panels(pool, factors, plan, find_reaches(pool, scratch, graph, plan, place), panel_of);
  list_updates(pool, scratch, factors, panel_of);
  place_entries(pool, scratch, factors, place, panel_of);
  gnep_pool_free(scratch);
  if (plan->cost > WORTH_SYMMETRY * matrix->first[size])
    factors->symmetry = gnep_symmetry_new(pool, matrix);
  return factors;
}

/* Applies the part of an update that lies in the source's reach from `from` to `to`. */
static void apply_update(const gnep_supernodal *factors, const panel *target, update u, int from, int to) {
  enum { ROWS_AT_ONCE = 1024 };
  const panel *source = &factors->panel[u.source];
  int beyond = u.from + u.count; /* where the reach leaves the target's square block */
  int row[ROWS_AT_ONCE];
  int column[GNEP_PANEL_WIDTH];
  for (int j = 0; j < u.count; j++)
    column[j] = source->reach[u.from + j] - target->first;
  for (int begin = from; begin < to; begin += ROWS_AT_ONCE) {
    int end = to - begin < ROWS_AT_ONCE ? to : begin + ROWS_AT_ONCE;
    for (int i = begin; i < end; i++)
      row[i - begin] = factors->position[source->reach[i]];
    gnep_panel_update(lower_rows(source, begin, end), upper_rows(source, u.from, beyond), source->width, row,
                      column, target->lower, (size_t)target->width + target->below);
    int outside = begin > beyond ? begin : beyond;
    if (outside < end && !factors->mirrored)
      gnep_panel_update(upper_rows(source, outside, end), lower_rows(source, u.from, beyond), source->width,
                        row + (outside - begin), column, upper_of(target) - target->width, target->below);
  }
}

typedef struct {
  const gnep_supernodal *factors;
  int target, workers;
} update_job;

/* Where, in the source's reach, the target's rows from `row` begin. */
static int reach_from(const gnep_supernodal *factors, update u, int row) {
  const panel *source = &factors->panel[u.source];
  int low = u.from;
  for (int high = source->below; low < high;) {
    int middle = low + (high - low) / 2;
    if (factors->position[source->reach[middle]] < row)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

/* Each worker takes a share of the target's rows. */
static void apply_updates(void *context, int worker) {
  const update_job *job = context;
  const gnep_supernodal *factors = job->factors;
  const panel *target = &factors->panel[job->target];
  int height = target->width + target->below;
  for (int k = factors->first_update[job->target]; k < factors->first_update[job->target + 1]; k++) {
    update u = factors->updates[k];
    if (job->workers == 1)
      apply_update(factors, target, u, u.from, factors->panel[u.source].below);
    else
      apply_update(factors, target, u, reach_from(factors, u, gnep_share(height, worker, job->workers)),
                   reach_from(factors, u, gnep_share(height, worker + 1, job->workers)));
  }
}

static double update_work(const gnep_supernodal *factors, int target) {
  double work = 0;
  for (int k = factors->first_update[target]; k < factors->first_update[target + 1]; k++) {
    const update *u = &factors->updates[k];
    const panel *source = &factors->panel[u->source];
    work += (double)(source->below - u->from) * u->count * source->width;
  }
  return work;
}

/* Sets the panel's rows of U from its columns of L, before either is factored. */
static void mirror(gnep_supernodal *factors, const panel *p) {
  for (int i = 0; i < p->below; i++)
    factors->gathered[i] = factors->mirrored[factors->order[p->reach[i]]];
  for (int j = 0; j < p->width; j++) {
    double scale = factors->mirrored[factors->order[p->first + j]];
    double inverse = scale == 0 ? 0 : 1 / scale;
    const double *column = p->lower + (size_t)j * (p->width + p->below) + p->width;
    double *row = upper_of(p) + (size_t)j * p->below;
    size_t height = (size_t)p->width + p->below;
    for (int i = j + 1; i < p->width; i++)
      p->lower[i * height + j] =
          p->lower[j * height + i] * (factors->mirrored[factors->order[p->first + i]] * inverse);
    for (int i = 0; i < p->below; i++)
      row[i] = column[i] * (factors->gathered[i] * inverse);
  }
}

static void exchange(double *a, double *b, int count, size_t stride) {
  for (size_t i = 0; i < count * stride; i += stride) {
    double kept = a[i];
    a[i] = b[i];
    b[i] = kept;
  }
}

static void factor_block(gnep_supernodal *factors, const panel *p) {
  size_t height = (size_t)p->width + p->below;
  for (int j = 0; j < p->width; j++) {
    double *column = p->lower + j * height;
    int best = j;
    for (int i = j + 1; i < p->width; i++)
      best = fabs(column[i]) > fabs(column[best]) ? i : best;
    if (fabs(column[j]) >= PIVOT_THRESHOLD * fabs(column[best]))
      best = j;
    factors->pivot[p->first + j] = best;
    if (best != j) {
      exchange(p->lower + j, p->lower + best, p->width, height);
      exchange(upper_of(p) + (size_t)j * p->below, upper_of(p) + (size_t)best * p->below, p->below, 1);
    }
    if (fabs(column[j]) < LEAST_PIVOT)
      column[j] = copysign(LEAST_PIVOT, column[j]);
    double reciprocal = 1 / column[j];
    factors->reciprocal[p->first + j] = reciprocal;
    for (int i = j + 1; i < p->width; i++)
      column[i] *= reciprocal;
    for (double *later = column + height; later < upper_of(p); later += height)
      gnep_advance(later + j + 1, later + j + 1, -later[j], column + j + 1, p->width - j - 1);
  }
  gnep_panel_divide(lower_rows(p, 0, p->below), p->width, p->lower, 1, height,
                    factors->reciprocal + p->first);
  gnep_panel_divide(upper_rows(p, 0, p->below), p->width, p->lower, height, 1, NULL);
}

bool gnep_supernodal_factor(gnep_supernodal *factors, double shift, bool mirrors, int threads) {
  double unwatched = 0;
  factors->mirrored = mirrors && factors->symmetry ? gnep_symmetry_find(factors->symmetry) : NULL;
  for (int t = 0; t < factors->panels; t++) {
    const panel *p = &factors->panel[t];
    memset(p->lower, 0, length_of(p) * sizeof *p->lower);
    for (int k = factors->first_entry[t]; k < factors->first_entry[t + 1]; k++)
      p->lower[factors->offset[k]] = factors->matrix->value[factors->entry[k]];
    for (int j = 0; shift > 0 && j < p->width; j++) {
      double *diagonal = p->lower + (size_t)j * (p->width + p->below + 1);
      *diagonal += *diagonal < 0 ? -shift : shift;
    }
    double work = update_work(factors, t);
    if (work > 0) {
      update_job job = {factors, t,
                        work < MUCH_WORK ? 1 : gnep_workers(threads, (long)work, (long)MUCH_WORK)};
      take_in_hand(factors, p);
      gnep_parallel(job.workers, apply_updates, &job);
    }
    if (factors->mirrored)
      mirror(factors, p);
    factor_block(factors, p);
    unwatched += work + (double)length_of(p) * p->width;
    if (unwatched > MUCH_WORK) {
      unwatched = 0;
      if (gnep_should_stop())
        return false;
    }
  }
  return true;
}

static void substitute_forward(const gnep_supernodal *factors, const panel *p) {
  size_t height = (size_t)p->width + p->below;
  double *x = factors->x + p->first;
  if (p->width == 1) {
    for (int i = 0; i < p->below; i++)
      factors->x[p->reach[i]] -= p->lower[1 + i] * x[0];
    return;
  }
  for (int j = 0; j < p->width; j++)
    exchange(x + j, x + factors->pivot[p->first + j], 1, 1);
  for (int j = 0; j < p->width; j++)
    for (int i = j + 1; i < p->width; i++)
      x[i] -= p->lower[j * height + i] * x[j];
  gnep_panel_multiply(lower_rows(p, 0, p->below), p->width, x, factors->gathered);
  for (int i = 0; i < p->below; i++)
    factors->x[p->reach[i]] -= factors->gathered[i];
}

static void substitute_backward(const gnep_supernodal *factors, const panel *p) {
  size_t height = (size_t)p->width + p->below;
  double *x = factors->x + p->first;
  if (p->width == 1) {
    double sum = x[0];
    for (int i = 0; i < p->below; i++)
      sum -= p->lower[height + i] * factors->x[p->reach[i]];
    x[0] = sum * factors->reciprocal[p->first];
    return;
  }
  for (int i = 0; i < p->below; i++)
    factors->gathered[i] = factors->x[p->reach[i]];
  gnep_panel_subtract_transposed(upper_rows(p, 0, p->below), p->width, factors->gathered, x);
  for (int j = p->width - 1; j >= 0; j--) {
    double solved = x[j] * factors->reciprocal[p->first + j];
    x[j] = solved;
    for (int i = 0; i < j; i++)
      x[i] -= p->lower[j * height + i] * solved;
  }
}

void gnep_supernodal_solve(gnep_supernodal *factors, const double *right_side, double *solution) {
  int size = factors->matrix->size;
  for (int i = 0; i < size; i++)
    factors->x[i] = right_side[factors->order[i]];
  for (int t = 0; t < factors->panels; t++)
    substitute_forward(factors, &factors->panel[t]);
  for (int t = factors->panels - 1; t >= 0; t--)
    substitute_backward(factors, &factors->panel[t]);
  for (int i = 0; i < size; i++)
    solution[factors->order[i]] = factors->x[i];
}
