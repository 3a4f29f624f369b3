/* What the tests of both readers share: a pool for each test, other encodings, and seeded random choices. */
#ifndef GNEP_TESTS_LANG_FIXTURE_H
#define GNEP_TESTS_LANG_FIXTURE_H

#include "compiler/1_names/pool_allocator.h"
#include "lang/decode.h"
#include "lang/syntax.h"
#include "runtime/base/text.h"

#include <criterion/criterion.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

typedef struct {
  const char *at;
  size_t length;
} bytes;

#define BYTES(literal) ((bytes){literal, sizeof(literal) - 1})
#define PICK(array) ((array)[below(GNEP_LENGTH(array))])

static gnep_pool *pool;
static gnep_notes notes;
static uint64_t random_state;

static inline void forget_notes(void) {
  notes = (gnep_notes){.memory = gnep_pool_allocator(pool)};
}

static inline void open_pool(void) {
  pool = gnep_pool_new(NULL);
  random_state = 1;
  forget_notes();
}

static inline void close_pool(void) {
  gnep_pool_free(pool);
}

static inline int below(int limit) {
  random_state = random_state * 6364136223846793005U + 1442695040888963407U;
  return (int)((random_state >> 33) % (uint64_t)limit);
}

static inline bytes bytes_of(const char *text) {
  return (bytes){text, strlen(text)};
}

static inline const char *rendered_notes(void) {
  gnep_text text = {.pool = pool};
  for (const gnep_note *note = notes.first; note; note = note->next)
    gnep_text_add(&text, note->rendered);
  return gnep_text_string(&text);
}

/* By the C library, so independently of the reader. */
static inline bytes encoded(const char *text, const char *encoding) {
  size_t left = strlen(text), size = 4 * left + 8, room = size;
  char *in = gnep_string_copy(pool, text), *start = GNEP_NEW(pool, char, size), *out = start;
  iconv_t converter = iconv_open(encoding, "UTF-8");
  cr_assert((intptr_t)converter != -1 && iconv(converter, &in, &left, &out, &room) == 0, "%s", encoding);
  iconv_close(converter);
  return (bytes){start, size - room};
}

static inline const char *file_text(const char *path) {
  FILE *file = fopen(path, "rb");
  cr_assert(file, "%s", path);
  gnep_text text = {.pool = pool};
  char block[4096];
  for (size_t length; (length = fread(block, 1, sizeof block, file));)
    gnep_text_append(&text, block, length);
  fclose(file);
  return gnep_text_string(&text);
}

static inline const char *repeated(const char *piece, int count) {
  gnep_text text = {.pool = pool};
  for (int i = 0; i < count; i++)
    gnep_text_add(&text, piece);
  return gnep_text_string(&text);
}

/* The text with a few stretches cut out or replaced by one of `pieces`, in a block of exactly its size. */
static inline bytes damaged(const char *text, const char *const *pieces, int piece_count) {
  for (int edits = 1 + below(3); edits > 0; edits--) {
    int length = (int)strlen(text), at = below(length + 1), end = at + below(4);
    text =
        gnep_format(pool, "%.*s%s%s", at, text, pieces[below(piece_count)], end < length ? text + end : "");
  }
  return (bytes){gnep_duplicate(pool, text, strlen(text), 1), strlen(text)};
}

static inline const gnep_source *decoded(bytes file) {
  forget_notes();
  return gnep_source_decode(notes.memory, "m.gnep", file.at, file.length, &notes);
}

static inline gnep_statement *parsed(const char *model) {
  const gnep_source *source = decoded(bytes_of(model));
  cr_assert(source, "%s", rendered_notes());
  return gnep_parse(notes.memory, source, &notes);
}

#endif
