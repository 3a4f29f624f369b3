/* Many items of a layout in one call, for hosts to which each call costs more than its work. */
#include "compiler/library/api/internal.h"

#include <math.h>

int gnep_layout_members(const gnep_layout *layout, gnep_kind kind, const char *family, int *indices) {
  const char *last = NULL;
  bool matches = false;
  int count = 0;
  for (int i = 0, items = family ? gnep_layout_count(layout, kind) : 0; i < items; i++) {
    const char *own = gnep_layout_family(layout, kind, i);
    if (own != last)
      matches = !strcmp(own, family);
    last = own;
    if (matches && indices)
      indices[count] = i;
    count += matches;
  }
  return count;
}

/* Strings for the caller's buffer, each with its terminator. */
typedef struct {
  const gnep_layout *layout;
  gnep_kind kind;
  gnep_pool *pool;
  char *buffer;
  size_t size, length;
} strings;

static void add_string(strings *self, const char *text, size_t length) {
  if (self->buffer && self->length + length < self->size)
    memcpy(self->buffer + self->length, text, length + 1);
  self->length += length + 1;
}

static size_t gather(void (*body)(void *), strings self) {
  gnep_thrown thrown = gnep_try(body, &self);
  gnep_pool_free(self.pool);
  return thrown ? 0 : self.length;
}

static void add_names(void *context) {
  strings *self = context;
  self->pool = gnep_pool_new(NULL);
  gnep_text name = {.pool = self->pool};
  for (int i = 0, count = gnep_layout_count(self->layout, self->kind); i < count; i++) {
    name.bytes.count = 0;
    gnep_write_name(self->layout, self->kind, i, &name);
    add_string(self, name.bytes.at, name.bytes.count);
  }
}

size_t gnep_layout_names(const gnep_layout *layout, gnep_kind kind, char *buffer, size_t size) {
  return gather(add_names, (strings){layout, kind, NULL, buffer, size, 0});
}

static void add_families(void *context) {
  strings *self = context;
  self->pool = gnep_pool_new(NULL);
  gnep_dictionary seen = {.pool = self->pool};
  const char *last = NULL;
  for (int i = 0, count = gnep_layout_count(self->layout, self->kind); i < count; i++) {
    const char *own = gnep_layout_family(self->layout, self->kind, i);
    int known = seen.words.count;
    if (own != last && gnep_dictionary_add(&seen, own, strlen(own)) == known)
      add_string(self, own, strlen(own));
    last = own;
  }
}

size_t gnep_layout_families(const gnep_layout *layout, gnep_kind kind, char *buffer, size_t size) {
  return gather(add_families, (strings){layout, kind, NULL, buffer, size, 0});
}

int gnep_layout_arity(const gnep_layout *layout, gnep_kind kind, int index) {
  bool has_subscripts =
      kind == GNEP_PLAYERS || kind == GNEP_VARIABLES || kind == GNEP_REPORTS || kind == GNEP_PARAMS;
  if (!has_subscripts || index < 0 || index >= gnep_layout_count(layout, kind))
    return -1;
  return layout->program->symbols.at[gnep_instance_label(layout, kind, index).symbol]->subscripts;
}

size_t gnep_layout_subscripts(const gnep_layout *layout, gnep_kind kind, const int *indices, int count,
                              int position, double *numbers, char *words, size_t size) {
  strings text = {.size = size};
  text.buffer = words;
  for (int i = 0; indices && numbers && i < count; i++) {
    double key[GNEP_MOST_SUBSCRIPTS];
    numbers[i] = INFINITY;
    if (position < 0 || position >= gnep_layout_arity(layout, kind, indices[i]))
      continue;
    gnep_label label = gnep_instance_label(layout, kind, indices[i]);
    gnep_set_key(layout->stores[label.symbol].keys, label.element, key);
    numbers[i] = isnan(key[position]) ? NAN : key[position];
    if (isnan(key[position])) {
      const gnep_word *word = &layout->strings.words.at[gnep_unbox(key[position])];
      add_string(&text, word->bytes, word->length);
    }
  }
  return text.length;
}
