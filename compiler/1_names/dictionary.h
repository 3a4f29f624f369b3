/* Byte strings, numbered in the order in which they were added. Start one as {.pool = pool}. */
#ifndef GNEP_DICTIONARY_H
#define GNEP_DICTIONARY_H

#include "runtime/base/memory.h"

typedef struct {
  const char *bytes; /* a copy, with a terminator */
  size_t length;
  void *value; /* the user's; NULL at first */
} gnep_word;

typedef struct {
  gnep_pool *pool;
  GNEP_VECTOR(gnep_word) words;
  int *buckets; /* a word's number plus one */
  size_t mask;
  int next; /* after the word last added or met again: a column of keys often comes twice in one order */
} gnep_dictionary;

/* The word's number, or -1. */
int gnep_dictionary_find(const gnep_dictionary *dictionary, const void *bytes, size_t length);
/* The word's number, whether it is new or not. */
int gnep_dictionary_add(gnep_dictionary *dictionary, const void *bytes, size_t length);

/* For terminated strings: the value, or NULL; and where the value is kept, until the next addition. */
void *gnep_dictionary_get(const gnep_dictionary *dictionary, const char *name);
void **gnep_dictionary_slot(gnep_dictionary *dictionary, const char *name);

#endif
