/* A pattern as C: flat statements in a loop over its terms, which is what libtcc compiles best. */
#include "compiler/4_codegen/patterns.h"

#include <inttypes.h>
#include <math.h>

enum { HIGHEST_MULTIPLIED_POWER = 8 };

void gnep_emit_prototypes(gnep_text *text) {
  gnep_text_add(
      text,
      "/* Each function loops over n terms of one pattern. A term is c[0] times an expression in the leaves\n"
      " * u[leaf[k]] and the constants c[k]. first_N stores values in v and gradients in d; second_N stores\n"
      " * the second derivatives in d. Linear terms need no code. */\n"
      "double pow(double, double);\n"
      "double f_logsumexp(double, double);\n");
  for (int op = 0; op < GNEP_OP_COUNT; op++)
    if (gnep_operators[op].function)
      gnep_text_print(text, "double f_%s(double);\n", gnep_operators[op].name);
}

/* libtcc reads decimal fractions in the host's locale, so numbers are integers or hexadecimal. */
static void emit_number(gnep_text *text, double value) {
  int exponent;
  uint64_t mantissa = (uint64_t)ldexp(frexp(fabs(value), &exponent), 53);
  for (exponent -= 53; mantissa % 2 == 0 && exponent < 0; exponent++)
    mantissa /= 2;
  gnep_text_print(text, value < 0 ? "(-0x%" PRIx64 "p%d)" : "0x%" PRIx64 "p%d", mantissa, exponent);
}

static void emit_operand(gnep_text *text, const gnep_pattern *pattern, int index) {
  const gnep_node *node = &pattern->nodes[index];
  if (node->op == GNEP_OP_NUMBER)
    emit_number(text, node->number);
  else
    gnep_text_print(text, node->op == GNEP_OP_CONSTANT ? "c[%d]" : "t%d",
                    node->op == GNEP_OP_CONSTANT ? node->operand[0] : index);
}

/* A small whole or half power by multiplication, which is many times faster than pow. */
static const char *power_form(gnep_pool *pool, double exponent) {
  int whole = (int)fabs(exponent);
  gnep_text form = {.pool = pool};
  gnep_text_add(&form, exponent < 0 ? "1 / (" : "(");
  if (whole != fabs(exponent))
    gnep_text_add(&form, "f_sqrt(A)");
  else
    gnep_text_add(&form, whole ? "A" : "1");
  for (int k = whole == fabs(exponent); k < whole; k++)
    gnep_text_add(&form, " * A");
  gnep_text_add(&form, ")");
  return gnep_text_string(&form);
}

static void emit_statement(gnep_text *text, const gnep_pattern *pattern, int index) {
  const gnep_node *node = &pattern->nodes[index];
  const gnep_operator *op = &gnep_operators[node->op];
  const char *form = op->form;
  if (node->op == GNEP_OP_LEAF)
    form = gnep_format(text->pool, "u[leaf[%d]]", node->operand[0]);
  else if (op->function)
    form = gnep_format(text->pool, "f_%s(A)", op->name);
  else if (node->op == GNEP_OP_POWER && pattern->nodes[node->operand[1]].op == GNEP_OP_NUMBER &&
           fabs(pattern->nodes[node->operand[1]].number) <= HIGHEST_MULTIPLIED_POWER)
    form = power_form(text->pool, pattern->nodes[node->operand[1]].number);
  gnep_text_print(text, "    double t%d = ", index);
  for (; *form; form++)
    if (*form >= 'A' && *form <= 'C')
      emit_operand(text, pattern, node->operand[*form - 'A']);
    else
      gnep_text_append(text, form, 1);
  gnep_text_add(text, ";\n");
}

/* outputs[0] goes to v, unless it is -1; the others go to d. */
static void emit_kernel(gnep_text *text, const gnep_pattern *pattern, const char *name, int number,
                        const int *outputs, int count) {
  bool *needed = GNEP_NEW(text->pool, bool, pattern->node_count), valued = outputs[0] >= 0;
  for (int k = !valued; k <= count; k++)
    needed[outputs[k]] = true;
  for (int i = pattern->node_count - 1; i >= 0; i--)
    for (int k = 0; needed[i] && k < gnep_operators[pattern->nodes[i].op].arity; k++)
      needed[pattern->nodes[i].operand[k]] = true;

  gnep_text_print(
      text,
      "\nvoid %s_%d(long n, const int *leaf, const double *c, const double *u, double *v, double *d) {\n"
      "  const double zero = 0;\n"
      "  for (long i = 0; i < n; i++, leaf += %d, c += %d, d += %d) {\n"
      "    if (c[0] == zero) {\n%s",
      name, number, pattern->leaves, pattern->constants, count, valued ? "      v[i] = zero;\n" : "");
  for (int k = 0; k < count; k++)
    gnep_text_print(text, "      d[%d] = zero;\n", k);
  gnep_text_add(text, "      continue;\n    }\n");
  for (int i = 0; i < pattern->node_count; i++)
    if (needed[i] && pattern->nodes[i].op != GNEP_OP_NUMBER && pattern->nodes[i].op != GNEP_OP_CONSTANT)
      emit_statement(text, pattern, i);
  for (int k = !valued; k <= count; k++) {
    gnep_text_add(text, k ? gnep_format(text->pool, "    d[%d] = c[0] * ", k - 1) : "    v[i] = c[0] * ");
    emit_operand(text, pattern, outputs[k]);
    gnep_text_add(text, ";\n");
  }
  gnep_text_add(text, "  }\n}\n");
}

void gnep_emit_kernels(gnep_text *text, const gnep_pattern *pattern, int number) {
  int *outputs = GNEP_NEW(text->pool, int, 1 + pattern->leaves + pattern->curvatures);
  outputs[0] = pattern->value;
  for (int k = 0; k < pattern->leaves; k++)
    outputs[1 + k] = pattern->gradient[k];
  emit_kernel(text, pattern, "first", number, outputs, pattern->leaves);
  outputs[0] = -1;
  for (int h = 0; h < pattern->curvatures; h++)
    outputs[1 + h] = pattern->curvature[h].node;
  if (pattern->curvatures)
    emit_kernel(text, pattern, "second", number, outputs, pattern->curvatures);
}
