/* Encodings, line ends and the normal form. */
#include "tests/lang/fixture.h"

#include <stdlib.h>
#include <utf8proc.h>

TestSuite(decode, .init = open_pool, .fini = close_pool);

static void expect_text(bytes file, const char *text) {
  const gnep_source *source = decoded(file);
  cr_assert(source, "%s", rendered_notes());
  cr_expect_str_eq(source->text, text);
  cr_expect_eq((size_t)source->length, strlen(text));
}

Test(decode, unicode_with_or_without_a_mark) {
  static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
  const char *text = "let 𝑥 = θ; # 価格\n";
  for (int i = 0; i < GNEP_LENGTH(encodings); i++) {
    expect_text(encoded(gnep_format(pool, "\uFEFF%s", text), encodings[i]), text);
    if (i < 3)
      expect_text(encoded(text, encodings[i]), text);
  }
}

Test(decode, windows_1252) {
  const char *text = "€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ coût × „Maß“";
  expect_text(encoded(text, "WINDOWS-1252"), text);
}

Test(decode, another_code_page_gets_a_warning) {
  cr_assert(decoded(encoded("créée, São João, Größe, ação", "WINDOWS-1252")) && !notes.count);
  cr_assert(decoded(encoded("a,Москва", "WINDOWS-1251")) && notes.warnings == 1 && notes.first->column == 3);
}

Test(decode, line_ends) {
  expect_text(BYTES("a\r\nb\rc\r\r\nd\r\re\vf\xC2\x85g\u2028h\r"), "a\nb\nc\nd\n\ne\nf\ng\nh\n");
  expect_text(BYTES("a\r\n\x1A"), "a\n");
  expect_text((bytes){NULL, 0}, "");
}

Test(decode, a_soft_hyphen_goes_only_from_inside_a_word) {
  expect_text(BYTES("a\u00ADb = \u00AD5"), "ab = \u00AD5");
}

Test(decode, what_is_not_text_is_named_and_placed) {
  const struct {
    bytes file;
    const char *start;
  } cases[] = {{BYTES("%PDF-1.7"), "m.gnep: error: this is a PDF file, not plain text\n"},
               {BYTES("{\\rtf1"), "m.gnep: error: this is a rich text document"},
               {BYTES("PK\3\4..word/document.xml"), "m.gnep: error: this is a word processor's document"},
               {BYTES("let a\nlet\0 b = 1;"), "m.gnep:2:4: error: this is not a text file"},
               {BYTES("θλ\né\xE9"), "m.gnep:2:2: error: the UTF-8 text is damaged here"},
               {BYTES("\xEF\xBB\xBFx\xE9"), "m.gnep:1:2: error: the UTF-8 text is damaged here"},
               {BYTES("\xFF\xFEx\0y"), "m.gnep:1:2: error: the UTF-16 text is damaged here"},
               {BYTES("\xFF\xFEx\0\0\xD8y\0"), "m.gnep:1:2: error: the UTF-16 text is damaged here"},
               {BYTES("x\x81@"), "m.gnep:1:2: error: this text is not UTF-8, UTF-16 or Windows-1252"}};
  for (int i = 0; i < GNEP_LENGTH(cases); i++) {
    cr_assert_null(decoded(cases[i].file), "%s", cases[i].start);
    cr_expect(!strncmp(rendered_notes(), cases[i].start, strlen(cases[i].start)), "%s", rendered_notes());
  }
}

/* The reader normalises piece by piece; utf8proc, given the whole text at once, must agree. */
Test(decode, random_text_is_in_normal_form_c) {
  static const char *const pieces[] = {"a",      "e",      " ",      "=",      "é",      "\u0301", "\u0323",
                                       "\u0338", "\u212B", "\u1100", "\u1161", "\u11A8", "\uAC00", "か",
                                       "\u3099", "\u0958", "\u09C7", "\u09BE", "ᾂ",      "𝑥"};
  for (int trial = 0; trial < 2000; trial++) {
    gnep_text text = {.pool = pool};
    for (int i = below(12); i > 0; i--)
      gnep_text_add(&text, PICK(pieces));
    char *whole = (char *)utf8proc_NFC((const utf8proc_uint8_t *)gnep_text_string(&text));
    cr_assert_str_eq(gnep_normalize(notes.memory, gnep_text_string(&text)), whole);
    expect_text(bytes_of(gnep_text_string(&text)), whole);
    free(whole);
  }
}

Test(decode, a_long_run_of_accents_loses_nothing) {
  const char *text = gnep_format(pool, "x%s", repeated("\u0301\u0323", 50000));
  cr_assert_eq(strlen(gnep_normalize(notes.memory, text)), strlen(text));
}
