/* The grammar, its limits, and the spellings of its tokens. */
#include "tests/lang/fixture.h"

#include <glob.h>
#include <setjmp.h>

TestSuite(parser, .init = open_pool, .fini = close_pool);

static const char *const operators[] = {[GNEP_EXPR_SUBSCRIPT] = "[]",
                                        [GNEP_EXPR_CALL] = "()",
                                        [GNEP_EXPR_REDUCE] = "()",
                                        [GNEP_EXPR_TUPLE] = "tuple",
                                        [GNEP_EXPR_LIST] = "list",
                                        [GNEP_EXPR_SET] = "set",
                                        [GNEP_EXPR_COMPREHENSION] = "set",
                                        [GNEP_EXPR_RANGE] = "..",
                                        [GNEP_EXPR_IF] = "if",
                                        [GNEP_EXPR_OR] = "or",
                                        [GNEP_EXPR_AND] = "and",
                                        [GNEP_EXPR_NOT] = "not",
                                        [GNEP_EXPR_COMPARE] = "compare",
                                        [GNEP_EXPR_IN] = "in",
                                        [GNEP_EXPR_ADD] = "+",
                                        [GNEP_EXPR_NEGATE] = "-",
                                        [GNEP_EXPR_MULTIPLY] = "*",
                                        [GNEP_EXPR_DIVIDE] = "/",
                                        [GNEP_EXPR_POWER] = "^"};

/* An expression with every operator first and in brackets. */
static const char *prefix_form(const gnep_expr *node) {
  static const char *const comparisons[] = {"< ", "<= ", "== ", "!= ", ">= ", "> "};
  if (node->kind <= GNEP_EXPR_NAME)
    return node->kind == GNEP_EXPR_STRING ? gnep_format(pool, "<%s>", node->text) : node->text;
  gnep_text text = {.pool = pool};
  gnep_text_print(&text, "(%s%s", node->text ? node->text : "", operators[node->kind]);
  for (const gnep_expr *item = node->items; item; item = item->next) {
    bool compared = node->kind == GNEP_EXPR_COMPARE && item != node->items;
    gnep_text_print(&text, " %s%s", compared ? comparisons[item->comparison] : "", prefix_form(item));
  }
  for (const gnep_expr *binder = node->binders.items; binder; binder = binder->next)
    gnep_text_print(&text, " for %s", prefix_form(binder));
  if (node->binders.condition)
    gnep_text_print(&text, " if %s", prefix_form(node->binders.condition));
  gnep_text_add(&text, ")");
  return gnep_text_string(&text);
}

static gnep_statement *accepted(const char *model) {
  gnep_statement *statements = parsed(model);
  cr_assert_eq(notes.count, 0, "%s", rendered_notes());
  return statements;
}

static gnep_expr *expression(const char *text) {
  return accepted(gnep_format(pool, "let a = %s;", text))->value;
}

static void expect_forms(const char *const (*cases)[2], int count) {
  for (int i = 0; i < count; i++) {
    const char *form = prefix_form(expression(cases[i][0]));
    cr_expect(!strcmp(form, cases[i][1]), "%s is %s", cases[i][0], form);
  }
}

Test(parser, operators_bind_as_documented) {
  static const char *const cases[][2] = {
      {"-x^2", "(- (^ x 2))"},
      {"x^-1 * 2", "(* (^ x (- 1)) 2)"},
      {"a^b**c", "(^ a (^ b c))"},
      {"a - b + c", "(+ a (- b) c)"},
      {"(a + b) + +c", "(+ (+ a b) c)"},
      {"a / b * c", "(* (/ a b) c)"},
      {"i in 1..N - 1", "(in i (.. 1 (+ N (- 1))))"},
      {"not a < b <= c or d and e", "(or (not (compare a < b <= c)) (and d e))"},
      {"i + 1 not in S", "(not (in (+ i 1) S))"},
      {"if a then b else if c then d else e + 1", "(if a b (if c d (+ e 1)))"},
      {"x <= if a then 1 else 2", "(compare x <= (if a 1 2))"},
      {"sum(f[from, to] for (from, to) in A, k in K if k != to)",
       "(sum() (f[] from to) for (in (tuple from to) A) for (in k K) if (compare k != to))"},
      {"{(i, start) for i in {} if default}", "(set (tuple i start) for (in i (set)) if default)"},
      {"[[1, .5,], [1e-6, 2.], []]", "(list (list 1 .5) (list 1e-6 2.) (list))"},
      {"1 /* a * b **/ + # c\n 2 // d\n", "(+ 1 2)"}};
  expect_forms(cases, GNEP_LENGTH(cases));
}

