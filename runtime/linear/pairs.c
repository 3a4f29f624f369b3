/* A greedy matching among the unknowns with weak diagonals, strongest links first. */
#include "runtime/linear/pairs.h"

#include "runtime/base/numeric.h"

/* A pivot below this loses more digits than refinement readily wins back. */
static const double WEAK = 1e-5;
/* Each round takes links down to this share of the last round's. */
static const double NEXT_ROUND = 0.1;

static bool is_weak(const gnep_compressed *matrix, int i) {
  return fabs(matrix->value[matrix->first[i]]) < WEAK;
}

/* The weak and unpaired unknown whose link with i is strongest, if that is above `least`; otherwise i. */
static int best_partner(const gnep_compressed *matrix, const int *mirror, const int *partner, int i,
                        double least) {
  int best = i;
  for (int k = matrix->first[i] + 1; k < matrix->first[i + 1]; k++) {
    int j = matrix->column[k];
    double link = mirror[k] < 0 ? 0 : fabs(matrix->value[k] * matrix->value[mirror[k]]);
    if (link > least && partner[j] == j && is_weak(matrix, j)) {
      least = link;
      best = j;
    }
  }
  return best;
}

/* Sets each unknown's partner, which is itself if it has none. Returns how many pairs there are. */
static int match(gnep_pool *scratch, const gnep_compressed *matrix, int *partner) {
  const int *mirror = gnep_compressed_mirrors(scratch, matrix);
  int pairs = 0;
  for (int i = 0; i < matrix->size; i++)
    partner[i] = i;
  for (int round = 1; pow(NEXT_ROUND, round) > WEAK * WEAK; round++) {
    double least = pow(NEXT_ROUND, round);
    for (int i = 0; i < matrix->size; i++)
      if (partner[i] == i && is_weak(matrix, i)) {
        partner[i] = best_partner(matrix, mirror, partner, i, least);
        partner[partner[i]] = i;
        pairs += partner[i] != i;
      }
  }
  return pairs;
}

bool gnep_paired_graph(gnep_pool *pool, const gnep_compressed *matrix, gnep_compressed *graph) {
  gnep_pool *scratch = gnep_pool_new(pool);
  int *partner = GNEP_NEW(scratch, int, matrix->size);
  bool any = match(scratch, matrix, partner) > 0;
  gnep_ints row = {0};
  gnep_ints column = {0};
  for (int i = 0; any && i < matrix->size; i++)
    for (int k = matrix->first[i]; k < matrix->first[i + 1]; k++) {
      int j = matrix->column[k];
      for (int side = 0; side <= (partner[i] != i); side++)
        for (int other = 0; other <= (partner[j] != j); other++) {
          GNEP_PUSH(scratch, row, side ? partner[i] : i);
          GNEP_PUSH(scratch, column, other ? partner[j] : j);
        }
    }
  if (any) {
    gnep_compressed shared =
        gnep_compress(scratch, matrix->size, row.count, row.at, column.at, GNEP_NEW(scratch, int, row.count));
    *graph = gnep_compressed_graph(pool, &shared);
  }
  gnep_pool_free(scratch);
  return any;
}
