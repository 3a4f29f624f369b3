/* The syntax files: Vim itself reads one, and Oniguruma, the engine of TextMate grammars, runs the other. */
#include "compiler/1_names/resolver.h"
#include "tests/embedding/fixture.h"

#include <oniguruma.h>

/* Under each character of a line stands the kind that it should be given: Comment, String, Keyword, Function,
 * Operator, Number, or Value for a predefined constant. */
static const char *const samples[][2] = {
    {"param x1 = 1.5e-3 * .5; # a \"b\"", "KKKKK....O.NNNNNN.O.NN..CCCCCCC"},
    {"set S = 1..N; /* if */ let settle = pi;", "KKK...O.NOO...CCCCCCCC.KKK........O.VV."},
    {"var q >= 0, start 10; // x", "KKK...OO.N..KKKKK.NN..CCCC"},
    {"subject to c: sum(start for (from, to) in E) != min;",
     "KKKKKKKKKK....FFF.......KKK............KK....OO....."},
    {"equation e: perp >= equation * 2 perp p;", "KKKKKKKK.........OO..........O.N.KKKK..."},
    {"import \"a#b\"; minimise log10(start - 1);", "KKKKKK.SSSSS..KKKKKKKK.FFFFF.......O.N.."},
};

typedef void painter(const char *line, char *kinds);

static void expect_kinds(painter *paint, const char *line, const char *expected) {
  char kinds[1024] = {0};
  paint(line, kinds);
  cr_expect_str_eq(kinds, expected, "\n%s\n%s", line, kinds);
}

static void append(char *line, char *kinds, const char *text, char kind) {
  size_t used = strlen(line), length = strlen(text);
  memcpy(line + used, text, length + 1);
  memset(kinds + used, kind, length);
}

/* The words come from the compiler, so a new keyword or function that the files lack fails here. */
static void expect_highlighting(painter *paint) {
  for (size_t s = 0; s < sizeof samples / sizeof *samples; s++)
    expect_kinds(paint, samples[s][0], samples[s][1]);
  char line[1024] = "", kinds[1024] = "";
  for (int b = 0; gnep_builtin_name(b); b++) {
    append(line, kinds, gnep_builtin_name(b), 'F');
    append(line, kinds, "() ", '.');
  }
  char *words =
      (char *)script(
          "grep 'return TOKEN' \"$GNEP_ROOT/lang/scanner.l\" | grep -oE '^[a-z][][a-z]+' | grep -vx to |"
          "sed -E 'h; s/\\[(.).\\]/\\1/p; g; s/\\[.(.)\\]/\\1/'")
          ->out;
  EXPECT_CONTAINS(words, "maximise\nmaximize\n");
  for (char *word; (word = strsep(&words, "\n")) && *word;) {
    append(line, kinds, word, 'K');
    append(line, kinds, " x; ", '.');
  }
  expect_kinds(paint, line, kinds);
}

#define VIM                                                                                                  \
  "vim -Nu NONE -i NONE -n -es --cmd \"set rtp^=$GNEP_ROOT/compiler/packaging/editors/vim enc=utf-8\" "

static void paint_with_vim(const char *line, char *kinds) {
  gnep_scratch_write("line.gnep", line);
  gnep_scratch_write(
      "paint.vim",
      "let kinds = {'': '.', 'gnepComment': 'C', 'gnepString': 'S', 'gnepFunction': 'F',\n"
      "  \\ 'gnepOperator': 'O', 'gnepNumber': 'N', 'gnepConstant': 'V'}\n"
      "syntax on\nedit line.gnep\n"
      "let names = map(range(1, col('$') - 1), 'synIDattr(synID(1, v:val, 1), \"name\")')\n"
      "call writefile([join(map(names, 'get(kinds, v:val, \"K\")'), '')], 'kinds', 'b')\nquit\n");
  EXPECT_EXIT(script(VIM "-S paint.vim"), 0);
  snprintf(kinds, 1024, "%s", gnep_scratch_read("kinds"));
}

Test(editors, vim_highlights_the_language) {
  expect_highlighting(paint_with_vim);
}

Test(editors, vim_goes_to_a_fault) {
  gnep_scratch_write("game.gnep", "player p {\n  var θ; minimize θ * b;\n}\n");
  script(VIM "-c 'filetype plugin on' -c 'edit game.gnep' -c 'silent make' "
             "-c 'call writefile([len(getqflist()), getline(\".\")[col(\".\") - 1 :]], \"place\")' -c quit");
  cr_expect_str_eq(gnep_scratch_read("place"), "1\nb;\n");
}

/* The length of the match at `at`, or -1. */
static int match(const char *pattern, const char *line, const char *at) {
  regex_t *regex;
  const UChar *begin = (const UChar *)pattern, *text = (const UChar *)line;
  cr_assert_eq(onig_new(&regex, begin, begin + strlen(pattern), ONIG_OPTION_NONE, ONIG_ENCODING_UTF8,
                        ONIG_SYNTAX_DEFAULT, &(OnigErrorInfo){0}),
               ONIG_NORMAL, "%s", pattern);
  int length = onig_match(regex, text, text + strlen(line), (const UChar *)at, NULL, ONIG_OPTION_NONE);
  onig_free(regex);
  return length;
}

static int match_rule(const json_t *rule, const char *line, const char *at) {
  if (json_object_get(rule, "match"))
    return match(gnep_json_text(rule, NULL, "match"), line, at);
  int length = match(gnep_json_text(rule, NULL, "begin"), line, at), end = -1;
  while (length > 0 && at[length] && (end = match(gnep_json_text(rule, NULL, "end"), line, at + length)) < 0)
    length++;
  return end < 0 ? length : length + end;
}

static char kind_of(const char *scope) {
  const char *kinds[] = {"Ccomment",          "Sstring",           "Fsupport.function",
                         "Okeyword.operator", "Nconstant.numeric", "Vconstant.language",
                         "Kkeyword",          "Kstorage"};
  for (size_t k = 0; k < sizeof kinds / sizeof *kinds; k++)
    if (strstr(scope, kinds[k] + 1) == scope)
      return kinds[k][0];
  return '?';
}

/* The first rule that matches at the leftmost place wins. */
static void paint_with_grammar(const char *line, char *kinds) {
  json_t *grammar = json_load_file("compiler/packaging/editors/textmate/gnep.tmLanguage.json", 0, NULL),
         *rule;
  cr_assert(grammar);
  memset(kinds, '.', strlen(line));
  for (int at = 0, length = 0; line[at]; at += length > 0 ? length : 1) {
    size_t index;
    json_array_foreach(json_object_get(grammar, "patterns"), index, rule) {
      if ((length = match_rule(rule, line, line + at)) > 0) {
        memset(kinds + at, kind_of(gnep_json_text(rule, NULL, "name")), length);
        break;
      }
    }
  }
  json_decref(grammar);
}

Test(editors, the_textmate_grammar_highlights_the_language) {
  onig_initialize((OnigEncoding[]){ONIG_ENCODING_UTF8}, 1);
  expect_highlighting(paint_with_grammar);
  onig_end();
}
