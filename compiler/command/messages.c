/* Errors, warnings and the library's diagnostics on standard error, in colour on a terminal. */
#include "compiler/command/messages.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool gnep_cli_is_terminal(FILE *stream) {
  const char *terminal = getenv("TERM");
  return isatty(fileno(stream)) && !(terminal && !strcmp(terminal, "dumb"));
}

bool gnep_cli_has_colour(FILE *stream) {
  const char *refusal = getenv("NO_COLOR");
  return !(refusal && *refusal) && gnep_cli_is_terminal(stream);
}

static void print_label(bool is_error) {
  const char *label = is_error ? "error:" : "warning:";
  if (gnep_cli_has_colour(stderr))
    fprintf(stderr, "\033[1;%dm%s\033[0m", is_error ? 31 : 33, label);
  else
    fputs(label, stderr);
}

static void say(bool is_error, const char *format, va_list arguments) {
  fputs("gnepc: ", stderr);
  print_label(is_error);
  fputc(' ', stderr);
  vfprintf(stderr, format, arguments);
  fputc('\n', stderr);
}

bool gnep_cli_error(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  say(true, format, arguments);
  va_end(arguments);
  return false;
}

void gnep_cli_warning(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  say(false, format, arguments);
  va_end(arguments);
}

void gnep_cli_print_note(const char *text, bool is_error) {
  const char *word = is_error ? "error:" : "warning:", *label = strstr(text, word);
  if (label == text)
    fputs("gnepc: ", stderr);
  if (label) {
    fwrite(text, 1, label - text, stderr);
    print_label(is_error);
    text = label + strlen(word);
  }
  fprintf(stderr, "%s%s", text, *text && text[strlen(text) - 1] == '\n' ? "" : "\n");
}

bool gnep_cli_succeeded(const gnep_model *model, gnep_error error) {
  for (int i = 0; i < gnep_model_diagnostic_count(model); i++) {
    const gnep_diagnostic *each = gnep_model_diagnostic(model, i);
    gnep_cli_print_note(gnep_diagnostic_text(each), gnep_diagnostic_severity(each) == GNEP_SEVERITY_ERROR);
  }
  if (error && !gnep_model_diagnostic_count(model))
    gnep_cli_error("%s", error == GNEP_ERROR_MEMORY ? "out of memory" : "the library refused the request");
  return !error;
}

static _Noreturn void run_out_of_memory(void) {
  gnep_cli_error("out of memory");
  exit(EXIT_FAULT);
}

void *gnep_cli_need(void *allocated) {
  if (!allocated)
    run_out_of_memory();
  return allocated;
}

void gnep_cli_need_ok(gnep_error error) {
  if (error == GNEP_ERROR_MEMORY)
    run_out_of_memory();
  if (error) {
    gnep_cli_error("the library refused an option's value");
    exit(EXIT_FAULT);
  }
}

void *gnep_cli_zeroed(size_t count, size_t size) {
  return gnep_cli_need(calloc(count ? count : 1, size));
}

void *gnep_cli_extend(void *items, int count, size_t size) {
  bool is_full = !(count & (count - 1)); /* the capacity is a power of two */
  return gnep_cli_need(is_full ? reallocarray(items, count ? 2 * (size_t)count : 1, size) : items);
}

char *gnep_cli_format(const char *format, ...) {
  char *text;
  va_list arguments;
  va_start(arguments, format);
  int length = vasprintf(&text, format, arguments);
  va_end(arguments);
  return gnep_cli_need(length < 0 ? NULL : text);
}
