/* The JSON writer. Its output is always valid UTF-8, and safe to paste into a page's <script> element. */
#include "compiler/cli/write/json.h"

#include "compiler/cli/write/number.h"

#include <math.h>

/* The length of the well-formed UTF-8 sequence at a byte above 127, or 0. A file's name may be any bytes. */
static int sequence_length(const unsigned char *text) {
  int length = *text >= 0xF5 ? 0 : *text >= 0xF0 ? 4 : *text >= 0xE0 ? 3 : *text >= 0xC2 ? 2 : 0;
  int least = *text == 0xE0 ? 0xA0 : *text == 0xF0 ? 0x90 : 0x80;
  int greatest = *text == 0xED ? 0x9F : *text == 0xF4 ? 0x8F : 0xBF;
  for (int i = 1; i < length; i++, least = 0x80, greatest = 0xBF)
    if (text[i] < least || text[i] > greatest)
      return 0;
  return length;
}

static void write_string(FILE *out, const char *text) {
  putc_unlocked('"', out);
  for (const unsigned char *each = (const unsigned char *)text; *each; each++)
    if (*each >= 0x80) {
      int length = sequence_length(each);
      if (length)
        each += fwrite_unlocked(each, length, 1, out) * (length - 1);
      else
        fputs_unlocked("\\ufffd", out);
    } else if (*each == '"' || *each == '\\' || *each == '\n')
      fprintf(out, "\\%c", *each == '\n' ? 'n' : *each);
    else if (*each < ' ' || *each == '<' || *each == 0x7F)
      fprintf(out, "\\u%04x", *each);
    else
      putc_unlocked(*each, out);
  putc_unlocked('"', out);
}

static void break_line(const cli_json *json) {
  putc_unlocked('\n', json->out);
  for (int i = 0; i < 2 * json->depth; i++)
    putc_unlocked(' ', json->out);
}

static void begin_member(cli_json *json, const char *key) {
  if (json->has_members)
    fputs_unlocked(json->one_line ? ", " : ",", json->out);
  if (json->depth && !json->one_line)
    break_line(json);
  if (key) {
    write_string(json->out, key);
    fputs_unlocked(": ", json->out);
  }
  json->has_members = true;
}

void gnep_cli_json_open(cli_json *json, const char *key, char bracket) {
  begin_member(json, key);
  putc_unlocked(bracket, json->out);
  json->depth++;
  json->has_members = false;
}

void gnep_cli_json_close(cli_json *json, char bracket) {
  json->depth--;
  if (json->has_members && !json->one_line)
    break_line(json);
  putc_unlocked(bracket, json->out);
  json->has_members = json->depth > 0;
  if (!json->depth)
    putc_unlocked('\n', json->out);
}

void gnep_cli_json_begin(cli_json *json) {
  gnep_cli_json_open(json, NULL, '{');
  gnep_cli_json_number(json, "format", JSON_FORMAT);
}

void gnep_cli_json_number(cli_json *json, const char *key, double value) {
  char text[NUMBER_SIZE];
  begin_member(json, key);
  fputs_unlocked(isfinite(value) ? gnep_cli_spell_number(value, text) : "null", json->out);
}

void gnep_cli_json_string(cli_json *json, const char *key, const char *text) {
  begin_member(json, key);
  write_string(json->out, text);
}

void gnep_cli_json_boolean(cli_json *json, const char *key, bool value) {
  begin_member(json, key);
  fputs_unlocked(value ? "true" : "false", json->out);
}