Test(parser, pasted_symbols_mean_their_ascii) {
  static const char *const cases[][2] = {
      {"a≤b≥c≠d⩽e⩾f", "(compare a <= b >= c != d <= e >= f)"},
      {"a−b–c—d‐e‑f", "(+ a (- b) (- c) (- d) (- e) (- f))"},
      {"a×b·c⋅d∗e÷f", "(/ (* (* (* (* a b) c) d) e) f)"},
      {"xˆ2 + 1e−6 + ∞", "(+ (^ x 2) 1e-6 inf)"},
      {"i∈1…N", "(in i (.. 1 N))"},
      {"a\u00A0+\u2009b\u202F+\u3000c\u200B\f", "(+ a b c)"},
      {"proﬁt + capa\u00ADcity", "(+ profit capacity)"},
      {"f（a，b）", "(f() a b)"},
      {"{“a”, „b“, «c», ‘d’, 'e', \"f”}", "(set <a> <b> <c> <d> <e> <f>)"},
      {"{\"Côte d’Ivoire\", \"a “b” # c\", \"C:\\d\", 'a\"b', \"\"}",
       "(set <Côte d’Ivoire> <a “b” # c> <C:\\d> <a\"b> <>)"},
      {"θ + λ₁ + 価格 + цена + मूल्य + سعر + 𝑥", "(+ θ λ₁ 価格 цена मूल्य سعر 𝑥)"},
      {"cou\u0302t + \u1100\u1161\u11A8", "(+ co\u00FBt \uAC01)"}};
  expect_forms(cases, GNEP_LENGTH(cases));
}

static void append(void *text, const char *piece) {
  gnep_text_add(text, piece);
}

Test(parser, every_statement_is_printed_with_its_position) {
  gnep_text text = {.pool = pool};
  gnep_syntax_print(accepted("import m; set S = \"s\";\n"
                             "param é[S] = 1 default 0; let f(x) = x;\n"
                             "player p[i in S if c] {\n"
                             "  var x start -5 <= 2, >= 1;\n"
                             "  maximise x; subject to [S]: x == 1;\n"
                             "};\n"
                             "shared k: x >= 0; report é;"),
                    append, &text);
  cr_assert_str_eq(gnep_text_string(&text),
                   "import @1:1\n  name m @1:8\n"
                   "set S @1:11\n  string \"s\" @1:19\n"
                   "param é @2:1\n  for: name S @2:9\n  number 1 @2:14\n  default: number 0 @2:24\n"
                   "function f @2:27\n  of: name x @2:33\n  name x @2:38\n"
                   "player p @3:1\n  for: in @3:10\n    name i @3:10\n    name S @3:15\n  if: name c @3:20\n"
                   "  var x @4:3\n    lower: number 1 @4:27\n    upper: number 2 @4:21\n"
                   "    start: negate @4:15\n      number 5 @4:16\n"
                   "  maximize @5:3\n    name x @5:12\n"
                   "  constraint @5:15\n    for: name S @5:27\n"
                   "    compare @5:31\n      name x @5:31\n      == number 1 @5:36\n"
                   "shared k @7:1\n  compare @7:11\n    name x @7:11\n    >= number 0 @7:16\n"
                   "report @7:19\n  of: name é @7:26\n");
}

Test(parser, a_label_is_told_from_a_subscript) {
  gnep_statement *bare = accepted("shared x[i] <= 1; shared x[i in S if i > 1]: y <= 1;"),
                 *named = bare->next;
  cr_assert(!bare->name && bare->value->items->kind == GNEP_EXPR_SUBSCRIPT);
  cr_assert(!strcmp(named->name, "x") && named->binders.count == 1 && named->binders.condition);
}

Test(parser, a_model_may_be_empty) {
  cr_assert_null(accepted(""));
  cr_assert_null(accepted("# nothing"));
}

Test(parser, accepts_the_gallery) {
  glob_t found;
  cr_assert_eq(glob("models/*/*.gnep", 0, NULL, &found), 0);
  for (size_t i = 0; i < found.gl_pathc; i++)
    cr_assert(accepted(file_text(found.gl_pathv[i])));
  globfree(&found);
}

/* A random expression, as written with only the brackets that the documented precedence needs, and in prefix
 * form. */
typedef struct {
  const char *written, *form;
  int level;
} sample;

static const char *at_least(sample operand, int level) {
  static const char *const gaps[] = {" ", "\t", "\r\n", " /* , */ ", "\u00A0", " # ;\n"};
  bool bracketed = operand.level < level || !below(8);
  return gnep_format(pool, bracketed ? "%s(%s) " : "%s%s ", PICK(gaps), operand.written);
}

