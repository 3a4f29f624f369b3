/* The JSON writer. Its output is always valid UTF-8, and safe to paste into a page's <script> element. */
#include "compiler/library/write/json.h"

#include "compiler/library/write/number.h"

#include <math.h>
#include <utf8proc.h>

/* The length of the well-formed UTF-8 sequence at a byte above 127, or 0. A file's name may be any bytes. */
static int sequence_length(const unsigned char *text) {
  utf8proc_int32_t code;
  utf8proc_ssize_t length = utf8proc_iterate(text, -1, &code);
  return length > 0 ? (int)length : 0;
}

static void write_string(gnep_stream *out, const char *text) {
  gnep_put_char(out, '"');
  for (const unsigned char *each = (const unsigned char *)text; *each; each++)
    if (*each >= 0x80) {
      int length = sequence_length(each);
      if (length) {
        gnep_put_bytes(out, (const char *)each, length);
        each += length - 1;
      } else {
        gnep_put(out, "\\ufffd");
      }
    } else if (*each == '"' || *each == '\\' || *each == '\n')
      gnep_print(out, "\\%c", *each == '\n' ? 'n' : *each);
    else if (*each < ' ' || *each == '<' || *each == 0x7F)
      gnep_print(out, "\\u%04x", *each);
    else
      gnep_put_char(out, *each);
  gnep_put_char(out, '"');
}

static void break_line(const gnep_json *json) {
  gnep_put_char(json->out, '\n');
  for (int i = 0; i < 2 * json->depth; i++)
    gnep_put_char(json->out, ' ');
}

static void begin_member(gnep_json *json, const char *key) {
  if (json->has_members)
    gnep_put(json->out, json->one_line ? ", " : ",");
  if (json->depth && !json->one_line)
    break_line(json);
  if (key) {
    write_string(json->out, key);
    gnep_put(json->out, ": ");
  }
  json->has_members = true;
}

void gnep_json_open(gnep_json *json, const char *key, char bracket) {
  begin_member(json, key);
  gnep_put_char(json->out, bracket);
  json->depth++;
  json->has_members = false;
}

void gnep_json_close(gnep_json *json, char bracket) {
  json->depth--;
  if (json->has_members && !json->one_line)
    break_line(json);
  gnep_put_char(json->out, bracket);
  json->has_members = json->depth > 0;
  if (!json->depth)
    gnep_put_char(json->out, '\n');
}

void gnep_json_begin(gnep_json *json) {
  gnep_json_open(json, NULL, '{');
  gnep_json_figure(json, "format", JSON_FORMAT);
}

void gnep_json_figure(gnep_json *json, const char *key, double value) {
  char text[NUMBER_SIZE];
  begin_member(json, key);
  gnep_put(json->out, isfinite(value) ? gnep_spell_number(value, text) : "null");
}

void gnep_json_string(gnep_json *json, const char *key, const char *text) {
  begin_member(json, key);
  write_string(json->out, text);
}

void gnep_json_boolean(gnep_json *json, const char *key, bool value) {
  begin_member(json, key);
  gnep_put(json->out, value ? "true" : "false");
}
