/* A model's life: compiling it, and bringing it up to date. A step that fails leaves the model as it was. */
#include "compiler/library/api/internal.h"

#include "compiler/1_names/pool_allocator.h"
#include "lang/decode.h"
#include "runtime/base/numeric.h"
#include "runtime/system/internals.h"

#include <stdlib.h>

static void create(gnep_pool *pool, void *model, const void *unused) {
  (void)unused;
  *(gnep_model *)model = (gnep_model){
      .pool = pool, .files = gnep_files_new(pool), .call_pool = gnep_pool_new(pool), .error_text = ""};
}

gnep_model *gnep_model_new(void) {
  return gnep_handle_new(sizeof(gnep_model), create, NULL);
}

void gnep_model_free(gnep_model *model) {
  if (!model)
    return;
  gnep_instance_release(model->instance);
  gnep_program_release(model->program);
  gnep_pool_free(model->pool);
}

gnep_recipe gnep_model_recipe(gnep_model *model) {
  return (gnep_recipe){model->program, &model->files, model->patterns, &model->overrides, NULL, NULL, false};
}

void gnep_record_multipliers(gnep_instance *instance, const gnep_system *system) {
  instance->general = system->general;
  instance->multipliers = system->multipliers + system->adjoints;
  instance->first_multiplier =
      GNEP_COPY(instance->pool, system->first_multiplier,
                system->game->constraints.count + system->game->conditions.count + 1);
  instance->constraint_of = GNEP_COPY(instance->pool, system->constraint_of, instance->multipliers);
  instance->player_of = GNEP_COPY(instance->pool, system->player_of, instance->multipliers);
}

typedef struct {
  gnep_model *model;
  gnep_recipe recipe;
  gnep_instance *instance;
} expansion;

static void try_expanding(void *context) {
  expansion *job = context;
  job->instance = gnep_instance_new(gnep_pool_new(job->model->scratch), &job->recipe, &job->model->notes);
}

/* A failure is GNEP_ERROR_INCOMPLETE if data that is still to come is all that is wrong. */
static gnep_instance *expand(gnep_model *model, gnep_recipe recipe) {
  int lacking = 0;
  expansion job = {model, recipe, NULL};
  job.recipe.lacking = &lacking;
  gnep_thrown thrown = gnep_try(try_expanding, &job);
  if (thrown && lacking && lacking == model->notes.errors)
    model->error = GNEP_ERROR_INCOMPLETE;
  if (thrown)
    gnep_throw(thrown);
  return job.instance;
}

/* Expands the recipe and makes the outcome the model's. The system is kept if only numbers have changed. */
static void instantiate(gnep_model *model, const gnep_recipe *recipe) {
  gnep_instance *instance = expand(model, *recipe);
  bool general = model->concept == GNEP_GENERAL;
  bool kept = model->system && recipe->program == model->program && model->system->general == general &&
              gnep_game_same_shape(model->instance->game, instance->game);
  gnep_system *system =
      kept ? model->system : gnep_system_new(gnep_pool_new(model->scratch), instance->game, general);
  gnep_record_multipliers(instance, system);

  if (kept) {
    gnep_system_refresh(system, instance->game);
  } else {
    gnep_pool_free(model->system ? model->system->pool : NULL);
    gnep_pool_move(system->pool, model->pool);
    model->analyses++;
  }
  gnep_pool_move(instance->pool, NULL);
  gnep_instance_release(model->instance);
  model->instance = instance;
  model->system = system;
  model->stale = false;
}

static void release_program(void *holder) {
  gnep_program_release(*(gnep_program **)holder);
}

static void try_instantiating(void *context) {
  const expansion *job = context;
  instantiate(job->model, &job->recipe);
}

/* A model that has no game yet keeps a program that only waits for data.
 * `code_pool` is a child of the scratch pool, and holds the file. */