static sample random_sample(int depth) {
  static const struct {
    const char *spelling, *form;
    int level, left, right; /* its own level, and the least that each operand may have */
  } forms[] = {
      {"or", "(or %s %s)", 1, 1, 2},        {"and", "(and %s %s)", 2, 2, 3}, {"not", "(not %s)", 3, 0, 3},
      {"≤", "(compare %s <= %s)", 4, 5, 5}, {"in", "(in %s %s)", 4, 5, 5},   {"..", "(.. %s %s)", 5, 6, 6},
      {"+", "(+ %s %s)", 6, 7, 7},          {"−", "(+ %s (- %s))", 6, 7, 7}, {"*", "(* %s %s)", 7, 7, 8},
      {"/", "(/ %s %s)", 7, 7, 8},          {"-", "(- %s)", 8, 0, 8},        {"^", "(^ %s %s)", 9, 10, 9}};
  static const char *const leaves[] = {"x", "θ₁", "to", "start", "2", ".5", "1e-3"};
  if (!depth || !below(6)) {
    const char *leaf = PICK(leaves);
    return (sample){leaf, leaf, 10};
  }
  int i = below(GNEP_LENGTH(forms));
  sample left = random_sample(depth - 1), right = random_sample(depth - 1);
  const char *before = forms[i].left ? at_least(left, forms[i].left) : "";
  return (sample){gnep_format(pool, "%s%s%s", before, forms[i].spelling, at_least(right, forms[i].right)),
                  gnep_format(pool, forms[i].form, forms[i].left ? left.form : right.form, right.form),
                  forms[i].level};
}

Test(parser, random_expressions_read_back) {
  for (int trial = 0; trial < 1000; trial++) {
    sample made = random_sample(4);
    cr_assert_str_eq(prefix_form(expression(made.written)), made.form, "%s", made.written);
  }
}

static const char *nested(const char *open, const char *close, int depth) {
  return gnep_format(pool, "%sx%s", repeated(open, depth), repeated(close, depth));
}

Test(parser, nesting_is_allowed_up_to_the_limit) {
  static const char *const forms[][2] = {{"f(", ")"},
                                         {"-(", ")"},
                                         {"", "*x"},
                                         {"x^(", ")"},
                                         {"if a then b else (", ")"},
                                         {"sum(x for S, T if (", "))"}};
  for (int i = 0; i < GNEP_LENGTH(forms); i++) {
    cr_assert_eq(expression(nested(forms[i][0], forms[i][1], GNEP_MOST_NESTING))->depth, GNEP_MOST_NESTING);
    cr_assert_null(
        parsed(gnep_format(pool, "let a = %s;", nested(forms[i][0], forms[i][1], GNEP_MOST_NESTING + 1))));
    cr_assert_eq(notes.errors, 1);
  }
}

Test(parser, vast_nesting_is_refused_once) {
  const char *const models[] = {nested("(", ")", 200000), nested("[", "", 200000), nested("", "*x", 100000),
                                nested("-", "", 100000)};
  for (int i = 0; i < GNEP_LENGTH(models); i++) {
    cr_assert_str_eq(parsed(gnep_format(pool, "let a = %s; let b = 1;", models[i]))->name, "b");
    cr_assert_eq(notes.errors, 1);
    cr_assert_str_eq(notes.first->message, "this expression is nested more than 1000 deep");
    cr_assert_lt(strlen(notes.first->rendered), 500);
  }
}

Test(parser, length_is_not_nesting) {
  gnep_expr *sum = expression(nested("", " - x", 99999));
  cr_assert(sum->count == 100000 && sum->depth == 2);
  cr_assert_eq(expression(gnep_format(pool, "[%s]", repeated("1.5,", 100000)))->count, 100000);
  int count = 0;
  for (const gnep_statement *each = accepted(repeated("report a;\n", 100000)); each; each = each->next)
    count++;
  cr_assert_eq(count, 100000);
}

static jmp_buf no_memory;

static void *take_until_spent(void *left, size_t size) {
  if (--*(int *)left < 0)
    longjmp(no_memory, 1);
  return gnep_alloc(pool, 1, size);
}

static bool parses_within(const char *model, int allocations) {
  gnep_allocator memory = {take_until_spent, &allocations};
  notes = (gnep_notes){.memory = memory};
  if (setjmp(no_memory))
    return false;
  gnep_parse(memory, gnep_source_decode(memory, "m", model, strlen(model), &notes), &notes);
  return true;
}

/* Under the sanitizers this shows that a jump out of Flex or Bison leaks nothing. */
Test(parser, any_allocation_may_jump_out) {
  const char *model = gnep_format(pool, "let é = %s; let b = 2x;", nested("(", ")", 300));
  int allocations = 0;
  while (!parses_within(model, allocations))
    cr_assert(notes.count <= 1 && ++allocations < 1000);
  cr_assert(allocations > 10 && notes.count == 1);
}
