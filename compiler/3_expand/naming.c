/* The names of an instance's items, as results spell them: q[3], ship[Seattle,New York], firm[2].plant.lower.
 * None is stored; each is written, or parsed and looked up, when it is asked for. */
#include "compiler/3_expand/instance.h"

#include "runtime/system/system.h"

#include <math.h>

int gnep_instance_count(const gnep_instance *instance, gnep_kind kind) {
  switch (kind) {
  case GNEP_PLAYERS: return instance->players;
  case GNEP_VARIABLES:
  case GNEP_LOWER_BOUNDS:
  case GNEP_UPPER_BOUNDS: return instance->variables;
  case GNEP_CONSTRAINTS: return instance->vacuous.count;
  case GNEP_MULTIPLIERS: return instance->multipliers;
  case GNEP_REPORTS: return instance->reports.count;
  case GNEP_PARAMS: return instance->param_count;
  default: return 0;
  }
}

static int first_of(const gnep_instance *instance, gnep_kind kind, const gnep_symbol *symbol) {
  return kind == GNEP_REPORTS ? instance->stores[symbol->id].first_report
                              : instance->stores[symbol->id].first;
}

/* NULL for the kinds that are labelled one by one. */
static const gnep_symbols *symbols_of(const gnep_instance *instance, gnep_kind kind) {
  switch (kind) {
  case GNEP_PLAYERS: return &instance->program->players;
  case GNEP_CONSTRAINTS: return &instance->program->constraints;
  case GNEP_REPORTS: return &instance->program->reports;
  case GNEP_PARAMS: return &instance->params;
  default: return NULL;
  }
}

/* What follows the dot in the name of a bound; otherwise NULL. */
static const char *suffix_of(gnep_kind kind) {
  switch (kind) {
  case GNEP_LOWER_BOUNDS: return "lower";
  case GNEP_UPPER_BOUNDS: return "upper";
  default: return NULL;
  }
}

gnep_label gnep_instance_label(const gnep_instance *instance, gnep_kind kind, int index) {
  const gnep_symbols *symbols = symbols_of(instance, kind);
  if (!symbols)
    return instance->labels.at[index];
  int low = 0, high = symbols->count - 1;
  while (low < high) {
    int middle = (low + high + 1) / 2;
    if (first_of(instance, kind, symbols->at[middle]) <= index)
      low = middle;
    else
      high = middle - 1;
  }
  const gnep_symbol *symbol = symbols->at[low];
  return (gnep_label){symbol->id, (index - first_of(instance, kind, symbol)) /
                                      (kind == GNEP_CONSTRAINTS ? gnep_halves(symbol) : 1)};
}

static void write_integer(double value, gnep_text *text) {
  char digits[24], *first = digits + sizeof digits;
  uint64_t rest = (uint64_t)fabs(value);
  do
    *--first = (char)('0' + rest % 10);
  while (rest /= 10);
  if (value < 0)
    *--first = '-';
  gnep_text_append(text, first, (size_t)(digits + sizeof digits - first));
}

void gnep_write_key(const gnep_instance *instance, double key, gnep_text *text) {
  if (!isnan(key)) {
    write_integer(key, text);
    return;
  }
  const gnep_word *word = &instance->strings.words.at[gnep_unbox(key)];
  if (word->length && !strpbrk(word->bytes, ",[]\"") && word->bytes[0] != ' ' &&
      word->bytes[word->length - 1] != ' ') {
    gnep_text_add(text, word->bytes);
    return;
  }
  gnep_text_add(text, "\"");
  for (const char *c = word->bytes; *c; c++)
    gnep_text_append(text, *c == '"' ? "\"\"" : c, *c == '"' ? 2 : 1);
  gnep_text_add(text, "\"");
}

void gnep_write_element(const gnep_instance *instance, const char *name, const double *key, int count,
                        gnep_text *text) {
  gnep_text_add(text, name);
  for (int k = 0; k < count; k++) {
    gnep_text_add(text, k ? "," : "[");
    gnep_write_key(instance, key[k], text);
  }
  gnep_text_add(text, count ? "]" : "");
}

