/* Finds a table's separator and its header. */
#ifndef GNEP_LAYOUT_H
#define GNEP_LAYOUT_H

#include "compiler/2_tables/records.h"

/* Returns records that have just read the header; their width is 0 if the text has no cell at all. */
gnep_records gnep_find_header(gnep_pool *pool, const char *text, const char *const *wanted, int wanted_count);

#endif
