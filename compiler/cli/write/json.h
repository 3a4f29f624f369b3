/* JSON, written as it is produced. A key is NULL for an array's element or the whole document. */
#ifndef GNEP_CLI_JSON_H
#define GNEP_CLI_JSON_H

#include <stdbool.h>
#include <stdio.h>

enum { JSON_FORMAT = 1 }; /* the "format" key of every document */

/* Start one as {.out = stream}. */
typedef struct {
  FILE *out;
  bool one_line;
  int depth;
  bool has_members; /* the innermost open object or array does */
} cli_json;

/* `bracket` is '{' or '['; and '}' or ']'. Closing the document ends its line. */
void gnep_cli_json_open(cli_json *json, const char *key, char bracket);
void gnep_cli_json_close(cli_json *json, char bracket);
/* Opens the document, and writes its "format". */
void gnep_cli_json_begin(cli_json *json);
/* null if it is not finite. */
void gnep_cli_json_number(cli_json *json, const char *key, double value);
void gnep_cli_json_string(cli_json *json, const char *key, const char *text);
void gnep_cli_json_boolean(cli_json *json, const char *key, bool value);

#endif
