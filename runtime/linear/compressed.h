/* A square sparse matrix, stored by rows. Each row starts with its diagonal, and holds a column once. */
#ifndef GNEP_COMPRESSED_H
#define GNEP_COMPRESSED_H

#include "runtime/base/memory.h"

typedef struct {
  int size;
  int *first;    /* for each row, and one past the last */
  int *column;   /* for each entry */
  double *value; /* for each entry */
} gnep_compressed;

/* The pattern with a diagonal and `count` entries at (row, column). place[e] is set to where entry e went. */
gnep_compressed gnep_compress(gnep_pool *pool, int size, int count, const int *row, const int *column,
                              int *place);
/* The row of each entry. */
int *gnep_compressed_rows(gnep_pool *pool, const gnep_compressed *matrix);
/* For each entry, the one across the diagonal from it, or -1. */
int *gnep_compressed_mirrors(gnep_pool *pool, const gnep_compressed *matrix);
/* The pattern of A + A', without values and without the diagonal. */
gnep_compressed gnep_compressed_graph(gnep_pool *pool, const gnep_compressed *matrix);
void gnep_compressed_multiply(const gnep_compressed *matrix, const double *v, int threads, double *product);

/* Lists the items 0 to count - 1 by their key, in order. Those of key k start at (*first)[k]. */
int *gnep_group_by(gnep_pool *pool, int keys, int count, const int *key, int **first);

#endif
