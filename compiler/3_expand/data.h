/* Among the files that give sets and params their data: data.c for lists and keys in the model's text,
 * from_tables.c for tables, and supplied.c and literal.c for what comes from outside the model. */
#ifndef GNEP_DATA_H
#define GNEP_DATA_H

#include "compiler/3_expand/expander.h"

double gnep_intern(gnep_expander *x, const char *string);
/* cost[2], for a message. */
const char *gnep_name_of_key(gnep_expander *x, const gnep_symbol *symbol, const double *key);

/* Fills in the elements that the param's table has. Returns the file's name. */
const char *gnep_read_param(gnep_expander *x, const gnep_symbol *param, gnep_store *store);

/* Gives the set's store its elements if they come from outside. Call it before anything demands them. */
void gnep_supply_set(gnep_expander *x, const void *set);
/* Sets the elements that are given from outside, after load(x, param, store) unless they all are. */
void gnep_supply_param(gnep_expander *x, const gnep_symbol *param, gnep_store *store,
                       void (*load)(gnep_expander *, const gnep_symbol *, gnep_store *));
/* Notes that the symbol, or this element of it, has no data, and throws. */
_Noreturn void gnep_fail_lacking(gnep_expander *x, const gnep_symbol *symbol, const double *key);

/* Numbers and boxed strings, row by row. */
typedef struct {
  gnep_doubles cells;
  int columns;
  gnep_ints ends; /* of a list of lists: how many cells there are up to the end of each */
} gnep_rows;

/* Whether the text has the form of data, and not of one value: it is in brackets or braces. */
bool gnep_is_literal(const char *text);
/* Reads [1, 2], [[1, 2], [3, 4]], {a, "b"}, {(1, 2), (2, 3)}, {a: 1, (b, c): 2} or 1..5. */
gnep_rows gnep_read_literal(gnep_expander *x, const char *name, const char *text);

#endif