static void compile(gnep_model *model, gnep_pool *code_pool, gnep_file file, double began) {
  gnep_patterns *patterns = GNEP_NEW(code_pool, gnep_patterns, 1);
  patterns->known.pool = code_pool;
  const gnep_file *main = GNEP_COPY(code_pool, &file, 1);
  gnep_program **held = GNEP_NEW(model->scratch, gnep_program *, 1);
  gnep_pool_defer(model->scratch, release_program, held);
  gnep_program *program =
      gnep_program_new(gnep_pool_new(model->scratch), main, &model->files, NULL, &model->notes);
  gnep_pool_move(program->pool, NULL);
  *held = program;
  expansion job = {model, {program, &model->files, patterns, &model->overrides, NULL, NULL, false}, NULL};
  bool defers = model->defers && !model->instance;
  gnep_thrown thrown = defers ? GNEP_THROWN_NOTHING : gnep_try(try_instantiating, &job);
  if (thrown && (model->instance || model->error != GNEP_ERROR_INCOMPLETE))
    gnep_throw(thrown);

  *held = model->program;
  gnep_pool_free(model->code_pool);
  gnep_pool_move(code_pool, model->pool);
  model->program = program;
  model->code_pool = code_pool;
  model->main = main;
  model->patterns = patterns;
  model->reload = false;
  model->defers = false;
  model->compile_seconds = gnep_seconds() - began;
  if (thrown)
    gnep_throw(thrown);
  if (!defers)
    gnep_warn_of_idle_parts(model);
}

void gnep_model_defer(gnep_model *model) {
  if (model)
    model->defers = true;
}

typedef struct {
  const gnep_model *model;
  const char *name;
  gnep_pool *pool;
  const gnep_symbol *symbol;
} inquiry;

static void find_symbol(void *context) {
  inquiry *asked = context;
  asked->pool = gnep_pool_new(NULL);
  const char *name = gnep_normalize(gnep_pool_allocator(asked->pool), asked->name);
  asked->symbol = gnep_dictionary_get(&asked->model->program->model.names, name);
}

int gnep_model_arity(const gnep_model *model, const char *name, int *is_set) {
  inquiry asked = {model, name, NULL, NULL};
  if (model && model->program && name)
    gnep_try(find_symbol, &asked);
  gnep_pool_free(asked.pool);
  const gnep_symbol *symbol = asked.symbol;
  if (is_set)
    *is_set = symbol && symbol->kind == GNEP_SYMBOL_SET;
  if (!symbol || !gnep_symbol_is_data(symbol))
    return -1;
  return symbol->kind == GNEP_SYMBOL_SET ? abs(symbol->value->arity) : symbol->subscripts;
}

static void compile_file(gnep_model *model, void *path) {
  double began = gnep_seconds();
  gnep_require(model, path, "path");
  if (!model->defers)
    gnep_files_forget(&model->files);
  gnep_pool *code_pool = gnep_pool_new(model->scratch);
  compile(model, code_pool, gnep_files_read_model(code_pool, path, &model->notes), began);
}

gnep_error gnep_model_compile_file(gnep_model *model, const char *path) {
  return gnep_call_model(model, compile_file, (void *)path);
}

static void compile_copy(gnep_model *model, const gnep_file *file) {
  double began = gnep_seconds();
  if (file->length > GNEP_MOST_FILE_BYTES)
    gnep_refuse(model, GNEP_ERROR_MODEL, NULL, "'%s' is larger than the limit of 256 MiB", file->name);
  gnep_pool *code_pool = gnep_pool_new(model->scratch);
  compile(model, code_pool,
          (gnep_file){gnep_string_copy(code_pool, file->name), gnep_string_copy(code_pool, file->identity),
                      GNEP_COPY(code_pool, file->bytes, file->length), file->length, NULL},
          began);
}

static void compile_string(gnep_model *model, void *file) {
  gnep_require(model, ((const gnep_file *)file)->bytes, "text");
  if (!model->defers)
    gnep_files_forget(&model->files);
  compile_copy(model, file);
}

gnep_error gnep_model_compile_string(gnep_model *model, const char *name, const char *text, size_t length) {
  name = name ? name : "<model>";
  return gnep_call_model(model, compile_string, &(gnep_file){name, name, text, length, NULL});
}

void gnep_model_ready(gnep_model *model) {
  if (!model->program)
    gnep_refuse(model, GNEP_ERROR_USAGE, NULL, "no model has been compiled");
  bool is_first = !model->instance;
  if (!model->stale && !is_first)
    return;
  double began = gnep_seconds();
  if (model->reload) {
    compile_copy(model, model->main);
    return;
  }
  gnep_recipe recipe = gnep_model_recipe(model);
  instantiate(model, &recipe);
  model->compile_seconds = gnep_seconds() - began;
  if (is_first)
    gnep_warn_of_idle_parts(model);
}

