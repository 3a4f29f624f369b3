/* Reads a point from JSON text. To spell names, it makes the command's one use of the library's inside. */
#include "compiler/command/point_file.h"

#include "compiler/command/messages.h"
#include "compiler/command/skim.h"
#include "compiler/library/results/listing.h"
#include "runtime/base/numeric.h"

#include <iconv.h>
#include <jansson.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static const gnep_kind point_kinds[] = {GNEP_VARIABLES, GNEP_MULTIPLIERS, GNEP_LOWER_BOUNDS,
                                        GNEP_UPPER_BOUNDS};

typedef struct {
  const char *file, *text; /* UTF-8, with no terminator */
  size_t length;
  const gnep_layout *layout;
  double *values[KINDS]; /* of each kind that a point has; NaN where the file gives none */
  cli_point_notes notes;
  gnep_pool *pool;
  json_t *root;
  cli_point_use use;
  gnep_options *options;
  gnep_listing items;
  int last_kind, last_index; /* of the member skimmed last; the first is a place in point_kinds */
} reader;

static const char *find_key(const reader *self, const char *from, const char *key) {
  json_t *string = gnep_cli_need(json_string_nocheck(key));
  char *quoted = json_dumps(string, JSON_ENCODE_ANY);
  const char *found = quoted ? memmem(from, self->text + self->length - from, quoted, strlen(quoted)) : NULL;
  free(quoted);
  json_decref(string);
  return found ? found : from;
}

/* Puts "file:line:column: severity: " before the message, which it frees. Jansson keeps no positions, so the
 * key is looked for in the text. `section` and `key` may be NULL. */
static char *at_key(const reader *self, const char *section, const char *key, const char *severity,
                    char *message) {
  const char *place = section ? find_key(self, self->text, section) : self->text;
  if (key)
    place = find_key(self, place, key);
  int line = 1, column = 1;
  for (const char *each = self->text; each < place; each++)
    if (*each == '\n') {
      line++;
      column = 1;
    } else
      column += (*each & 0xC0) != 0x80;
  char *placed = gnep_cli_format("%s:%d:%d: %s: %s", self->file, line, column, severity, message);
  free(message);
  return placed;
}

static bool fail(reader *self, const char *section, const char *key, char *message) {
  self->notes.error = at_key(self, section, key, "error", message);
  return false;
}

static bool check_section(reader *self, const char *section, json_t *object) {
  if (!json_is_object(object))
    return fail(
        self, section, NULL,
        gnep_cli_format("expected \"%s\" with names and numbers, as in {\"%s\": {\"x\": 1, \"q[2]\": 0.5}}",
                        section, section));
  const char *name;
  json_t *value;
  json_object_foreach(object, name, value) {
    if (!json_is_number(value))
      return fail(self, section, name, gnep_cli_format("the value of '%s' is not a number", name));
  }
  return true;
}

static int count_missing(const reader *self, gnep_kind kind, bool with_anticipated, int *first) {
  gnep_listing all = {.layout = self->layout};
  int missing = 0;
  for (int i = -1; gnep_listing_next(&all, kind, &i);)
    if (isnan(self->values[kind][i]) &&
        (with_anticipated || gnep_layout_property(self->layout, kind, i, GNEP_PROPERTY_ANTICIPATED) != 1) &&
        !missing++)
      *first = i;
  return missing;
}

static bool check_whole(reader *self) {
  int first, missing = count_missing(self, GNEP_VARIABLES, false, &first);
  if (!missing)
    return true;
  gnep_listing items = gnep_listing_of(self->pool, self->layout, NULL);
  fail(self, "variables", NULL,
       gnep_cli_format("a point to verify needs every variable, and '%s' is missing (%d missing in all)",
                       gnep_listing_name(&items, GNEP_VARIABLES, first), missing));
  return false;
}

