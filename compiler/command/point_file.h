/* The JSON file of --start-from and --verify: "variables" and, if present, "multipliers", each mapping names
 * to numbers. Other keys are ignored, so a result is such a file. */
#ifndef GNEP_CLI_POINT_FILE_H
#define GNEP_CLI_POINT_FILE_H

#include "gnep.h"

/* Messages that begin with the file and the place; NULL where there is none. The caller frees them. */
typedef struct {
  char *error, *warning;
} cli_point_notes;

typedef enum {
  POINT_TO_START,
  POINT_TO_START_ANY_SHAPE, /* for a study whose params may change the game's size */
  POINT_TO_VERIFY           /* every variable must be given */
} cli_point_use;

/* Adds the point to the options' starts, and prints nothing. */
cli_point_notes gnep_cli_read_point(const char *file, const char *bytes, size_t length,
                                    const gnep_layout *layout, cli_point_use use, gnep_options *options);

#endif
