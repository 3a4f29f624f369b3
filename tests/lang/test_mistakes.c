/* A newcomer's mistakes against their stored messages, and recovery from any damage. */
#include "tests/lang/fixture.h"
#include "tests/support/stored.h"

TestSuite(mistakes, .init = open_pool, .fini = close_pool);

static const char *reported(const char *model) {
  parsed(model);
  return rendered_notes();
}

Test(mistakes, get_their_stored_messages) {
  cr_assert_geq(expect_stored_messages("tests/lang/mistakes.txt", reported), 50);
}

Test(mistakes, leave_the_statements_around_them) {
  gnep_statement *a =
      parsed("param a = 1; param b = 2x; player p { var x; var y > 0; minimize x; } let c = 3;");
  cr_assert_eq(notes.errors, 2);
  cr_assert_str_eq(a->name, "a");
  cr_assert_str_eq(a->next->members->name, "x");
  cr_assert_eq(a->next->members->next->kind, GNEP_STATEMENT_MINIMIZE);
  cr_assert_str_eq(a->next->next->name, "c");
}

Test(mistakes, stop_being_reported_after_twenty) {
  parsed(repeated("param a = 2x;\n", 5000));
  cr_assert_eq(notes.count, GNEP_MOST_NOTES);
  cr_assert_eq(notes.last->line, GNEP_MOST_NOTES);
}

Test(mistakes, each_dropped_semicolon_gives_one_message_where_it_belongs) {
  const char *model = file_text("models/library/fk-a10a.gnep");
  int line = 1, column = 1, dropped = 0;
  for (const char *at = model; *at; line += *at == '\n', column = *at == '\n' ? 1 : column + 1, at++) {
    if (*at != ';')
      continue;
    parsed(gnep_format(pool, "%.*s%s", (int)(at - model), model, at + 1));
    cr_assert(notes.count == 1 && notes.first->line == line && notes.first->column == column, "%s",
              rendered_notes());
    cr_assert_str_eq(notes.first->message, "missing ';'");
    dropped++;
  }
  cr_assert_gt(dropped, 10);
}

static void check_spans(const gnep_expr *node, gnep_span outer) {
  for (; node; node = node->next) {
    cr_assert(outer.begin <= node->span.begin && node->span.begin < node->span.end &&
              node->span.end <= outer.end);
    check_spans(node->items, node->span);
    check_spans(node->binders.items, node->span);
    check_spans(node->binders.condition, node->span);
  }
}

Test(mistakes, random_damage_gives_placed_messages_and_a_sound_tree) {
  static const char *const pieces[] = {
      "",     "(",     ")",     "[",  "]",        "{",  "}", ";", ",", ":",  "=",    "\"",   "'", "/*",
      " if ", " for ", " var ", "\n", " player ", "..", "²", "“", "é", "\1", "\xFF", " in ", "<", " let "};
  const char *model = file_text("models/library/transport.gnep");
  int refused = 0;
  for (int trial = 0; trial < 3000; trial++) {
    gnep_pool *outer = pool;
    pool = gnep_pool_new(outer);
    const gnep_source *source = decoded(damaged(model, pieces, GNEP_LENGTH(pieces)));
    for (gnep_statement *each = source ? gnep_parse(notes.memory, source, &notes) : NULL; each;
         each = each->next)
      check_spans(each->value, each->span);
    for (const gnep_note *note = notes.first; note; note = note->next)
      cr_assert(note->line >= 1 && note->column >= 1 && *note->message, "%s", note->rendered);
    refused += notes.errors > 0;
    gnep_pool_free(pool);
    pool = outer;
  }
  cr_assert_gt(refused, 2000);
}