static bool read_variable(reader *self, const char *name, double value) {
  int index = gnep_layout_find(self->layout, GNEP_VARIABLES, name);
  if (index < 0) {
    const char *advice = gnep_advise_on_name(self->pool, self->layout, KIND(GNEP_VARIABLES), name);
    fail(self, "variables", name, gnep_cli_format("the model has no variable '%s'%s", name, advice));
    return false;
  }
  if (!isnan(self->values[GNEP_VARIABLES][index]))
    return fail(self, "variables", name,
                gnep_cli_format("'%s' names a variable that is already given", name));
  self->values[GNEP_VARIABLES][index] = value;
  return true;
}

static bool read_variables(reader *self, json_t *object) {
  if (!check_section(self, "variables", object))
    return false;
  const char *name;
  json_t *value;
  json_object_foreach(object, name, value) {
    if (!read_variable(self, name, json_number_value(value)))
      return false;
  }
  return true;
}

/* Where its value goes; NULL if the game has no such multiplier. */
static double *find_multiplier(reader *self, const char *name) {
  gnep_listing all = {.layout = self->layout};
  for (int kind = GNEP_MULTIPLIERS; kind <= GNEP_UPPER_BOUNDS; kind++) {
    int index = gnep_layout_find(self->layout, kind, name);
    if (index >= 0 && gnep_listing_has(&all, kind, index))
      return &self->values[kind][index];
  }
  return NULL;
}

static void read_multipliers(reader *self, json_t *object) {
  if (!object || !check_section(self, "multipliers", object))
    return;
  const char *name, *first_skipped = NULL;
  int skipped = 0;
  json_t *value;
  json_object_foreach(object, name, value) {
    double *place = find_multiplier(self, name);
    if (place)
      *place = json_number_value(value);
    else if (!skipped++)
      first_skipped = name;
  }
  if (skipped)
    self->notes.warning =
        at_key(self, "multipliers", first_skipped, "warning",
               gnep_cli_format("this game has no multiplier '%s' (%d skipped in all); was it solved under "
                               "another --equilibrium?",
                               first_skipped, skipped));
}

/* PowerShell saves a command's output as UTF-16. Returns the copy that the reader now points to, or NULL. */
static char *convert_from_utf16(reader *self) {
  if (self->length < 2 || (memcmp(self->text, "\xFF\xFE", 2) != 0 && memcmp(self->text, "\xFE\xFF", 2) != 0))
    return NULL;
  iconv_t converter = iconv_open("UTF-8", "UTF-16");
  if ((intptr_t)converter == -1)
    return NULL;
  size_t left = self->length, room = 2 * left;
  char *copy = gnep_cli_zeroed(room, 1), *from = (char *)self->text, *to = copy;
  if (iconv(converter, &from, &left, &to, &room) != (size_t)-1) {
    self->text = copy;
    self->length = to - copy;
  }
  iconv_close(converter);
  return copy;
}

/* A kind that is complete goes as an array, which spares the library a search for each name. */
static void pass_on(reader *self, gnep_kind kind, bool by_name, gnep_options *options) {
  double *values = self->values[kind];
  int count = gnep_layout_count(self->layout, kind), first, given = 0;
  by_name = by_name || count_missing(self, kind, true, &first);
  gnep_listing items = gnep_listing_of(self->pool, self->layout, NULL);
  for (int i = 0; i < count; i++)
    if (isnan(values[i]))
      values[i] = 0;
    else if (by_name)
      gnep_cli_need_ok(gnep_options_start_at(options, kind == GNEP_VARIABLES ? kind : GNEP_MULTIPLIERS,
                                             gnep_listing_name(&items, kind, i), values[i]));
    else
      given++;
  if (given)
    gnep_cli_need_ok(gnep_options_start_array(options, kind, values, count));
}