/* A player's own let or constraint is written after the player. */
void gnep_write_label(const gnep_instance *instance, gnep_label label, gnep_text *text) {
  const gnep_symbol *symbol = instance->program->symbols.at[label.symbol];
  double key[GNEP_MOST_SUBSCRIPTS] = {0};
  int hidden = symbol->player ? symbol->player->subscripts : 0;
  if (label.element >= 0)
    gnep_set_key(instance->stores[label.symbol].keys, label.element, key);
  if (symbol->player && label.element >= 0) {
    gnep_write_element(instance, symbol->player->name, key, hidden, text);
    gnep_text_add(text, ".");
  }
  gnep_write_element(instance, symbol->name, key + hidden, label.element >= 0 ? symbol->subscripts : 0, text);
}

static const gnep_symbol *symbol_at(const gnep_instance *instance, gnep_kind kind, int index) {
  return instance->program->symbols.at[gnep_instance_label(instance, kind, index).symbol];
}

/* A player's multiplier on a shared constraint is firm[2].capacity, or firm[2].shared.capacity if they have a
 * constraint of that name themselves. */
static void write_multiplier(const gnep_instance *instance, int index, gnep_text *text) {
  int constraint = instance->constraint_of[index], player = instance->player_of[index];
  const gnep_symbol *symbol = symbol_at(instance, GNEP_CONSTRAINTS, constraint);
  if (player != GNEP_SHARED && !symbol->player) {
    gnep_write_name(instance, GNEP_PLAYERS, player, text);
    gnep_text_add(text,
                  gnep_dictionary_get(&symbol_at(instance, GNEP_PLAYERS, player)->constraints, symbol->name)
                      ? ".shared."
                      : ".");
  }
  gnep_write_name(instance, GNEP_CONSTRAINTS, constraint, text);
}

void gnep_write_name(const gnep_instance *instance, gnep_kind kind, int index, gnep_text *text) {
  if (kind == GNEP_MULTIPLIERS) {
    write_multiplier(instance, index, text);
    return;
  }
  gnep_label label = gnep_instance_label(instance, kind, index);
  gnep_write_label(instance, label, text);
  if (kind == GNEP_CONSTRAINTS && gnep_halves(instance->program->symbols.at[label.symbol]) == 2)
    kind = (index - instance->stores[label.symbol].first) % 2 ? GNEP_UPPER_BOUNDS : GNEP_LOWER_BOUNDS;
  if (suffix_of(kind))
    gnep_text_print(text, ".%s", suffix_of(kind));
}

/* Returns where the key ends, or NULL. */
static const char *parse_key(gnep_pool *pool, const char *at, const char **key) {
  gnep_text text = {.pool = pool};
  at += strspn(at, " ");
  if (*at == '"') {
    for (at++; *at && (*at != '"' || at[1] == '"'); at += *at == '"' ? 2 : 1)
      gnep_text_append(&text, at, 1);
    *key = gnep_text_string(&text);
    return *at ? at + 1 + strspn(at + 1, " ") : NULL;
  }
  size_t span = strcspn(at, ",]"), length = span;
  while (length && at[length - 1] == ' ')
    length--;
  gnep_text_append(&text, at, length);
  *key = gnep_text_string(&text);
  return at + span;
}

bool gnep_parse_name(gnep_pool *pool, const char *text, gnep_name *name) {
  const char *at = text + strcspn(text, "[.");
  gnep_text family = {.pool = pool};
  gnep_text_append(&family, text, (size_t)(at - text));
  name->family = gnep_text_string(&family);
  name->count = 0;
  if (*at == '[') {
    do
      at = name->count < GNEP_MOST_SUBSCRIPTS ? parse_key(pool, at + 1, &name->keys[name->count++]) : NULL;
    while (at && *at == ',');
    if (!at || *at++ != ']')
      return false;
  }
  name->rest = *at == '.' ? at + 1 : NULL;
  return !*at || *at == '.';
}

/* 2 may stand for the integer or for the string, so both are tried. */
static int find_from(const gnep_instance *instance, gnep_set *keys, const char *const *parts, int left,
                     double *key) {
  if (!left)
    return gnep_set_find(keys, key);
  int known = keys->arity - left;
  const char *digits = *parts + (**parts == '-');
  int element = -1, string = gnep_dictionary_find(&instance->strings, *parts, strlen(*parts));
  if (!digits[strspn(digits, "0123456789")] && (*digits != '0' || !strcmp(*parts, "0")) &&
      gnep_parse_number(*parts, &key[known]))
    element = find_from(instance, keys, parts + 1, left - 1, key);
  if (element >= 0 || string < 0)
    return element;
  key[known] = gnep_box(GNEP_BOX_STRING, string);
  return find_from(instance, keys, parts + 1, left - 1, key);
}

