/* Convexity of a row such as x * (a - total): neither of its terms is convex, but their sum is a quadratic
 * form whose Hessian is the same everywhere, and so can be read off at the present point. */
#include "runtime/certificate/shape.h"
#include "runtime/linear/dense.h"

enum { MOST_DENSE = 3000 };

typedef struct {
  int row, column;
  double value;
} entry;

typedef struct {
  gnep_examiner *examiner;
  const gnep_shape *nodes;
  long *budget;
  GNEP_VECTOR(entry) pairs; /* the form, over affine local nodes */
} form;

static bool is_live(const form *sum, const gnep_own_term *own, int leaf) {
  return own->leaf[leaf] >= 0 && sum->nodes[own->leaf[leaf]].degree > 0;
}

/* Whether the term is linear in its moving leaves, with coefficients that the player cannot change. */
static bool only_passes_on(const form *sum, const gnep_own_term *own) {
  uint64_t moving = 0;
  for (int k = 0; k < own->term.pattern->leaves; k++)
    moving |= (uint64_t)is_live(sum, own, k) << k;
  return gnep_pattern_is_linear(own->term.pattern, moving);
}

static void add_pairs(form *sum, const gnep_own_term *own, double weight) {
  const gnep_pattern *pattern = own->term.pattern;
  for (int h = 0; h < pattern->curvatures; h++) {
    gnep_curvature pair = pattern->curvature[h];
    double value = weight * sum->examiner->system->values.curvature[own->term.curvature + h];
    if (is_live(sum, own, pair.first) && is_live(sum, own, pair.second))
      GNEP_PUSH(sum->examiner->pool, sum->pairs,
                (entry){own->leaf[pair.first], own->leaf[pair.second],
                        pair.first == pair.second ? value / 2 : value});
  }
}

/* Walks down from the row with the weight that each term has in it. False at a term that is neither convex
 * with that weight nor quadratic in affine leaves. */
static bool collect(form *sum, const gnep_shape *terms, int row, double sign) {
  gnep_examiner *examiner = sum->examiner;
  double *weight = examiner->node;
  gnep_fill(weight, 0, examiner->size);
  weight[row] = sign;
  *sum->budget -= examiner->term_count;
  for (int i = examiner->term_count - 1; i >= 0 && *sum->budget > 0; i--) {
    const gnep_own_term *own = &examiner->terms[i];
    double w = weight[own->row];
    if (w == 0 || terms[i].degree <= 1)
      continue;
    bool affine_leaves = true;
    for (int k = 0; k < own->term.pattern->leaves; k++)
      affine_leaves &= !is_live(sum, own, k) || sum->nodes[own->leaf[k]].degree == 1;
    if (terms[i].degree == 2 && affine_leaves) {
      add_pairs(sum, own, w);
    } else if (!affine_leaves && only_passes_on(sum, own)) {
      for (int k = 0; k < own->term.pattern->leaves; k++)
        if (is_live(sum, own, k))
          weight[own->leaf[k]] += w * examiner->system->values.gradient[own->term.slot + k];
    } else if (!(w > 0 ? terms[i].convex : w < 0 && terms[i].concave)) {
      return false;
    }
  }
  return *sum->budget > 0;
}

typedef GNEP_VECTOR(entry) slopes; /* a node's gradient: the variables (`column`) and their values */

/* The gradients of the affine nodes that the form uses, each variable once. */
static slopes *find_slopes(form *sum) {
  gnep_examiner *examiner = sum->examiner;
  slopes *of = GNEP_NEW(examiner->pool, slopes, examiner->size);
  bool *needed = GNEP_NEW(examiner->pool, bool, examiner->size);
  int *place = GNEP_NEW(examiner->pool, int, examiner->count);
  for (int p = 0; p < sum->pairs.count; p++)
    needed[sum->pairs.at[p].row] = needed[sum->pairs.at[p].column] = true;
  for (int i = examiner->term_count - 1; i >= 0; i--)
    for (int k = 0; needed[examiner->terms[i].row] && k < examiner->terms[i].term.pattern->leaves; k++)
      if (is_live(sum, &examiner->terms[i], k))
        needed[examiner->terms[i].leaf[k]] = true;
  for (int j = 0; j < examiner->count; j++)
    if (needed[j])
      GNEP_PUSH(examiner->pool, of[j], (entry){0, j, 1});
  for (const gnep_own_term *own = examiner->terms; own < examiner->terms + examiner->term_count; own++)
    for (int k = 0; needed[own->row] && *sum->budget > 0 && k < own->term.pattern->leaves; k++) {
      slopes *to = &of[own->row];
      const slopes *from = is_live(sum, own, k) ? &of[own->leaf[k]] : &(slopes){0};
      *sum->budget -= from->count;
      for (int e = 0; e < from->count; e++) {
        int j = from->at[e].column;
        if (place[j] >= to->count || to->at[place[j]].column != j) {
          place[j] = to->count;
          GNEP_PUSH(examiner->pool, *to, (entry){0, j, 0});
        }
        to->at[place[j]].value += examiner->system->values.gradient[own->term.slot + k] * from->at[e].value;
      }
    }
  return of;
}

