/* Surveys: the equilibria that many starts reach, as results. */
#include "compiler/library/api/internal.h"

#include "runtime/base/threads.h"
#include "runtime/leaders/lead.h"
#include "runtime/solve/on_kinks.h"

typedef struct {
  int hits, dimension, sample_count;
  gnep_result **samples;
} entry;

struct gnep_survey {
  gnep_pool *pool; /* owns the survey */
  int starts, count;
  entry *entries;
  gnep_result *failure;
};

typedef struct {
  const gnep_options *options;
  int starts, shard, shards;
  gnep_survey **survey, *made;
} request;

static void release_result(void *holder) {
  gnep_result_free(*(gnep_result **)holder);
}

/* The survey holds a reference, since a warm start may outlive it. */
static void publish(gnep_model *model, gnep_control *control, gnep_survey *survey, gnep_finding *finding,
                    gnep_result **holder) {
  gnep_task *task = &finding->task;
  if (task->system->game->written)
    task = gnep_lower_task(model->scratch, task, task->z, model->system);
  task->system = model->system;
  task->control = control;
  if (model->system->game->leaders)
    gnep_system_measure(task->system, task->z);
  else
    gnep_task_rest(task, task->z);
  gnep_pool_defer(survey->pool, release_result, holder);
  *holder = gnep_result_new(model, model->scratch, task, finding->seconds);
  gnep_pool_move((*holder)->pool, NULL);
}

static void run(gnep_model *model, void *context) {
  request *asked = context;
  gnep_require(model, asked->survey, "survey");
  if (asked->starts < 1)
    gnep_refuse(model, GNEP_ERROR_USAGE, NULL, "a survey needs at least one start, not %d", asked->starts);
  if (asked->shard < 0 || asked->shard >= asked->shards)
    gnep_refuse(model, GNEP_ERROR_USAGE, "they count from 0", "there is no shard %d of %d", asked->shard,
                asked->shards);
  gnep_task *task = gnep_task_new(model, model->scratch, asked->options);
  gnep_task_start(model, task, asked->options, NULL);
  const gnep_game *game = task->system->game;
  if (gnep_has_kinks(game) && !game->leaders)
    task = gnep_lift_task(task);
  int begin = gnep_share(asked->starts, asked->shard, asked->shards);
  int end = gnep_share(asked->starts, asked->shard + 1, asked->shards);
  gnep_census census = (game->leaders ? gnep_take_leaders_census : gnep_take_census)(task, begin, end);

  gnep_pool *pool = gnep_pool_new(model->scratch);
  gnep_survey *survey = GNEP_NEW(pool, gnep_survey, 1);
  int count = census.atlas.components.count;
  *survey = (gnep_survey){pool, census.starts, count, GNEP_NEW(pool, entry, count), NULL};
  for (int c = 0; c < count; c++) {
    const gnep_component *component = &census.atlas.components.at[c];
    survey->entries[c] = (entry){component->hits, component->dimension, component->points.count,
                                 GNEP_NEW(pool, gnep_result *, component->points.count)};
    for (int k = 0; k < component->points.count; k++)
      publish(model, task->control, survey, component->points.at[k], &survey->entries[c].samples[k]);
  }
  if (!count && census.closest)
    publish(model, task->control, survey, census.closest, &survey->failure);
  gnep_pool_move(pool, NULL);
  asked->made = survey;
}

gnep_error gnep_survey_run(gnep_model *model, const gnep_options *options, int starts, int shard, int shards,
                           gnep_survey **survey) {
  request asked = {options, starts, shard, shards, survey, NULL};
  gnep_error error = gnep_call_model(model, run, &asked);
  if (error)
    gnep_survey_free(asked.made);
  if (survey)
    *survey = error ? NULL : asked.made;
  return error;
}

void gnep_survey_free(gnep_survey *survey) {
  gnep_pool_free(survey ? survey->pool : NULL);
}

int gnep_survey_starts(const gnep_survey *survey) {
  return survey ? survey->starts : 0;
}

int gnep_survey_count(const gnep_survey *survey) {
  return survey ? survey->count : 0;
}

static entry entry_at(const gnep_survey *survey, int index) {
  return index >= 0 && index < gnep_survey_count(survey) ? survey->entries[index] : (entry){0};
}

int gnep_survey_hits(const gnep_survey *survey, int index) {
  return entry_at(survey, index).hits;
}

int gnep_survey_dimension(const gnep_survey *survey, int index) {
  return entry_at(survey, index).dimension;
}

int gnep_survey_sample_count(const gnep_survey *survey, int index) {
  return entry_at(survey, index).sample_count;
}

const gnep_result *gnep_survey_sample(const gnep_survey *survey, int index, int sample) {
  entry found = entry_at(survey, index);
  return sample >= 0 && sample < found.sample_count ? found.samples[sample] : NULL;
}

const gnep_result *gnep_survey_failure(const gnep_survey *survey) {
  return survey ? survey->failure : NULL;
}
