/* From the options' starts to a task's. */
#include "compiler/library/api/internal.h"

#include "compiler/library/api/layout.h"
#include "runtime/base/numeric.h"

static const gnep_kind startable[] = {GNEP_VARIABLES, GNEP_MULTIPLIERS, GNEP_LOWER_BOUNDS, GNEP_UPPER_BOUNDS};

typedef struct {
  gnep_model *model;
  gnep_task *task;
  double *bound_multipliers[2];
  bool *given;
} starter;

static void put(starter *state, gnep_kind kind, int index, double value) {
  const gnep_system *system = state->task->system;
  if (!isfinite(value))
    gnep_refuse(state->model, GNEP_ERROR_USAGE, NULL, "a start must be a finite number");
  if (kind == GNEP_VARIABLES || kind == GNEP_MULTIPLIERS) {
    state->task->z[kind == GNEP_MULTIPLIERS ? system->variables + index : index] = value;
    if (state->given && kind == GNEP_VARIABLES)
      state->given[index] = true;
    return;
  }
  int side = kind == GNEP_UPPER_BOUNDS;
  if (!state->bound_multipliers[side])
    state->task->bound_multipliers[side] = state->bound_multipliers[side] =
        GNEP_NEW(state->task->pool, double, system->variables);
  state->bound_multipliers[side][index] = value;
}

static bool put_family(starter *state, gnep_kind kind, const char *family, double value, gnep_guess *guess) {
  const gnep_layout *layout = state->model->instance;
  const char *last = NULL;
  bool found = false, matches = false;
  for (int i = 0; i < gnep_layout_count(layout, kind); i++) {
    const char *own = family ? gnep_layout_family(layout, kind, i) : NULL;
    if (own != last) {
      gnep_guess_offer(guess, last = own);
      matches = !strcmp(own, family);
    }
    if (matches || !family) {
      put(state, kind, i, value);
      found = true;
    }
  }
  return found || !family;
}

static const char *noun_of(const gnep_start *start) {
  switch (start->kind) {
  case GNEP_VARIABLES: return "variable";
  case GNEP_MULTIPLIERS: return "multiplier";
  default: return "variable or multiplier";
  }
}

static void put_named(starter *state, const gnep_start *start) {
  gnep_guess guess = {.word = start->name};
  for (int family = 0; family < 2; family++)
    for (int k = 0; k < (family ? 2 : GNEP_LENGTH(startable)); k++) {
      if (start->kind == (k ? GNEP_VARIABLES : GNEP_MULTIPLIERS) && start->name)
        continue;
      int index = family ? -1 : gnep_layout_look_up(state->model->instance, startable[k], start->name);
      if (index >= 0)
        put(state, startable[k], index, start->value);
      if (index >= 0 || (family && put_family(state, startable[k], start->name, start->value, &guess)))
        return;
    }
  gnep_refuse(state->model, GNEP_ERROR_USAGE, gnep_hint_from(state->model->scratch, &guess),
              "the game has no %s '%s' to start", noun_of(start), start->name);
}

static void put_array(starter *state, const gnep_start *start) {
  int count = gnep_layout_count(state->model->instance, start->kind);
  if (start->count != count)
    gnep_refuse(state->model, GNEP_ERROR_USAGE, NULL, "a start has %d values, but the game needs %d",
                start->count, count);
  for (int i = 0; i < count; i++)
    put(state, start->kind, i, start->values[i]);
}

static bool same_keys(const gnep_instance *a, const gnep_instance *b, int symbol) {
  const gnep_set *x = a->stores[symbol].keys, *y = b->stores[symbol].keys;
  if (x->count != y->count || x->arity != y->arity || x->listed != y->listed || x->low != y->low)
    return false;
  for (int k = 0; k < x->keys.count; k++) {
    double u = x->keys.at[k], v = y->keys.at[k];
    if (isnan(u) && isnan(v)
            ? strcmp(a->strings.words.at[gnep_unbox(u)].bytes, b->strings.words.at[gnep_unbox(v)].bytes) != 0
            : u != v)
      return false;
  }
  return true;
}

/* Whether every variable and multiplier has the same name and number in both, without writing the names out.
 */
static bool same_names(const gnep_instance *a, const gnep_instance *b) {
  const gnep_symbols *ours = &a->program->symbols, *theirs = &b->program->symbols;
  if (a == b)
    return true;
  if (a->variables != b->variables || a->multipliers != b->multipliers || a->general != b->general ||
      ours->count != theirs->count ||
      memcmp(a->labels.at, b->labels.at, (size_t)a->variables * sizeof(gnep_label)) != 0 ||
      memcmp(a->player_of, b->player_of, (size_t)a->multipliers * sizeof(int)) != 0)
    return false;
  for (int s = 0; s < ours->count; s++)
    if (ours->at[s]->kind != theirs->at[s]->kind || strcmp(ours->at[s]->name, theirs->at[s]->name) != 0 ||
        (gnep_symbol_is_in_game(ours->at[s]) && !same_keys(a, b, s)))
      return false;
  return true;
}

static void put_result(starter *state, const gnep_result *result) {
  const gnep_instance *instance = state->model->instance;
  bool same = same_names(instance, result->instance);
  gnep_text name = {.pool = state->model->scratch};
  for (int k = 0; k < GNEP_LENGTH(startable); k++)
    for (int i = 0, count = gnep_layout_count(result->instance, startable[k]); i < count; i++) {
      double value = result->values[startable[k]][i];
      if (!isfinite(value) || (k >= 2 && value == 0))
        continue;
      name.bytes.count = 0;
      if (!same)
        gnep_write_name(result->instance, startable[k], i, &name);
      int index = same ? i : gnep_layout_look_up(instance, startable[k], gnep_text_string(&name));
      if (index >= 0)
        put(state, startable[k], index, value);
    }
}

void gnep_task_start(gnep_model *model, gnep_task *task, const gnep_options *options, bool *given) {
  starter state = {.model = model, .task = task};
  state.given = given;
  if (options && options->warm)
    put_result(&state, options->warm);
  for (int s = 0; options && s < options->starts.count; s++) {
    const gnep_start *start = &options->starts.at[s];
    if (start->how == GNEP_START_NAMED)
      put_named(&state, start);
    else if (start->how == GNEP_START_ARRAY)
      put_array(&state, start);
    else
      gnep_random_start(task->system, task->control->seed, start->count, task->z);
  }
}
