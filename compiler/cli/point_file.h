/* The JSON file of --start-from and --verify: "variables" and, if present, "multipliers", each mapping names
 * to numbers. Other keys are ignored, so a result is such a file. */
#ifndef GNEP_CLI_POINT_FILE_H
#define GNEP_CLI_POINT_FILE_H

#include "gnep.h"

#include <stdbool.h>

/* Messages that begin with the file and the place; NULL where there is none. The caller frees them. */
typedef struct {
  char *error, *warning;
} cli_point_notes;

/* Adds the point to the options' starts, and prints nothing. If `whole`, every variable must be given. */
cli_point_notes gnep_cli_read_point(const char *file, const char *bytes, size_t length,
                                    const gnep_layout *layout, bool whole, gnep_options *options);

#endif