static void forget_values(reader *self) {
  for (int i = 0; i < LENGTH(point_kinds); i++) {
    int count = gnep_layout_count(self->layout, point_kinds[i]);
    if (!self->values[point_kinds[i]])
      self->values[point_kinds[i]] = GNEP_NEW(self->pool, double, count);
    gnep_fill(self->values[point_kinds[i]], NAN, count);
  }
}

static double *find_variable(reader *self, const char *name) {
  int index = gnep_layout_find(self->layout, GNEP_VARIABLES, name);
  return index < 0 ? NULL : &self->values[GNEP_VARIABLES][index];
}

/* A result of the same game lists its items in order, and comparing a name is quicker than looking it up.
 * NULL if this is not the next item. */
static double *find_next(reader *self, bool is_variable, const char *name) {
  for (; self->last_kind < LENGTH(point_kinds); self->last_kind++) {
    gnep_kind kind = point_kinds[self->last_kind];
    int index = self->last_index;
    if (!gnep_listing_next(&self->items, kind, &index)) {
      self->last_index = -1;
      continue;
    }
    if (is_variable != (kind == GNEP_VARIABLES) ||
        strcmp(gnep_listing_name(&self->items, kind, index), name) != 0)
      return NULL;
    self->last_index = index;
    return &self->values[kind][index];
  }
  return NULL;
}

/* Declines whatever would call for a message. */
static bool take_member(void *context, const char *section, const char *name, const char *number) {
  reader *self = context;
  bool is_variable = !strcmp(section, "variables");
  if (!is_variable && strcmp(section, "multipliers") != 0)
    return true;
  double *place = find_next(self, is_variable, name);
  if (!place)
    place = is_variable ? find_variable(self, name) : find_multiplier(self, name);
  if (!place || !number || !isnan(*place))
    return false;
  *place = strtod(number, NULL);
  return isfinite(*place);
}

/* A skim does most of the work if the text is in order. If not, Jansson reads all of it, and finds the fault.
 */
static void parse(reader *self) {
  const size_t flags = JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL;
  size_t length = self->length;
  forget_values(self);
  char *rest = gnep_cli_skim(self->text, &length, take_member, self);
  self->root = rest ? json_loadb(rest, length, flags, NULL) : NULL;
  free(rest);
  if (self->root)
    return;
  json_error_t fault;
  forget_values(self);
  self->root = json_loadb(self->text, self->length, flags, &fault);
  if (!self->root)
    self->notes.error =
        gnep_cli_format("%s:%d:%d: error: expected one result as --format=json writes it: %s", self->file,
                        fault.line > 0 ? fault.line : 1, fault.column > 0 ? fault.column : 1, fault.text);
}

static void read_point(void *context) {
  reader *self = context;
  self->pool = gnep_pool_new(NULL);
  self->items = gnep_listing_of(self->pool, self->layout, NULL);
  self->last_index = -1;
  parse(self);
  if (self->root && read_variables(self, json_object_get(self->root, "variables")) &&
      (self->use != POINT_TO_VERIFY || check_whole(self)))
    read_multipliers(self, json_object_get(self->root, "multipliers"));
  for (int i = 0; i < LENGTH(point_kinds) && !self->notes.error; i++)
    pass_on(self, point_kinds[i], self->use == POINT_TO_START_ANY_SHAPE, self->options);
}

cli_point_notes gnep_cli_read_point(const char *file, const char *bytes, size_t length,
                                    const gnep_layout *layout, cli_point_use use, gnep_options *options) {
  reader self = {
      .file = file, .text = bytes, .length = length, .layout = layout, .use = use, .options = options};
  char *copy = convert_from_utf16(&self);
  if (self.length >= 3 && !memcmp(self.text, "\xEF\xBB\xBF", 3)) {
    self.text += 3;
    self.length -= 3;
  }
  if (gnep_try(read_point, &self))
    gnep_cli_need_ok(GNEP_ERROR_MEMORY);
  gnep_pool_free(self.pool);
  json_decref(self.root);
  free(copy);
  return self.notes;
}
