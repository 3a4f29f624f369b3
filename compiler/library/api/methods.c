/* Listing the methods, and setting a task up for one. */
#include "compiler/library/api/internal.h"

#include "runtime/base/numeric.h"
#include "runtime/leaders/followers.h"

#include <sched.h>

_Static_assert((int)GNEP_INTERRUPTED == (int)GNEP_END_INTERRUPTED &&
                   (int)GNEP_INFEASIBLE == (int)GNEP_END_INFEASIBLE,
               "gnep_status and gnep_end are in the same order");

int gnep_method_count(void) {
  return gnep_methods_count;
}

static const gnep_method *method_at(int method) {
  return method >= 0 && method < gnep_methods_count ? gnep_methods[method] : NULL;
}

const char *gnep_method_about(int method, gnep_about what) {
  const gnep_method *found = method_at(method);
  if (!found)
    return NULL;
  switch (what) {
  case GNEP_ABOUT_NAME: return found->name;
  case GNEP_ABOUT_SUMMARY: return found->summary;
  case GNEP_ABOUT_ACCEPTS: return found->accepts;
  default: return NULL;
  }
}

int gnep_method_setting_count(int method) {
  return method_at(method) ? method_at(method)->setting_count : 0;
}

const char *gnep_method_setting_about(int method, int setting, gnep_about what) {
  if (setting < 0 || setting >= gnep_method_setting_count(method))
    return NULL;
  const gnep_setting *found = &gnep_methods[method]->settings[setting];
  switch (what) {
  case GNEP_ABOUT_NAME: return found->name;
  case GNEP_ABOUT_SUMMARY: return found->summary;
  case GNEP_ABOUT_DEFAULT: return found->standard;
  default: return found->choices ? found->choices : "a number";
  }
}

static const gnep_method *find_method(gnep_model *model, const char *name) {
  const gnep_method *method = gnep_method_named(name);
  if (method)
    return method;
  gnep_guess guess = {.word = name};
  for (int m = 0; m < gnep_methods_count; m++)
    gnep_guess_offer(&guess, gnep_methods[m]->name);
  gnep_refuse(model, GNEP_ERROR_USAGE,
              guess.best ? gnep_hint_from(model->scratch, &guess) : "--list-methods shows them all",
              "there is no method '%s'", name);
}

static void read_setting(gnep_model *model, const gnep_method *method, gnep_pair given, double *values) {
  gnep_guess guess = {.word = given.key};
  gnep_text names = {.pool = model->scratch};
  for (int s = 0; s < method->setting_count; s++) {
    const gnep_setting *setting = &method->settings[s];
    gnep_guess_offer(&guess, setting->name);
    gnep_text_print(&names, "%s%s", s ? ", " : "it has: ", setting->name);
    if (strcmp(setting->name, given.key) != 0)
      continue;
    if (gnep_setting_parse(setting, given.value, &values[s]))
      return;
    gnep_refuse(model, GNEP_ERROR_USAGE, NULL, "setting '%s' of %s must be %s, not '%s'", given.key,
                method->name,
                setting->choices
                    ? setting->choices
                    : gnep_format(model->scratch, "a number from %g to %g", setting->least, setting->most),
                given.value);
  }
  const char *list = method->setting_count ? gnep_text_string(&names) : "it has no settings";
  gnep_refuse(model, GNEP_ERROR_USAGE, guess.best ? gnep_hint_from(model->scratch, &guess) : list,
              "method %s has no setting '%s'", method->name, given.key);
}

const char *gnep_progress_stage(const gnep_progress *progress) {
  return progress ? progress->stage : "";
}

int gnep_progress_iteration(const gnep_progress *progress) {
  return progress ? progress->iteration : -1;
}

double gnep_progress_residual(const gnep_progress *progress) {
  return progress ? progress->residual : NAN;
}

const double *gnep_progress_point(const gnep_progress *progress) {
  return progress ? progress->z : NULL;
}

static bool observe(void *context, const char *stage, int iteration, double residual, const double *z) {
  const gnep_options *options = context;
  return options->callback(&(gnep_progress){stage, iteration, residual, z}, options->context);
}

