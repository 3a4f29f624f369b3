/* An output of the library that leads to one of the command's files. */
#ifndef GNEP_CLI_SINK_H
#define GNEP_CLI_SINK_H

#include "compiler/command/files.h"
#include "compiler/command/watch.h"

typedef struct {
  gnep_output *format; /* the caller's to free */
  cli_output *file;
  cli_watch *watch; /* whose progress line makes way */
} cli_sink;

/* The sink must stay where it is. */
void gnep_cli_sink_open(cli_sink *sink, const cli_request *request, gnep_output_format format,
                        cli_output *file, cli_watch *watch);

#endif
