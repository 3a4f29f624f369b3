#include "compiler/1_names/dictionary.h"

#include "runtime/base/numeric.h"

static uint64_t hash_of(const char *bytes, size_t length) {
  uint64_t hash = length;
  for (size_t i = 0; i < length; i++)
    hash = hash * 1099511628211u + (unsigned char)bytes[i];
  return gnep_mix(hash);
}

static bool is_word(const gnep_dictionary *dictionary, int number, const char *bytes, size_t length) {
  const gnep_word *word = &dictionary->words.at[number];
  return word->length == length && !memcmp(word->bytes, bytes, length);
}

static int *bucket_of(const gnep_dictionary *dictionary, const char *bytes, size_t length) {
  for (size_t at = hash_of(bytes, length);; at++) {
    int *bucket = &dictionary->buckets[at & dictionary->mask];
    if (!*bucket || is_word(dictionary, *bucket - 1, bytes, length))
      return bucket;
  }
}

static void grow(gnep_dictionary *dictionary) {
  size_t size = dictionary->mask ? 4 * (dictionary->mask + 1) : 16;
  dictionary->buckets = GNEP_NEW(dictionary->pool, int, size);
  dictionary->mask = size - 1;
  for (int w = 0; w < dictionary->words.count; w++) {
    size_t at = hash_of(dictionary->words.at[w].bytes, dictionary->words.at[w].length);
    while (dictionary->buckets[at & dictionary->mask])
      at++;
    dictionary->buckets[at & dictionary->mask] = w + 1;
  }
}

int gnep_dictionary_find(const gnep_dictionary *dictionary, const void *bytes, size_t length) {
  return dictionary->buckets ? *bucket_of(dictionary, bytes, length) - 1 : -1;
}

int gnep_dictionary_add(gnep_dictionary *dictionary, const void *bytes, size_t length) {
  if (dictionary->next < dictionary->words.count && is_word(dictionary, dictionary->next, bytes, length))
    return dictionary->next++;
  if (2 * (size_t)dictionary->words.count >= dictionary->mask)
    grow(dictionary);
  int *bucket = bucket_of(dictionary, bytes, length);
  if (!*bucket) {
    char *copy = memcpy(GNEP_NEW(dictionary->pool, char, length + 1), bytes, length);
    GNEP_PUSH(dictionary->pool, dictionary->words, (gnep_word){copy, length, NULL});
    *bucket = dictionary->words.count;
  }
  dictionary->next = *bucket;
  return *bucket - 1;
}

void *gnep_dictionary_get(const gnep_dictionary *dictionary, const char *name) {
  int word = gnep_dictionary_find(dictionary, name, strlen(name));
  return word < 0 ? NULL : dictionary->words.at[word].value;
}

void **gnep_dictionary_slot(gnep_dictionary *dictionary, const char *name) {
  int word = gnep_dictionary_add(dictionary, name, strlen(name));
  return &dictionary->words.at[word].value;
}
