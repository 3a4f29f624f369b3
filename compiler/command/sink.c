/* Sets up an output as the command line asks, and passes its text on. */
#include "compiler/command/sink.h"

#include <stdlib.h>
#include <string.h>

static int write_piece(const char *bytes, size_t length, void *context) {
  const cli_sink *sink = context;
  FILE *stream = sink->file->stream;
  gnep_cli_progress_erase(sink->watch);
  fwrite(bytes, 1, length, stream);
  return fflush(stream) || ferror(stream);
}

/* As a shell would read it back. */
static void write_argument(FILE *out, const char *argument) {
  bool is_plain = *argument && !strpbrk(argument, " \t\n\"'`$&|;<>()[]{}*?!#~\\");
  fputs(is_plain ? " " : " '", out);
  for (; *argument; argument++)
    fputs(*argument == '\'' ? "'\\''" : (char[]){*argument, '\0'}, out);
  fputs(is_plain ? "" : "'", out);
}

static void set_title(gnep_output *output, const cli_request *request) {
  char *command;
  size_t length;
  FILE *text = gnep_cli_need(open_memstream(&command, &length));
  fputs("gnepc", text);
  for (char **argument = request->arguments; *argument; argument++)
    write_argument(text, *argument);
  gnep_cli_need(fclose(text) ? NULL : command);
  const char *path = gnep_cli_file_name(request->model), *slash = strrchr(path, '/');
  gnep_cli_need_ok(gnep_output_set_title(output, slash ? slash + 1 : path, command));
  free(command);
}

void gnep_cli_sink_open(cli_sink *sink, const cli_request *request, gnep_output_format format,
                        cli_output *file, cli_watch *watch) {
  *sink = (cli_sink){gnep_cli_need(gnep_output_new(format, write_piece, sink)), file, watch};
  gnep_cli_need_ok(gnep_output_set(sink->format, GNEP_OUTPUT_COLOUR, gnep_cli_has_colour(file->stream)));
  gnep_cli_need_ok(gnep_output_set(sink->format, GNEP_OUTPUT_DIGITS, (int)request->digits));
  for (int i = 0; i < request->show.count; i++)
    gnep_cli_need_ok(gnep_output_show(sink->format, request->show.at[i].name));
  if (request->model)
    set_title(sink->format, request);
}
