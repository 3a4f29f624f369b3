/* Listing a compiled game. These calls cannot report a lack of memory, so they then answer as for a bad
 * index. */
#include "compiler/library/api/layout.h"

#include "compiler/1_names/pool_allocator.h"
#include "compiler/library/api/internal.h"
#include "lang/decode.h"

#include <math.h>
#include <stdio.h>

int gnep_layout_count(const gnep_layout *layout, gnep_kind kind) {
  return layout ? gnep_instance_count(layout, kind) : 0;
}

static bool exists(const gnep_layout *layout, gnep_kind kind, int index) {
  return index >= 0 && index < gnep_layout_count(layout, kind);
}

typedef struct {
  const gnep_layout *layout;
  gnep_kind kind;
  int index;
  const char *name;
  gnep_text text;
} question;

static void write_name(void *context) {
  question *asked = context;
  asked->text.pool = gnep_pool_new(NULL);
  gnep_write_name(asked->layout, asked->kind, asked->index, &asked->text);
}

int gnep_layout_name(const gnep_layout *layout, gnep_kind kind, int index, char *buffer, size_t size) {
  question asked = {layout, kind, index, NULL, {0}};
  int length = exists(layout, kind, index) && !gnep_try(write_name, &asked) ? asked.text.bytes.count : -1;
  if (buffer && size) {
    size_t whole = length < 0 ? 0 : (size_t)length;
    size_t kept = whole < size ? whole : size - 1;
    memcpy(buffer, gnep_text_string(&asked.text), kept);
    buffer[kept] = '\0';
  }
  gnep_pool_free(asked.text.pool);
  return length;
}

static void find_name(void *context) {
  question *asked = context;
  gnep_pool *pool = asked->text.pool = gnep_pool_new(NULL);
  asked->index = gnep_instance_find(asked->layout, pool, asked->kind,
                                    gnep_normalize(gnep_pool_allocator(pool), asked->name));
}

enum { NOT_FOUND = -1, NO_MEMORY = -2 };

static int find(const gnep_layout *layout, gnep_kind kind, const char *name) {
  if (!name || !gnep_layout_count(layout, kind))
    return NOT_FOUND;
  question asked = {layout, kind, NO_MEMORY, name, {0}};
  pthread_mutex_t *lock = (pthread_mutex_t *)&layout->lock;
  pthread_mutex_lock(lock);
  gnep_try(find_name, &asked);
  pthread_mutex_unlock(lock);
  gnep_pool_free(asked.text.pool);
  return asked.index;
}

int gnep_layout_find(const gnep_layout *layout, gnep_kind kind, const char *name) {
  int index = find(layout, kind, name);
  return index == NO_MEMORY ? NOT_FOUND : index;
}

int gnep_layout_look_up(const gnep_layout *layout, gnep_kind kind, const char *name) {
  int index = find(layout, kind, name);
  if (index == NO_MEMORY)
    gnep_throw(GNEP_THROWN_MEMORY);
  return index;
}

static const gnep_symbol *symbol_of(const gnep_layout *layout, gnep_kind kind, int index) {
  gnep_label label = kind == GNEP_MULTIPLIERS
                         ? gnep_instance_label(layout, GNEP_CONSTRAINTS, layout->constraint_of[index])
                         : gnep_instance_label(layout, kind, index);
  return layout->program->symbols.at[label.symbol];
}

const char *gnep_layout_family(const gnep_layout *layout, gnep_kind kind, int index) {
  return exists(layout, kind, index) ? symbol_of(layout, kind, index)->name : NULL;
}

/* NULL if the constraint is not an equation. */
static const gnep_condition *condition_of(const gnep_layout *layout, int constraint) {
  int c = constraint - layout->game->constraints.count;
  return c < 0 ? NULL : &layout->game->conditions.at[c];
}

static int owner_of_constraint(const gnep_layout *layout, int constraint) {
  return condition_of(layout, constraint) ? GNEP_NOBODY : layout->game->constraints.at[constraint].player;
}

static bool is_equality(const gnep_layout *layout, int constraint) {
  if (!condition_of(layout, constraint))
    return layout->game->constraints.at[constraint].equality;
  return symbol_of(layout, GNEP_CONSTRAINTS, constraint)->statement->value->items->next->comparison ==
         GNEP_EQUAL;
}

static double constraint_property(const gnep_layout *layout, int index, gnep_property which) {
  const gnep_condition *condition = condition_of(layout, index);
  switch (which) {
  case GNEP_PROPERTY_EQUALITY: return is_equality(layout, index);
  case GNEP_PROPERTY_EQUATION: return condition != NULL;
  case GNEP_PROPERTY_ANTICIPATED: return condition && condition->anticipated;
  case GNEP_PROPERTY_PERP: return condition && !condition->anticipated ? (double)condition->variable : NAN;
  default: return NAN;
  }
}

