#include "tests/support/random_model.h"

#include "runtime/base/numeric.h"
#include "runtime/base/text.h"

typedef struct {
  gnep_text text;
  gnep_random random;
  const char *indices; /* the letters in scope, innermost last */
  int known;           /* how many of `lets` may be used */
  int loops;           /* how many more may be nested */
  bool in_function;
} author;

/* @ stands for an index in scope. */
static const char *const lets[] = {"total", "mix[@]", "stock[@]", "blend(E, E)", "own"};

static int pick(author *writer, int count) {
  return (int)gnep_uniform(&writer->random, 0, count);
}

static void write_form(author *writer, const char *form, int depth);

static void write_loop(author *writer, int depth) {
  static const char *const forms[] = {"sum(E for # in Firms) / N",
                                      "sum(E for # in Firms if # != @) / N",
                                      "sum(c[@] * x[@] * sin(x[#]) / c[#] for # in Firms if @ != #) / N",
                                      "sum(E for # in 1..@) / N",
                                      "prod(1 + tanh(E) / N for # in Firms)",
                                      "min(E + # / 7 for # in Firms)",
                                      "max(E - # / 7 for # in 1..2)"};
  char index = "jmnr"[strlen(writer->indices) % 4];
  const char *outer = writer->indices, *inner = gnep_format(writer->text.pool, "%s%c", outer, index);
  writer->loops--;
  for (const char *c = forms[pick(writer, GNEP_LENGTH(forms))]; *c; c++) {
    writer->indices = *c == 'E' ? inner : outer;
    write_form(writer, (char[]){*c == '#' ? index : *c, 0}, depth);
  }
  writer->indices = outer;
  writer->loops++;
}

static void write_expression(author *writer, int depth) {
  static const char *const leaves[] = {"x[@]", "x[@]", "y", "w[@]", "c[@]", "$", "x[1 + mod(@, N)]"};
  static const char *const forms[] = {"(E + E)",
                                      "(E - E - E)",
                                      "E * E",
                                      "$ * E",
                                      "E / $",
                                      "E / (1 + (E)^2)",
                                      "-(E)",
                                      "tanh(E)^3",
                                      "(1 + (E)^2)^-1",
                                      "(2 + sin(E))^$",
                                      "(2 + sin(E))^1.5",
                                      "(2 + cos(E))^tanh(E)",
                                      "$^sin(E)",
                                      "exp(sin(E))",
                                      "log(2 + cos(E))",
                                      "log2(1 + (E)^2)",
                                      "log10(3 + tanh(E))",
                                      "sqrt(1 + (E)^2)",
                                      "tan(tanh(E))",
                                      "asin(sin(E) / 2)",
                                      "acos(cos(E) / 2)",
                                      "atan(E)",
                                      "sinh(sin(E))",
                                      "cosh(cos(E))",
                                      "erf(E)",
                                      "abs(E - $)",
                                      "min(E, E + $)",
                                      "max(E - $, E)",
                                      "given(E)",
                                      "given(E) * E",
                                      "(if E < $ then E else E)",
                                      "(if E >= $ and not E > $ or @ == 1 then E else E)",
                                      "(if @ <= 1 then E else E)",
                                      "floor(3 * c[@]) * E",
                                      "ceil(c[@]) * E"};
  int choice = pick(writer, 10);
  if (writer->in_function && (depth <= 0 || choice < 2))
    gnep_text_add(&writer->text, choice % 2 ? "a" : "b");
  else if (depth <= 0 || choice == 0)
    write_form(writer, leaves[pick(writer, GNEP_LENGTH(leaves))], 0);
  else if (choice < 3 && writer->known)
    write_form(writer, lets[pick(writer, writer->known)], depth - 1);
  else if (choice < 5 && writer->loops)
    write_loop(writer, depth - 1);
  else
    write_form(writer, forms[pick(writer, GNEP_LENGTH(forms))], depth - 1);
}

/* E stands for an expression, $ for a number and @ for an index. */
static void write_form(author *writer, const char *form, int depth) {
  for (const char *c = form; *c; c++)
    if (*c == 'E')
      write_expression(writer, depth);
    else if (*c == '$')
      gnep_text_print(&writer->text, "%.4f", gnep_uniform(&writer->random, 0.3, 1.7));
    else if (*c == '@')
      gnep_text_append(&writer->text,
                       *writer->indices ? writer->indices + pick(writer, (int)strlen(writer->indices)) : "2",
                       1);
    else
      gnep_text_append(&writer->text, c, 1);
}

const char *random_model(gnep_pool *pool, int seed, int firms) {
  static const struct {
    const char *indices;
    int known;
    const char *form;
  } lines[] = {
      {"", 0, "let total = sum(x[j] + w[j]^2 for j in Firms) / N + E;\n"},
      {"i", 1, "let mix[i in Firms] = E;\n"},
      {"i", 1, "let stock[i in 0..N] = if i == 0 then $ else sin(stock[i - 1]) * x[i] + $ * w[i] * y;\n"},
      {NULL, 0, "let blend(a, b) = a * E + sin(b);\n"},
      {"i", 4, "player firm[i in Firms] {\n  var x[i];\n  var w[i] >= 0;\n  let own = E;\n"},
      {"i", 5, "  maximize E * x[i] + E - E;\n  subject to limit: E <= w[i] + $;\n"},
      {"ik", 5, "  subject to band[k in 1..2]: $ >= E >= -x[i];\n}\n"},
      {"", 4, "player other {\n  var y;\n  minimize E + y * E;\n  subject to tie: E == y;\n}\n"},
      {"", 4, "shared room: $ <= E + total <= E;\n"},
      {"k", 4, "shared each[k in 1..2]: E >= E;\n"}};
  author writer = {.text = {.pool = pool}, .random = gnep_random_stream(2026, (uint64_t)seed)};
  gnep_text_print(&writer.text, "param N = %d;\nset Firms = 1..N;\nparam c[i in Firms] = 0.4 + i / N;\n",
                  firms);
  for (int l = 0; l < GNEP_LENGTH(lines); l++) {
    writer.in_function = !lines[l].indices;
    writer.indices = lines[l].indices ? lines[l].indices : "";
    writer.known =
        firms > 10 && lines[l].known ? 1 : lines[l].known; /* the plain evaluation would take too long */
    writer.loops = firms > 10 ? l > 4 && l != 6 : 2;
    write_form(&writer, lines[l].form, firms > 10 ? 2 : 2 + seed % 3);
  }
  return gnep_text_string(&writer.text);
}