static int count_cores(void) {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) ? 1 : CPU_COUNT(&cores);
}

static gnep_control *new_control(gnep_pool *pool, const gnep_options *options) {
  const double *number = options->numbers;
  gnep_control *control = GNEP_NEW(pool, gnep_control, 1);
  double now = gnep_seconds();
  *control = (gnep_control){.tolerance = number[GNEP_OPTION_TOLERANCE],
                            .gain_tolerance = number[GNEP_OPTION_GAIN_TOLERANCE],
                            .deadline = now + number[GNEP_OPTION_TIME_LIMIT],
                            .max_iterations = (int)number[GNEP_OPTION_MAX_ITERATIONS],
                            .threads = number[GNEP_OPTION_THREADS] ? (int)number[GNEP_OPTION_THREADS]
                                                                   : count_cores(),
                            .seed = (uint64_t)number[GNEP_OPTION_SEED],
                            .certify = (gnep_certifying)number[GNEP_OPTION_CERTIFY],
                            .observe = options->callback ? observe : NULL,
                            .context = (void *)options,
                            .caller = pthread_self(),
                            .stage = options->method,
                            .last_call = now,
                            .last_residual = NAN};
  return control;
}

static gnep_kind kind_of_thing(gnep_thing thing) {
  switch (thing) {
  case GNEP_THING_PLAYER: return GNEP_PLAYERS;
  case GNEP_THING_VARIABLE: return GNEP_VARIABLES;
  default: return GNEP_CONSTRAINTS;
  }
}

static void write_thing(void *context, gnep_thing thing, int index, gnep_text *text) {
  gnep_model *model = context;
  gnep_recipe recipe = gnep_model_recipe(model);
  if (thing == GNEP_THING_TERM)
    gnep_describe_term(&recipe, model->instance->game, index, text);
  else
    gnep_write_name(model->instance, kind_of_thing(thing), index, text);
  if (thing != GNEP_THING_DECLARATION)
    return;
  gnep_label label = gnep_instance_label(model->instance, GNEP_CONSTRAINTS, index);
  gnep_span span = model->program->symbols.at[label.symbol]->statement->name_span;
  int line;
  int column;
  gnep_span_locate(span, &line, &column);
  gnep_text_print(text, " (%s:%d:%d)", span.source->name, line, column);
}

/* In a game with leaders a method solves the followers' game. */
static void check_scope(gnep_model *model, gnep_pool *pool, const gnep_method *method,
                        const double *settings) {
  if (!method->refuse)
    return;
  const gnep_system *system = model->system;
  bool has_leaders = system->game->leaders > 0;
  pool = gnep_pool_new(pool);
  if (has_leaders)
    system = gnep_system_new(pool, gnep_followers_game(pool, system->game), system->general);
  const char *reason = method->refuse(pool, system, settings);
  if (reason)
    gnep_refuse(model, GNEP_ERROR_METHOD, NULL, "%s does not accept %s: %s", method->name,
                has_leaders ? "the followers' game" : "this game", reason);
}

gnep_task *gnep_task_new(gnep_model *model, gnep_pool *pool, const gnep_options *options) {
  options = options ? options : &gnep_default_options;
  const gnep_method *method = find_method(model, options->method);
  double *settings = gnep_method_defaults(pool, method);
  for (int s = 0; s < options->settings.count; s++)
    read_setting(model, method, options->settings.at[s], settings);
  gnep_model_ready(model);
  check_scope(model, pool, method, settings);
  gnep_task *task = GNEP_NEW(pool, gnep_task, 1);
  *task = (gnep_task){.pool = pool,
                      .system = model->system,
                      .control = new_control(pool, options),
                      .namer = {write_thing, model},
                      .method = method,
                      .settings = settings,
                      .z = GNEP_NEW(pool, double, model->system->size)};
  gnep_copy(task->z, model->instance->game->start.at, model->system->variables);
  return task;
}

static void accepts(gnep_model *model, void *options) {
  gnep_task_new(model, model->scratch, options);
}

gnep_error gnep_model_accepts(gnep_model *model, const gnep_options *options) {
  return gnep_call_model(model, accepts, (void *)options);
}