int gnep_find_element(const gnep_instance *instance, gnep_set *keys, const gnep_name *name, double *key,
                      int known) {
  return known + name->count == keys->arity ? find_from(instance, keys, name->keys, name->count, key) : -1;
}

static int find_constraint(const gnep_instance *instance, const gnep_symbol *symbol, const gnep_name *name,
                           double *key) {
  if (!symbol || (gnep_halves(symbol) == 2) != (name->rest != NULL))
    return -1;
  const gnep_store *store = &instance->stores[symbol->id];
  int element =
      gnep_find_element(instance, store->keys, name, key, symbol->player ? symbol->player->subscripts : 0);
  bool is_upper = name->rest && !strcmp(name->rest, "upper");
  bool is_lower = !name->rest || !strcmp(name->rest, "lower");
  if (element < 0 || !(is_lower || is_upper))
    return -1;
  return store->first + element * gnep_halves(symbol) + is_upper;
}

static int multiplier_of(const gnep_instance *instance, int constraint, int player) {
  if (constraint < 0 || instance->first_multiplier[constraint] == instance->first_multiplier[constraint + 1])
    return -1;
  int m = gnep_find_multiplier(instance->first_multiplier, instance->player_of, constraint, player);
  return instance->player_of[m] == player ? m : -1;
}

/* firm[2], firm[2].plant, or a player's multiplier on a shared constraint. */
static int find_under_player(const gnep_instance *instance, gnep_pool *scratch, gnep_kind kind,
                             const gnep_name *name) {
  const gnep_program *program = instance->program;
  const gnep_symbol *symbol = gnep_dictionary_get(&program->player_names, name->family);
  double key[GNEP_MOST_SUBSCRIPTS] = {0};
  int element = symbol ? gnep_find_element(instance, instance->stores[symbol->id].keys, name, key, 0) : -1;
  if (element < 0 || (kind == GNEP_PLAYERS) != !name->rest)
    return -1;
  int player = instance->stores[symbol->id].first + element;
  if (kind == GNEP_PLAYERS)
    return player;
  bool shared = !strncmp(name->rest, "shared.", 7);
  gnep_name member;
  if (!gnep_parse_name(scratch, name->rest + (shared ? 7 : 0), &member))
    return -1;
  const gnep_symbol *own = shared ? NULL : gnep_dictionary_get(&symbol->constraints, member.family);
  if (kind == GNEP_CONSTRAINTS)
    return find_constraint(instance, own, &member, key);
  own = own ? own : gnep_dictionary_get(&program->shared_names, member.family);
  return multiplier_of(instance, find_constraint(instance, own, &member, key), player);
}

static bool is_of_kind(const gnep_symbol *symbol, gnep_kind kind) {
  switch (kind) {
  case GNEP_REPORTS: return symbol->reported;
  case GNEP_PARAMS: return symbol->kind == GNEP_SYMBOL_PARAM;
  default: return symbol->kind == GNEP_SYMBOL_VARIABLE;
  }
}

int gnep_instance_find(const gnep_instance *instance, gnep_pool *scratch, gnep_kind kind, const char *text) {
  const gnep_program *program = instance->program;
  double key[GNEP_MOST_SUBSCRIPTS] = {0};
  gnep_name name;
  if (!gnep_parse_name(scratch, text, &name))
    return -1;
  if (kind == GNEP_CONSTRAINTS || kind == GNEP_MULTIPLIERS) {
    int found =
        find_constraint(instance, gnep_dictionary_get(&program->shared_names, name.family), &name, key);
    found = kind == GNEP_MULTIPLIERS ? multiplier_of(instance, found, GNEP_SHARED) : found;
    return found >= 0 ? found : find_under_player(instance, scratch, kind, &name);
  }
  if (kind == GNEP_PLAYERS)
    return find_under_player(instance, scratch, kind, &name);
  const gnep_symbol *symbol = gnep_dictionary_get(&program->model.names, name.family);
  const char *suffix = suffix_of(kind);
  bool ends_well = suffix ? name.rest && !strcmp(name.rest, suffix) : !name.rest;
  if (!symbol || !ends_well || !is_of_kind(symbol, kind))
    return -1;
  const gnep_store *store = &instance->stores[symbol->id];
  int element = gnep_find_element(instance, store->keys, &name, key, 0);
  if (element < 0)
    return -1;
  if (kind == GNEP_REPORTS || kind == GNEP_PARAMS)
    return first_of(instance, kind, symbol) + element;
  return store->variables.at[element];
}
