/* How notes are shown and kept, and "did you mean". */
#include "tests/lang/fixture.h"

TestSuite(diagnostics, .init = open_pool, .fini = close_pool);

static const char *shown(const char *text, const char *part, const char *hint) {
  const gnep_source *source = decoded(bytes_of(text));
  int begin = (int)(strstr(source->text, part) - source->text);
  gnep_note_add(&notes, true, (gnep_span){source, begin, begin + (int)strlen(part)}, "wrong", hint);
  return rendered_notes();
}

Test(diagnostics, show_the_line_a_caret_and_the_hint) {
  cr_assert_str_eq(shown("a\n  b - cots[i];\nc", "cots", "did you mean 'cost'?"),
                   "m.gnep:2:7: error: wrong\n"
                   "    2 |   b - cots[i];\n"
                   "      |       ^~~~ did you mean 'cost'?\n");
  cr_assert(notes.first->end_line == 2 && notes.first->end_column == 11);
}

Test(diagnostics, measure_characters_by_their_width) {
  cr_assert_str_eq(shown("\t価格 q\u0302\t数量\x1B", "数量", NULL), "m.gnep:1:8: error: wrong\n"
                                                                    "    1 |     価格 q\u0302  数量 \n"
                                                                    "      |             ^~~~\n");
}

Test(diagnostics, underline_only_the_first_line_of_a_span) {
  cr_assert_str_eq(shown("a + b\n+ c", "+ b\n+", NULL),
                   "m.gnep:1:3: error: wrong\n    1 | a + b\n      |   ^~~\n");
}

Test(diagnostics, cut_a_long_line_to_a_window) {
  const char *line = gnep_format(pool, "%sX%s", repeated("é", 1000), repeated("b", 1000));
  cr_assert_str_eq(shown(line, "X", NULL),
                   gnep_format(pool, "m.gnep:1:1001: error: wrong\n    1 | ...%sX%s...\n      | %s^\n",
                               repeated("é", 50), repeated("b", 69), repeated(" ", 53)));
}

Test(diagnostics, may_have_a_cell_or_no_place) {
  gnep_note_cell(&notes, "t.csv", 3, 2, "wrong", "mend it");
  gnep_note_add(&notes, false, (gnep_span){0}, "odd", NULL);
  cr_assert_str_eq(rendered_notes(), "t.csv:3:2: error: wrong\n  mend it\nwarning: odd\n");
}

Test(diagnostics, drop_repeats_and_excess_but_count_them) {
  const gnep_source *source = decoded(bytes_of(repeated("x", 100)));
  for (int i = 0; i < 100; i++)
    gnep_note_add(&notes, false, (gnep_span){source, i / 2, i / 2 + 1}, "odd", NULL);
  gnep_note_add(&notes, true, (gnep_span){source, 0, 1}, "wrong", NULL);
  cr_assert(notes.count == GNEP_MOST_NOTES + 1 && notes.warnings == 100 && notes.errors == 1);
  cr_assert(notes.first->next->column == 2 && notes.last->is_error);
}

Test(diagnostics, guess_only_what_is_close) {
  static const char *const names[] = {"costs", "cost", "x", "capacity", "prix_unité", "μ"};
  static const char *const cases[][2] = {
      {"cots", "cost"}, {"COST", "cost"}, {"capcty", "capacity"},       {"X", "x"},
      {"𝑥", "x"},       {"\u00B5", "μ"},  {"prix_unite", "prix_unité"}, {"y", "-"},
      {"demand", "-"}};
  for (int i = 0; i < GNEP_LENGTH(cases); i++) {
    gnep_guess guess = {.word = cases[i][0]};
    for (int j = 0; j < GNEP_LENGTH(names); j++)
      gnep_guess_offer(&guess, names[j]);
    cr_expect_str_eq(guess.best ? guess.best : "-", cases[i][1], "%s", cases[i][0]);
  }
}
