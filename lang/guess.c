/* "Did you mean": the candidate that the fewest slips of the hand turn into the word. A slip adds, drops or
 * changes a character, or swaps two neighbours. Letter case, accents and the style of a letter (𝑥 for x) cost
 * nothing. Between equals, one of the word's own length wins, and then the first offered. */
#include "lang/characters.h"
#include "lang/diagnostics.h"

#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

enum { LONGEST_WORD = 64 };

typedef struct {
  utf8proc_int32_t at[LONGEST_WORD];
  int length;
} spelling;

static bool spell(const char *word, spelling *plain) {
  utf8proc_option_t options = UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD | UTF8PROC_STRIPMARK;
  for (plain->length = 0; *word && plain->length < LONGEST_WORD;) {
    int room = LONGEST_WORD - plain->length, boundary = 0;
    utf8proc_ssize_t added = utf8proc_decompose_char(gnep_next_character(&word), plain->at + plain->length,
                                                     room, options, &boundary);
    if (added < 0 || added > room)
      return false;
    plain->length += (int)added;
  }
  return !*word;
}

static int least(int a, int b) {
  return a < b ? a : b;
}

static int slips_between(const spelling *a, const spelling *b) {
  unsigned char slips[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
  for (int i = 0; i <= a->length; i++) {
    for (int j = 0; j <= b->length; j++) {
      int best = i + j;
      if (i && j)
        best = least(least(slips[i - 1][j], slips[i][j - 1]) + 1,
                     slips[i - 1][j - 1] + (a->at[i - 1] != b->at[j - 1]));
      if (i > 1 && j > 1 && a->at[i - 1] == b->at[j - 2] && a->at[i - 2] == b->at[j - 1])
        best = least(best, slips[i - 2][j - 2] + 1);
      slips[i][j] = (unsigned char)best;
    }
  }
  return slips[a->length][b->length];
}

void gnep_guess_offer(gnep_guess *guess, const char *candidate) {
  spelling word, other;
  if (!strcmp(guess->word, candidate) || !spell(guess->word, &word) || !spell(candidate, &other))
    return;
  int allowed = least((word.length > other.length ? word.length : other.length) / 3, 3);
  if (abs(word.length - other.length) > allowed)
    return;
  int slips = slips_between(&word, &other), distance = 2 * slips + (word.length != other.length);
  if (slips <= allowed && (!guess->best || distance < guess->distance)) {
    guess->best = candidate;
    guess->distance = distance;
  }
}
