/* The one table of options, which drives parsing, --help and "did you mean". */
#ifndef GNEP_CLI_OPTIONS_H
#define GNEP_CLI_OPTIONS_H

#include "compiler/command/request.h"

typedef struct cli_option cli_option;

struct cli_option {
  const char *name;
  const char *value; /* as --help shows it after the name, in brackets if it is optional; NULL for a flag */
  const char *help;
  /* Stores the text, which is NULL if there is none; or prints why not and returns false. */
  bool (*read)(const cli_option *self, const char *text, void *field);
  size_t field;        /* an offset into the request */
  const char *section; /* on the first option of each */
  char letter;
};

enum { MOST_OPTIONS = 64 };

/* Ends with an option that has no name. */
const cli_option *gnep_cli_options(void);

#endif