static int root_of(int *parent, int j) {
  while (parent[j] != j)
    j = parent[j] = parent[parent[j]];
  return j;
}

/* Each variable is scaled by the terms on its diagonal, and may fall short by their rounding error. */
static bool block_is_semidefinite(double *block, const double *scale, size_t n) {
  const double rounding = 1e-13 * (double)n; /* of a Cholesky factorisation, on entries scaled to 1 */
  for (size_t r = 0; r < n; r++) {
    for (size_t c = 0; c <= r; c++) {
      double both = sqrt(scale[r]) * sqrt(scale[c]), value = block[r * n + c] + block[c * n + r];
      if (both == 0 && value != 0)
        return false;
      block[r * n + c] = (both > 0 ? value / both : 0) + (r == c ? rounding : 0);
    }
  }
  return gnep_dense_cholesky(block, (int)n);
}

static bool is_diagonally_dominant(gnep_pool *pool, const entry *entries, int count, int n) {
  double *margin = GNEP_NEW(pool, double, n), *total = GNEP_NEW(pool, double, n);
  for (const entry *e = entries; e < entries + count; e++) {
    double value = e->row == e->column ? e->value : -fabs(e->value);
    margin[e->row] += value;
    margin[e->column] += value;
    total[e->row] += fabs(value);
    total[e->column] += fabs(value);
  }
  for (int j = 0; j < n; j++)
    if (!(margin[j] >= -GNEP_COST_ROUNDING * total[j]))
      return false;
  return true;
}

/* The form is the sum of value * y[row] * y[column]. Variables that it does not connect are tested apart. */
static bool is_semidefinite(gnep_pool *pool, const entry *entries, int count, int n) {
  if (is_diagonally_dominant(pool, entries, count, n))
    return true;
  int *parent = GNEP_NEW(pool, int, n), *members = GNEP_NEW(pool, int, n), *place = GNEP_NEW(pool, int, n);
  double **block = GNEP_NEW(pool, double *, n), room = (double)MOST_DENSE * MOST_DENSE;
  for (int j = 0; j < n; j++)
    parent[j] = j;
  for (int e = 0; e < count; e++)
    parent[root_of(parent, entries[e].row)] = root_of(parent, entries[e].column);
  for (int j = 0; j < n; j++)
    place[j] = members[root_of(parent, j)]++;
  for (int j = 0; j < n; j++) {
    room -= (double)members[j] * members[j];
    if (room < 0)
      return false;
    block[j] =
        GNEP_NEW(pool, double, (size_t)members[j] * (members[j] + 1)); /* the scales follow the matrix */
  }
  for (const entry *e = entries; e < entries + count; e++) {
    size_t root = root_of(parent, e->row), size = members[root];
    block[root][place[e->row] * size + place[e->column]] += e->value;
    block[root][size * size + place[e->row]] += e->row == e->column ? fabs(e->value) : 0;
  }
  for (int j = 0; j < n; j++)
    if (!block_is_semidefinite(block[j], block[j] + (size_t)members[j] * members[j], members[j]))
      return false;
  return true;
}

bool gnep_convex_as_quadratic(gnep_examiner *examiner, const gnep_shape *nodes, const gnep_shape *terms,
                              int row, double sign, long *budget) {
  form sum = {.examiner = examiner, .nodes = nodes};
  sum.budget = budget;
  if (!collect(&sum, terms, row, sign))
    return false;
  const slopes *of = find_slopes(&sum);
  GNEP_VECTOR(entry) entries = {0};
  GNEP_RESERVE(examiner->pool, entries, 1);
  for (int p = 0; *budget > 0 && p < sum.pairs.count; p++) {
    const slopes *a = &of[sum.pairs.at[p].row], *b = &of[sum.pairs.at[p].column];
    *budget -= (long)a->count * b->count;
    for (int i = 0; *budget > 0 && i < a->count; i++)
      for (int k = 0; k < b->count; k++)
        GNEP_PUSH(examiner->pool, entries,
                  (entry){a->at[i].column, b->at[k].column,
                          sum.pairs.at[p].value * a->at[i].value * b->at[k].value});
  }
  return *budget > 0 && is_semidefinite(examiner->pool, entries.at, entries.count, examiner->count);
}
