#include "runtime/game/values.h"

#include "runtime/base/numeric.h"
#include "runtime/base/threads.h"

enum { TERMS_WORTH_A_THREAD = 20000 };

gnep_values gnep_values_new(gnep_pool *pool, const gnep_game *game) {
  double *derivative = GNEP_NEW(pool, double, game->slots + game->curvatures + 1);
  derivative[game->slots + game->curvatures] = 1;
  return (gnep_values){GNEP_NEW(pool, double, gnep_game_nodes(game)), GNEP_NEW(pool, double, game->terms),
                       derivative, derivative + game->slots, 1};
}

typedef struct {
  const gnep_values *values;
  const gnep_terms *table;
  int begin, count, workers;
  bool second_order;
} kernel_job;

static void run_share(void *context, int worker) {
  const kernel_job *job = context;
  const gnep_terms *table = job->table;
  const gnep_pattern *pattern = table->pattern;
  const gnep_values *values = job->values;
  long from = job->begin, count = job->count;
  if (job->workers > 1) {
    from += gnep_share(job->count, worker, job->workers);
    count = job->begin + gnep_share(job->count, worker + 1, job->workers) - from;
  }
  double *derivative = job->second_order
                           ? values->curvature + table->first_curvature + from * pattern->curvatures
                           : values->gradient + table->first_slot + from * pattern->leaves;
  (job->second_order ? pattern->second_order : pattern->first_order)(
      count, table->leaf.at + from * pattern->leaves, table->constant.at + from * pattern->constants,
      values->node, values->term + table->first_term + from, derivative);
}

static void run_kernel(const gnep_values *values, const gnep_terms *table, int begin, int end,
                       bool second_order) {
  kernel_job job = {values, table, begin, end - begin, 1, second_order};
  if (job.count > TERMS_WORTH_A_THREAD)
    job.workers = gnep_workers(values->threads, job.count, TERMS_WORTH_A_THREAD);
  gnep_parallel(job.workers, run_share, &job);
}

void gnep_values_compute(gnep_values *values, const gnep_game *game, const double *x) {
  gnep_copy(values->node, x, game->variables);
  gnep_copy(values->node + game->variables, game->offset.at, game->offset.count);
  for (int b = 0; b < game->batches.count; b++) {
    gnep_batch batch = game->batches.at[b];
    const gnep_terms *table = &game->tables.at[batch.table];
    const double *term = values->term + table->first_term;
    run_kernel(values, table, batch.begin, batch.end, false);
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
      run_kernel(values, &game->tables.at[t], 0, game->tables.at[t].row.count, true);
}