static void update(gnep_model *model, void *context) {
  (void)context;
  gnep_model_ready(model);
}

gnep_error gnep_model_update(gnep_model *model) {
  return gnep_call_model(model, update, NULL);
}

static void fill_clone(gnep_model *clone, void *context) {
  const gnep_model *model = context;
  gnep_files_copy(&clone->files, &model->files);
  for (int k = 0; k < model->overrides.count; k++)
    gnep_model_override(clone, model->overrides.at[k]);
  clone->concept = model->concept;
  compile_copy(clone, model->main);
}

static void clone_model(gnep_model *model, void *context) {
  gnep_require(model, context, "clone");
  gnep_model_ready(model);
  gnep_model *clone = gnep_model_new();
  if (gnep_call_model(clone, fill_clone, model)) { /* the same text and data have just compiled */
    gnep_model_free(clone);
    gnep_throw(GNEP_THROWN_MEMORY);
  }
  *(gnep_model **)context = clone;
}

gnep_error gnep_model_clone(gnep_model *model, gnep_model **clone) {
  if (clone)
    *clone = NULL;
  gnep_error error = gnep_call_model(model, clone_model, clone);
  if (error && clone) { /* the call can still fail after its body, in writing the warnings out */
    gnep_model_free(*clone);
    *clone = NULL;
  }
  return error;
}

const gnep_layout *gnep_model_layout(const gnep_model *model) {
  return model ? model->instance : NULL;
}

static const gnep_file *file_at(const gnep_model *model, int index) {
  if (!model || !model->main || index <= 0)
    return model && !index ? model->main : NULL;
  for (int w = 0; w < model->files.opened.words.count; w++)
    if (model->files.opened.words.at[w].value && !--index)
      return model->files.opened.words.at[w].value;
  return NULL;
}

const char *gnep_model_file(const gnep_model *model, int index, const char **bytes, size_t *length) {
  const gnep_file *file = file_at(model, index);
  if (bytes)
    *bytes = file ? file->bytes : NULL;
  if (length)
    *length = file ? file->length : 0;
  return file ? file->name : NULL;
}

long gnep_model_statistic(const gnep_model *model, gnep_statistic which) {
  if (!model || !model->instance)
    return 0;
  const gnep_game *game = model->instance->game;
  switch (which) {
  case GNEP_STATISTIC_COMPILES: return model->patterns->compiles;
  case GNEP_STATISTIC_ANALYSES: return model->analyses;
  case GNEP_STATISTIC_PATTERNS: return game->tables.count;
  case GNEP_STATISTIC_TERMS: return game->terms;
  case GNEP_STATISTIC_INTERMEDIATES:
    return game->offset.count - game->players - game->constraints.count - game->conditions.count;
  case GNEP_STATISTIC_NONZEROS:
    return (long)model->system->inner->entries.row.count + model->system->inner->unknowns -
           model->system->size;
  default: return 0;
  }
}

typedef struct {
  gnep_emit what;
  const char **text;
} emission;

static void write_text(void *text, const char *part) {
  gnep_text_add(text, part);
}

static void emit(gnep_model *model, void *context) {
  const emission *asked = context;
  gnep_require(model, asked->text, "text");
  if ((unsigned)asked->what > GNEP_EMIT_KKT)
    gnep_refuse(model, GNEP_ERROR_USAGE, NULL, "%d is not something to emit", (int)asked->what);
  gnep_model_ready(model);
  gnep_text text = {.pool = model->call_pool};
  const gnep_game *game = model->instance->game;
  if (asked->what == GNEP_EMIT_AST) {
    gnep_syntax_print(model->program->statements, write_text, &text);
  } else if (asked->what == GNEP_EMIT_KKT) {
    gnep_emit_conditions(model, &text);
  } else {
    gnep_emit_prototypes(&text);
    for (int t = 0, number = 0; t < game->tables.count; t++)
      if (game->tables.at[t].pattern != &gnep_linear)
        gnep_emit_kernels(&text, game->tables.at[t].pattern, number++);
  }
  *asked->text = gnep_text_string(&text);
}

gnep_error gnep_model_emit(gnep_model *model, gnep_emit what, const char **text) {
  return gnep_call_model(model, emit, &(emission){what, text});
}
