/* An instance's life, and the expander's handling of faults. */
#include "compiler/3_expand/expander.h"

#include "compiler/1_names/pool_allocator.h"
#include "runtime/game/leaders.h"

void gnep_write_indices(const gnep_expander *x, const gnep_binding *indices, gnep_text *text) {
  if (!indices)
    return;
  gnep_write_indices(x, indices->outer, text);
  double value = x->frame[indices->meaning->index];
  const char *quote = isnan(value) ? "\"" : "";
  gnep_text_print(text, "%s %s = %s", indices->outer ? "," : ", with", indices->name, quote);
  if (isnan(value))
    gnep_text_add(text, x->instance->strings.words.at[gnep_unbox(value)].bytes);
  else
    gnep_text_number(text, value);
  gnep_text_add(text, quote);
}

void gnep_fail(gnep_expander *x, const gnep_ir *at, const char *hint, const char *format, ...) {
  gnep_text message = {.pool = x->scratch};
  va_list arguments;
  va_start(arguments, format);
  gnep_text_vprint(&message, format, arguments);
  va_end(arguments);
  gnep_write_indices(x, at->indices, &message);
  gnep_note_add(x->notes, true, at->span, gnep_text_string(&message), hint);
  gnep_throw(GNEP_THROWN_FAULT);
}

typedef struct {
  gnep_expander *x;
  void (*work)(gnep_expander *, const void *);
  const void *subject;
} guarded;

static void run_guarded(void *context) {
  const guarded *job = context;
  job->work(job->x, job->subject);
}

bool gnep_expand_guarded(gnep_expander *x, void (*work)(gnep_expander *, const void *), const void *subject) {
  if (x->notes->errors >= GNEP_MOST_NOTES || x->steps > GNEP_MOST_STEPS)
    return false;
  double frame[GNEP_MOST_SLOTS] = {0};
  x->frame = frame;
  x->context = "this";
  x->given = false;
  x->stack_start = __builtin_frame_address(0);
  x->stack_segments = 0;
  x->tokens.count = x->leaves.count = x->constants.count = 0;
  x->attempt++;
  gnep_thrown thrown = gnep_try(run_guarded, &(guarded){x, work, subject});
  x->frame = NULL;
  x->demands = NULL;
  x->turns = NULL;
  if (thrown == GNEP_THROWN_MEMORY)
    gnep_throw(thrown);
  return !thrown;
}

static void release_program(void *instance) {
  gnep_program_release(((gnep_instance *)instance)->program);
}

static gnep_expander new_expander(gnep_pool *pool, const gnep_recipe *recipe, gnep_notes *notes) {
  gnep_program *program = recipe->program;
  gnep_instance *instance = GNEP_NEW(pool, gnep_instance, 1);
  *instance = (gnep_instance){.pool = pool,
                              .references = 1,
                              .lock = PTHREAD_MUTEX_INITIALIZER,
                              .program = program,
                              .strings = {.pool = pool},
                              .stores = GNEP_NEW(pool, gnep_store, program->symbols.count),
                              .game = gnep_game_new(pool)};
  gnep_pool_defer(pool, release_program, instance);
  program->references++;
  for (int w = 0; w < program->strings.words.count; w++)
    gnep_dictionary_add(&instance->strings, program->strings.words.at[w].bytes,
                        program->strings.words.at[w].length);
  gnep_pool *scratch = gnep_pool_new(pool);
  return (gnep_expander){.instance = instance,
                         .game = instance->game,
                         .recipe = recipe,
                         .notes = notes,
                         .scratch = scratch,
                         .memos = GNEP_NEW(scratch, gnep_memo, 2 * (program->memos + 1)),
                         .tables = {.pool = scratch},
                         .promoted_element = -1};
}

static void prepare_leaders(gnep_expander *x) {
  gnep_game_sort_out_shared(x->game);
  gnep_patterns_add_slopes(x->recipe->patterns, x->game);
  int reading = gnep_find_circular_reading(x->game);
  if (reading < 0)
    return;
  const gnep_symbol *constraint = x->instance->program->symbols.at[x->read_symbols.at[reading]];
  gnep_fail(x, &(gnep_ir){.span = constraint->statement->name_span},
            "its price is known only once the leaders have chosen, so it belongs in a report",
            "a leader cannot use the multiplier of '%s', which binds no follower", constraint->name);
}

gnep_instance *gnep_instance_new(gnep_pool *pool, const gnep_recipe *recipe, gnep_notes *notes) {
  gnep_expander x = new_expander(pool, recipe, notes);
  gnep_expand_game(&x);
  if (!notes->errors) {
    gnep_game_finish(x.game);
    gnep_match_equations(&x);
  }
  if (notes->errors)
    gnep_throw(GNEP_THROWN_FAULT);
  if (x.game->leaders)
    prepare_leaders(&x);
  const char *complaint = gnep_patterns_compile(recipe->patterns, x.scratch);
  if (complaint)
    gnep_fail(&x, &(gnep_ir){0}, NULL, "%s", complaint);
  gnep_pool_free(x.scratch);
  return x.instance;
}

void gnep_describe_term(const gnep_recipe *recipe, const gnep_game *game, int term, gnep_text *text) {
  gnep_pool *pool = gnep_pool_new(text->pool);
  gnep_notes notes = {.memory = gnep_pool_allocator(pool)};
  gnep_expander x = new_expander(pool, recipe, &notes);
  gnep_term sought = gnep_game_term(game, term);
  x.sought = &sought;
  x.description = text;
  gnep_expand_game(&x);
  gnep_pool_free(pool);
}

gnep_instance *gnep_instance_retain(const gnep_instance *instance) {
  gnep_instance *shared = (gnep_instance *)instance;
  shared->references++;
  return shared;
}

void gnep_instance_release(gnep_instance *instance) {
  if (instance && --instance->references == 0)
    gnep_pool_free(instance->pool);
}

void gnep_program_release(gnep_program *program) {
  if (program && --program->references == 0)
    gnep_pool_free(program->pool);
}
