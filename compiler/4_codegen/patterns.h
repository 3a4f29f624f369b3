/* The patterns that a model has needed so far, with their derivatives and machine code. They outlive any one
 * expansion, so new data needs no new code. */
#ifndef GNEP_PATTERNS_H
#define GNEP_PATTERNS_H

#include "compiler/1_names/dictionary.h"
#include "runtime/base/text.h"
#include "runtime/game/game.h"

/* A pattern is spelled in postfix. A token is an operator and a number: for a leaf, twice its own number,
 * plus one if it is given; for a literal exponent, twice its value; for abs or a comparison, 1 if its
 * branches join smoothly. Constants take their numbers in order, from 1. */
typedef struct {
  int16_t op, number;
} gnep_token;

typedef struct {
  gnep_dictionary known; /* of gnep_pattern, by tokens */
  int compiled;          /* the first so many have kernels */
  long compiles;
} gnep_patterns;

/* The pattern's number. A new one is differentiated now, and has no kernels until the next
 * gnep_patterns_compile. */
int gnep_patterns_find(gnep_patterns *patterns, const gnep_token *tokens, int count);

static inline gnep_pattern *gnep_patterns_at(const gnep_patterns *patterns, int number) {
  return patterns->known.words.at[number].value;
}

/* Gives the game's patterns, or for those with kinks the blended ones, their `slopes`. */
void gnep_patterns_add_slopes(gnep_patterns *patterns, const gnep_game *game);

/* Returns NULL, or what went wrong. */
const char *gnep_patterns_compile(gnep_patterns *patterns, gnep_pool *scratch);

gnep_pattern *gnep_differentiate_pattern(gnep_pool *pool, const gnep_token *tokens, int count);
/* The same for the node `value` of a graph. `form` gives the numbers of leaves and constants, and what is
 * given. */
gnep_pattern *gnep_differentiate_graph(gnep_pool *pool, const gnep_node *nodes, int value,
                                       const gnep_pattern *form);

/* Makes the patterns that stand for a pattern's kinks; NULL if it has none, or too many leaves for their
 * weights.
 */
gnep_kinks *gnep_blend_kinks(gnep_pool *pool, const gnep_pattern *pattern);

/* The C text: the prototypes, and then for each pattern first_N and, if it has curvature, second_N.
 * It holds nothing from the model but the shape of its expressions. */
void gnep_emit_prototypes(gnep_text *text);
void gnep_emit_kernels(gnep_text *text, const gnep_pattern *pattern, int number);

#endif