int gnep_layout_owner(const gnep_layout *layout, gnep_kind kind, int index) {
  if (!exists(layout, kind, index) || kind == GNEP_REPORTS || kind == GNEP_PARAMS)
    return -1;
  switch (kind) {
  case GNEP_PLAYERS: return index;
  case GNEP_CONSTRAINTS: return owner_of_constraint(layout, index);
  case GNEP_MULTIPLIERS: return layout->player_of[index];
  default: return layout->game->owner.at[index];
  }
}

int gnep_layout_constraint(const gnep_layout *layout, int multiplier) {
  return exists(layout, GNEP_MULTIPLIERS, multiplier) ? layout->constraint_of[multiplier] : -1;
}

static double boxed_value(const gnep_layout *layout, gnep_kind kind, int index) {
  if (kind == GNEP_REPORTS)
    return layout->reports.at[index];
  gnep_label label = gnep_instance_label(layout, GNEP_PARAMS, index);
  return layout->stores[label.symbol].values[label.element];
}

double gnep_layout_property(const gnep_layout *layout, gnep_kind kind, int index, gnep_property which) {
  if (!exists(layout, kind, index) || (unsigned)which > GNEP_PROPERTY_LEADS)
    return NAN;
  const gnep_game *game = layout->game;
  if (kind == GNEP_VARIABLES && which == GNEP_PROPERTY_LOWER)
    return game->lower.at[index];
  if (kind == GNEP_VARIABLES && which == GNEP_PROPERTY_UPPER)
    return game->upper.at[index];
  if (kind == GNEP_VARIABLES && which == GNEP_PROPERTY_START)
    return game->start.at[index];
  if (kind == GNEP_MULTIPLIERS && which == GNEP_PROPERTY_LOWER)
    return is_equality(layout, layout->constraint_of[index]) ? -INFINITY : 0;
  if (kind == GNEP_MULTIPLIERS && which == GNEP_PROPERTY_UPPER)
    return INFINITY;
  if (kind == GNEP_PLAYERS && which == GNEP_PROPERTY_LEADS)
    return gnep_game_is_leader(game, index);
  if (kind == GNEP_PLAYERS && which == GNEP_PROPERTY_MAXIMIZES)
    return symbol_of(layout, kind, index)->objective->kind == GNEP_STATEMENT_MAXIMIZE;
  if (kind == GNEP_VARIABLES && which == GNEP_PROPERTY_ANTICIPATED)
    return index >= gnep_game_owned(game) && layout->anticipated[index - gnep_game_owned(game)];
  if (kind == GNEP_CONSTRAINTS)
    return constraint_property(layout, index, which);
  double value = kind == GNEP_PARAMS && which == GNEP_PROPERTY_VALUE ? boxed_value(layout, kind, index) : NAN;
  return isnan(value) ? NAN : value;
}

const char *gnep_layout_string(const gnep_layout *layout, gnep_kind kind, int index) {
  if (!exists(layout, kind, index) || (kind != GNEP_PARAMS && kind != GNEP_REPORTS))
    return NULL;
  double value = boxed_value(layout, kind, index);
  return gnep_is(GNEP_BOX_STRING, value) ? layout->strings.words.at[gnep_unbox(value)].bytes : NULL;
}

static double slack_of(const gnep_instance *instance, int index, const double *node) {
  const gnep_condition *condition = condition_of(instance, index);
  if (instance->vacuous.at[index])
    return INFINITY;
  if (condition)
    return condition->anticipated ? 0 - fabs(node[condition->row]) : node[condition->row] + 0.0;
  gnep_constraint constraint = instance->game->constraints.at[index];
  return 0 - (constraint.equality ? fabs(node[constraint.row]) : node[constraint.row]);
}

void gnep_instance_values(const gnep_instance *instance, gnep_kind kind, const double *node, double *values) {
  const gnep_game *game = instance->game;
  for (int i = 0, count = gnep_instance_count(instance, kind); i < count; i++)
    if (kind == GNEP_PLAYERS) {
      bool maximizes = symbol_of(instance, kind, i)->objective->kind == GNEP_STATEMENT_MAXIMIZE;
      values[i] = maximizes ? 0 - node[game->objective.at[i]] : node[game->objective.at[i]];
    } else if (kind == GNEP_CONSTRAINTS) {
      values[i] = slack_of(instance, i, node);
    } else {
      double value = boxed_value(instance, kind, i);
      if (gnep_is(GNEP_BOX_NODE, value))
        values[i] = node[gnep_unbox(value)];
      else
        values[i] = isnan(value) ? NAN : value;
    }
}
