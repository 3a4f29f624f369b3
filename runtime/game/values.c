#include "runtime/game/values.h"

#include "runtime/base/numeric.h"
#include "runtime/base/threads.h"

gnep_values gnep_values_new(gnep_pool *pool, const gnep_game *game) {
  double *derivative = GNEP_NEW(pool, double, game->slots + game->curvatures + 1);
  derivative[game->slots + game->curvatures] = 1;
  return (gnep_values){GNEP_NEW(pool, double, gnep_game_nodes(game)), GNEP_NEW(pool, double, game->terms),
                       derivative, derivative + game->slots, 1};
}

typedef struct {
  const gnep_values *values;
  const gnep_terms *table;
  int begin;
  bool second_order;
} kernel_job;

static void run_kernel(void *context, int first, int last) {
  const kernel_job *job = context;
  const gnep_terms *table = job->table;
  const gnep_pattern *pattern = table->pattern;
  const gnep_values *values = job->values;
  size_t from = (size_t)job->begin + first;
  double *derivative = job->second_order
                           ? values->curvature + table->first_curvature + from * pattern->curvatures
                           : values->gradient + table->first_slot + from * pattern->leaves;
  (job->second_order ? pattern->second_order : pattern->first_order)(
      last - first, table->leaf.at + from * pattern->leaves, table->constant.at + from * pattern->constants,
      values->node, values->term + table->first_term + from, derivative);
}

void gnep_values_compute(gnep_values *values, const gnep_game *game, const double *x) {
  gnep_parallel_copy(values->threads, values->node, x, game->variables);
  gnep_parallel_copy(values->threads, values->node + game->variables, game->offset.at, game->offset.count);
  for (int b = 0; b < game->batches.count; b++) {
    gnep_batch batch = game->batches.at[b];
    const gnep_terms *table = &game->tables.at[batch.table];
    const double *term = values->term + table->first_term;
    gnep_parallel_range(values->threads, batch.end - batch.begin, run_kernel,
                        &(kernel_job){values, table, batch.begin, false});
    for (int i = batch.begin; i < batch.end;) {
      int row = table->row.at[i];
      double sum = term[i];
      while (++i < batch.end && table->row.at[i] == row)
        sum += term[i];
      values->node[row] += sum;
    }
  }
}

void gnep_values_curve(gnep_values *values, const gnep_game *game) {
  for (int t = 0; t < game->tables.count; t++)
    if (game->tables.at[t].pattern->curvatures)
      gnep_parallel_range(values->threads, game->tables.at[t].row.count, run_kernel,
                          &(kernel_job){values, &game->tables.at[t], 0, true});
}
