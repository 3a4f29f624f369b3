/* Tables for \input, in LaTeX that needs no package. */
#include "compiler/library/write/typeset.h"

#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

enum { CAPITAL_ALPHA = 0x391, SMALL_ALPHA = 0x3B1, GREEK_LETTERS = 25, SUBSCRIPT_ZERO = 0x2080 };

/* pdfLaTeX takes Greek only as mathematics. */
static const char *symbol_of(int character) {
  static const char *const capitals[GREEK_LETTERS] = {
      "A",       "B",        "\\Gamma",   "\\Delta", "E",    "Z",     "H",      "\\Theta", "I",
      "K",       "\\Lambda", "M",         "N",       "\\Xi", "O",     "\\Pi",   "P",       NULL,
      "\\Sigma", "T",        "\\Upsilon", "\\Phi",   "X",    "\\Psi", "\\Omega"};
  static const char *const small[GREEK_LETTERS] = {
      "\\alpha",  "\\beta", "\\gamma", "\\delta",    "\\varepsilon", "\\zeta", "\\eta",
      "\\theta",  "\\iota", "\\kappa", "\\lambda",   "\\mu",         "\\nu",   "\\xi",
      "o",        "\\pi",   "\\rho",   "\\varsigma", "\\sigma",      "\\tau",  "\\upsilon",
      "\\varphi", "\\chi",  "\\psi",   "\\omega"};
  if (character >= CAPITAL_ALPHA && character < CAPITAL_ALPHA + GREEK_LETTERS)
    return capitals[character - CAPITAL_ALPHA];
  if (character >= SMALL_ALPHA && character < SMALL_ALPHA + GREEK_LETTERS)
    return small[character - SMALL_ALPHA];
  return NULL;
}

static void put_ascii(gnep_stream *out, const char *at) {
  static const struct {
    char character;
    const char *spelling;
  } special[] = {{'\\', "\\textbackslash{}"},  {'~', "\\textasciitilde{}"},
                 {'^', "\\textasciicircum{}"}, {'<', "\\textless{}"},
                 {'>', "\\textgreater{}"},     {'|', "\\textbar{}"},
                 {'"', "\\texttt{\\char34}"},  {'`', "{`}"}};
  for (int i = 0; i < GNEP_LENGTH(special); i++)
    if (special[i].character == *at) {
      gnep_put(out, special[i].spelling);
      return;
    }
  gnep_put(out, strchr("#$%&_{}", *at) ? "\\" : "");
  gnep_put_char(out, *at);
  gnep_put(out, strchr("-'", *at) && at[1] == *at ? "{}" : ""); /* or the two would be a ligature */
}

static void put_text(gnep_stream *out, const char *text) {
  gnep_put(out, *text == '[' || *text == '*' ? "{}" : ""); /* or the \\ before it would take it */
  while (*text) {
    utf8proc_int32_t character;
    int size = (int)utf8proc_iterate((const utf8proc_uint8_t *)text, -1, &character);
    if (size <= 0)
      gnep_put_char(out, '?');
    else if (size == 1)
      put_ascii(out, text);
    else if (symbol_of(character))
      gnep_print(out, "$%s$", symbol_of(character));
    else if (character >= SUBSCRIPT_ZERO && character <= SUBSCRIPT_ZERO + 9)
      gnep_print(out, "\\textsubscript{%d}", character - SUBSCRIPT_ZERO);
    else
      gnep_put_bytes(out, text, size);
    text += size > 0 ? size : 1;
  }
}

static void put_number(gnep_stream *out, const char *text) {
  const char *exponent = strpbrk(text, "eE");
  if (strstr(text, "inf"))
    gnep_put(out, *text == '-' ? "$-\\infty$" : "$\\infty$");
  else if (exponent)
    gnep_print(out, "$%.*s \\times 10^{%ld}$", (int)(exponent - text), text, strtol(exponent + 1, NULL, 10));
  else
    gnep_print(out, *text == '-' ? "$%s$" : "%s", text);
}

void gnep_latex_table(gnep_stream *out, const gnep_sheet *table) {
  gnep_print(out, "\\begin{tabular}{%s}\n\\hline\n", table->alignments);
  for (int row = 0; row < table->rows; row++) {
    for (int column = 0; column < table->columns; column++) {
      const char *cell = table->cells[(size_t)row * table->columns + column];
      double number;
      gnep_put(out, column ? " & " : "");
      if (row && table->alignments[column] == 'r' && gnep_parse_number(cell, &number))
        put_number(out, cell);
      else
        put_text(out, cell);
    }
    gnep_put(out, row && row < table->rows - 1 ? " \\\\\n" : " \\\\\n\\hline\n");
  }
  gnep_put(out, "\\end{tabular}\n");
}

void gnep_latex_line(gnep_stream *out, const char *line, bool is_titled) {
  gnep_put(out, is_titled ? "" : "% ");
  put_text(out, line);
  gnep_put_char(out, '\n');
}
