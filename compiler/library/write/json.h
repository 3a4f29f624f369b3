/* JSON, written as it is produced. A key is NULL for an array's element or the whole document. */
#ifndef GNEP_JSON_H
#define GNEP_JSON_H

#include "compiler/library/write/stream.h"

enum { JSON_FORMAT = 1 }; /* the "format" key of every document */

/* Start one as {.out = stream}. */
typedef struct {
  gnep_stream *out;
  bool one_line;
  int depth;
  bool has_members; /* the innermost open object or array does */
} gnep_json;

/* `bracket` is '{' or '['; and '}' or ']'. Closing the document ends its line. */
void gnep_json_open(gnep_json *json, const char *key, char bracket);
void gnep_json_close(gnep_json *json, char bracket);
/* Opens the document, and writes its "format". */
void gnep_json_begin(gnep_json *json);
/* null if it is not finite. */
void gnep_json_figure(gnep_json *json, const char *key, double value);
void gnep_json_string(gnep_json *json, const char *key, const char *text);
void gnep_json_boolean(gnep_json *json, const char *key, bool value);

#endif
