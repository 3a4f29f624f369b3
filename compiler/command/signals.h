/* Ctrl-C and its kin. While a solve can end in good order, the first Ctrl-C only asks it to; at any other
 * time, and on a second press, the command dies at once, leaving no temporary file. */
#ifndef GNEP_CLI_SIGNALS_H
#define GNEP_CLI_SIGNALS_H

#include <stdbool.h>

void gnep_cli_catch_signals(void);
/* Says whether a solve is now polling gnep_cli_interrupted. */
void gnep_cli_set_solving(bool solving);
bool gnep_cli_interrupted(void);

/* A file to remove if the command ends before gnep_cli_spare_file is given the same pointer. */
void gnep_cli_doom_file(const char *path);
void gnep_cli_spare_file(const char *path);

#endif
