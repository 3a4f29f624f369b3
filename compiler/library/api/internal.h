/* What stands behind the handles of gnep.h. */
#ifndef GNEP_INTERNAL_H
#define GNEP_INTERNAL_H

#include "compiler/3_expand/instance.h"
#include "compiler/library/api/trail.h"
#include "runtime/solve/task.h"

struct gnep_model {
  gnep_pool *pool;
  gnep_files files;
  gnep_overrides overrides;
  gnep_concept concept;
  bool defers; /* the next compile leaves the expansion to an update */
  bool stale;  /* something was set since the last update */
  bool reload; /* that includes a file which the program imports */

  /* After a successful compile. */
  gnep_pool *code_pool; /* holds the main file and the patterns */
  const gnep_file *main;
  gnep_patterns *patterns;
  gnep_program *program;
  gnep_instance *instance;
  gnep_system *system; /* in a pool of its own */
  long analyses;
  double compile_seconds;

  /* Of the present or the last call. */
  gnep_pool *call_pool; /* emptied at the next */
  gnep_pool *scratch;   /* freed at the end of this one; what is to survive is moved out of it */
  gnep_notes notes;
  const char *error_text;
  gnep_error error; /* what a thrown fault means */
};

/* Every call that can fail runs its body through this. */
gnep_error gnep_call_model(gnep_model *model, void (*body)(gnep_model *, void *), void *context);
/* Notes an error that has no place, and throws. `hint` may be NULL. */
__attribute__((format(printf, 4, 5))) _Noreturn void gnep_refuse(gnep_model *model, gnep_error error,
                                                                 const char *hint, const char *format, ...);
/* "did you mean ...?", or NULL. */
const char *gnep_hint_from(gnep_pool *pool, const gnep_guess *guess);
/* Refuses a model that is not compiled, and applies what was set. */
void gnep_model_ready(gnep_model *model);
gnep_recipe gnep_model_recipe(gnep_model *model);
/* Records a copy of a param's value, in place of those that it makes void. */
void gnep_model_override(gnep_model *model, gnep_override given);
/* Until the pool is freed, params may be set for a trial: they then go back to what they are now. */
void gnep_model_borrow_params(gnep_model *model, gnep_pool *pool);
/* Makes a handle that owns its pool, or returns NULL. `fill` gets it zeroed. */
void *gnep_handle_new(size_t size, void (*fill)(gnep_pool *pool, void *handle, const void *from),
                      const void *from);
void gnep_record_multipliers(gnep_instance *instance, const gnep_system *system);
/* Refuses an argument that is NULL. */
void gnep_require(gnep_model *model, const void *argument, const char *name);
/* Warnings about variables, objectives and constraints that have no effect. */
void gnep_warn_of_idle_parts(gnep_model *model);
void gnep_emit_conditions(gnep_model *model, gnep_text *text);

typedef struct {
  enum { GNEP_START_NAMED, GNEP_START_ARRAY, GNEP_START_RANDOM } how;
  gnep_kind kind;
  const char *name;
  const double *values;
  double value;
  int count; /* of the values; or the random start's number */
} gnep_start;

typedef struct {
  const char *key, *value;
} gnep_pair;

struct gnep_options {
  gnep_pool *pool, *start_pool;
  double numbers[GNEP_OPTION_KEEP_ITERATES + 1];
  const char *method;
  GNEP_VECTOR(gnep_pair) settings;
  gnep_result *warm; /* a reference; applied before `starts` */
  GNEP_VECTOR(gnep_start) starts;
  gnep_callback callback;
  void *context;
};

struct gnep_progress {
  const char *stage;
  int iteration;
  double residual;
  const double *z;
};

extern const gnep_options gnep_default_options;

struct gnep_result {
  gnep_pool *pool; /* owns the result; freed with the last reference */
  atomic_int references;
  gnep_instance *instance;
  gnep_status status;
  const char *message, *advice, *method;
  double *values[GNEP_PARAMS + 1];
  bool *is_noise[GNEP_PARAMS + 1]; /* NULL where none is */
  double figures[GNEP_FIGURE_RELATIVE_LOSS + 1];
  GNEP_VECTOR(gnep_attempt) attempts;
  gnep_counter counters[GNEP_MOST_COUNTERS];
  gnep_certificate certificate;
  int deviator;
  const double *deviation, *reply;
  bool missed_lapack;
  gnep_result *planner; /* a reference, or NULL */
  const char *welfare;  /* in a planner's result: what they raise; otherwise NULL */
  gnep_trail trail;     /* empty unless the options kept it */
};

/* A task for the model's system, in `pool`, with the options' limits, callback, method and settings (NULL:
 * the defaults). Its z is the model's own start. It refuses a method that is unknown or does not take the
 * game. */
gnep_task *gnep_task_new(gnep_model *model, gnep_pool *pool, const gnep_options *options);
/* Applies the options' starts to the task. If `given` is not NULL, it marks the variables that they set. */
void gnep_task_start(gnep_model *model, gnep_task *task, const gnep_options *options, bool *given);
/* The result of a finished task, in a new child of `pool`. Move that out once nothing more can fail. */
gnep_result *gnep_result_new(gnep_model *model, gnep_pool *pool, const gnep_task *task, double seconds);
/* A warning, if the result would have come sooner with a library that is not installed. */
void gnep_note_slowness(gnep_notes *notes, const gnep_result *result);
/* Takes the multipliers of the bounds from a finished task with the same variables. */
void gnep_result_take_bounds(gnep_result *result, const gnep_task *task);
/* Gives a result its planner's, which is still in the pool that it was made in. */
void gnep_result_adopt(gnep_result *result, gnep_result *planner);
/* For the system judged at the result's point. */
void gnep_find_noise(gnep_result *result, const gnep_system *system, double residual);
/* Gives a result, which has only its pool so far, the instance that names its items. */
void gnep_result_name(gnep_model *model, gnep_result *result, bool general);
/* The values of all players, constraints or reports, from the values of the game's nodes. */
void gnep_instance_values(const gnep_instance *instance, gnep_kind kind, const double *node, double *values);

#endif
