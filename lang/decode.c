/* Tells a file's encoding from its bytes, and reads its characters into the normal form. docs/files.md has
 * the rules. */
#include "lang/decode.h"

#include "lang/characters.h"
#include "lang/normal_form.h"

#include <limits.h>
#include <string.h>
#include <utf8proc.h>

enum { NOT_A_CHARACTER = -1, END_OF_FILE_MARK = 0x1A, SAMPLE = 4096, MOST_ACCENTS_IN_A_ROW = 3 };

typedef struct {
  const unsigned char *at, *end;
  int unit; /* bytes: 1, 2 or 4 */
  bool big_endian, windows;
} input;

static bool starts_with(const char *bytes, size_t length, const char *signature, size_t size) {
  return length >= size && !memcmp(bytes, signature, size);
}

#define STARTS_WITH(signature) starts_with(bytes, length, signature, sizeof(signature) - 1)

const char *gnep_foreign_format(const char *bytes, size_t length) {
  if (STARTS_WITH("PK\3\4")) {
    if (memmem(bytes, length, "xl/work", 7) || memmem(bytes, length, "opendocument.spreadsheet", 24))
      return "a spreadsheet workbook";
    if (memmem(bytes, length, "word/document", 13) || memmem(bytes, length, "opendocument.text", 17))
      return "a word processor's document";
    return "a workbook, a document or a zip archive";
  }
  if (STARTS_WITH("\xD0\xCF\x11\xE0"))
    return "an Excel workbook or a Word document";
  if (STARTS_WITH("%PDF-"))
    return "a PDF file";
  if (STARTS_WITH("{\\rtf"))
    return "a rich text document";
  if (STARTS_WITH("<?xml") || STARTS_WITH("<!DOCTYPE") || STARTS_WITH("<!doctype") || STARTS_WITH("<html"))
    return "a web page or an XML document";
  return STARTS_WITH("\x1F\x8B") ? "a compressed file" : NULL;
}

static int next_utf8(input *in) {
  utf8proc_int32_t character;
  utf8proc_ssize_t length = utf8proc_iterate(in->at, in->end - in->at, &character);
  in->at += length > 0 ? length : 1;
  return length > 0 ? character : NOT_A_CHARACTER;
}

/* Windows-1252 is Latin-1 but for the bytes 0x80 to 0x9F, five of which mean nothing. */
static int next_windows(input *in) {
  static const short upper[32] = {0x20AC, -1,     0x201A, 0x192,  0x201E, 0x2026, 0x2020, 0x2021,
                                  0x2C6,  0x2030, 0x160,  0x2039, 0x152,  -1,     0x17D,  -1,
                                  -1,     0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
                                  0x2DC,  0x2122, 0x161,  0x203A, 0x153,  -1,     0x17E,  0x178};
  int byte = *in->at++;
  return byte >= 0x80 && byte < 0xA0 ? upper[byte - 0x80] : byte;
}

static int next_unit(input *in) {
  if (in->end - in->at < in->unit)
    return NOT_A_CHARACTER;
  unsigned value = 0;
  for (int i = 0; i < in->unit; i++)
    value = value << 8 | in->at[in->big_endian ? i : in->unit - 1 - i];
  in->at += in->unit;
  return value <= 0x10FFFF ? (int)value : NOT_A_CHARACTER;
}

static int next_character(input *in) {
  if (in->unit == 1)
    return in->windows || *in->at < 0x80 ? next_windows(in) : next_utf8(in);
  int high = next_unit(in);
  if (high < 0xD800 || high > 0xDFFF)
    return high;
  int low = in->unit == 2 && high < 0xDC00 ? next_unit(in) : NOT_A_CHARACTER;
  return low >= 0xDC00 && low <= 0xDFFF ? 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00)
                                        : NOT_A_CHARACTER;
}

/* Text in a single-byte encoding is seldom valid UTF-8 by chance; UTF-8 with a little damage mostly still is.
 */
static bool is_mostly_utf8(input in) {
  long balance = 0, broken = 0;
  while (in.at < in.end) {
    int character = *in.at < 0x80 ? *in.at++ : next_utf8(&in);
    broken += character == NOT_A_CHARACTER;
    balance += character >= 0x80;
  }
  return !broken || balance > broken;
}

/* UTF-16 without a mark shows in the zero halves of its ASCII characters. */
static void detect_unmarked(input *in) {
  long zeros[2] = {0, 0}, size = in->end - in->at < SAMPLE ? in->end - in->at : SAMPLE;
  for (long i = 0; i < size; i++)
    zeros[i % 2] += !in->at[i];
  in->big_endian = zeros[0] > zeros[1];
  long most = zeros[!in->big_endian], fewest = zeros[in->big_endian];
  if (most > size / 16 && most > 1 && most > 4 * fewest)
    in->unit = 2;
  else
    in->windows = !is_mostly_utf8(*in);
}

/* A byte-order mark stays in the input, and goes with the other invisible characters. */
static input detect(const char *bytes, size_t length) {
  input in = {.at = (const unsigned char *)bytes, .end = (const unsigned char *)bytes + length, .unit = 1};
  in.big_endian = STARTS_WITH("\0\0\xFE\xFF") || STARTS_WITH("\xFE\xFF");
  if (STARTS_WITH("\xFF\xFE\0\0") || STARTS_WITH("\0\0\xFE\xFF"))
    in.unit = 4;
  else if (STARTS_WITH("\xFF\xFE") || STARTS_WITH("\xFE\xFF"))
    in.unit = 2;
  else if (!STARTS_WITH("\xEF\xBB\xBF"))
    detect_unmarked(&in);
  return in;
}

static const char *describe_damage(const input *in, int character) {
  if (character == 0)
    return "this is not a text file: it holds a zero byte";
  if (in->unit > 1)
    return in->unit == 2 ? "the UTF-16 text is damaged here" : "the UTF-32 text is damaged here";
  return in->windows ? "this text is not UTF-8, UTF-16 or Windows-1252" : "the UTF-8 text is damaged here";
}

/* Marks that stand beside a Western letter: quotes, dashes, spaces and the signs of units. */
static bool is_usual_mark(int character) {
  static const int marks[] = {0xA0,   0xA1,   0xA3,   0xA7,   0xA9,   0xAB,   0xAE,   0xB0,
                              0xB2,   0xB3,   0xBB,   0xBF,   0x2013, 0x2014, 0x2018, 0x2019,
                              0x201C, 0x201D, 0x201E, 0x2022, 0x2026, 0x20AC, 0x2122};
  for (size_t i = 0; i < sizeof marks / sizeof *marks; i++)
    if (marks[i] == character)
      return true;
  return false;
}

/* Windows-1252 has these where Shift JIS has first bytes, and Western text hardly uses them. */
static bool is_rare(int character) {
  return character == 0x192 || character == 0x2C6 || character == 0x2DC || character == 0x201A ||
         character == 0x2020 || character == 0x2021 || character == 0x2030 || character == 0x2039;
}

static bool may_be_neighbours(int first, int second) {
  if (first < 0x80)
    return true;
  if (is_rare(first))
    return second <= ' ' || second == ',' || second == ';';
  if (second < 0x80)
    return true;
  if (gnep_is_letter(first) && gnep_is_letter(second))
    return utf8proc_isupper(first) || !utf8proc_isupper(second);
  if (gnep_is_letter(first) || gnep_is_letter(second))
    return is_usual_mark(gnep_is_letter(first) ? second : first);
  return first == second || (first > 0xFF || second > 0xFF || first == 0xA0 || second == 0xA0);
}

/* Western languages have few accented letters in a row, and few signs beside them. Cyrillic, Japanese or
 * Korean, misread as one of them, has little else. */
static void warn_if_not_western(const gnep_source *source, gnep_notes *notes) {
  const char *start = source->text;
  int run = 0, before = ' ';
  for (const char *at = start; *at;) {
    const char *here = at;
    int character = gnep_next_character(&at);
    start = before < 0x80 ? here : start;
    run = character < 0x80 ? 0 : run + (character != before);
    if (run > MOST_ACCENTS_IN_A_ROW || !may_be_neighbours(before, character)) {
      gnep_note_add(notes, false, (gnep_span){source, (int)(start - source->text), (int)(at - source->text)},
                    "this file is not UTF-8, and its letters may be misread",
                    "save it as UTF-8, or name its encoding with --encoding");
      return;
    }
    before = character;
  }
}

const gnep_source *gnep_source_decode(gnep_allocator memory, const char *name, const char *bytes,
                                      size_t length, gnep_notes *notes) {
  const char *format = gnep_foreign_format(bytes, length), *advice = "save it as plain text in UTF-8";
  if (format) {
    gnep_note_cell(notes, name, 0, 0, gnep_phrase(memory, "this is %s, not plain text", format), advice);
    return NULL;
  }
  if (length > INT_MAX / 3) { /* no byte decodes to more than three */
    gnep_note_cell(notes, name, 0, 0, "the file is too large to read", NULL);
    return NULL;
  }
  input in = detect(length ? bytes : "", length);
  gnep_normalizer normalizer = {.out.memory = memory};
  gnep_writer_reserve(&normalizer.out, length / (size_t)in.unit);
  int character = ' ';
  while (in.at < in.end && (character = next_character(&in)) > 0) {
    if (character != END_OF_FILE_MARK || in.at < in.end)
      gnep_normalizer_add(&normalizer, character);
    if (in.unit == 1)
      in.at += gnep_normalizer_add_ascii(&normalizer, in.at, (size_t)(in.end - in.at));
  }
  gnep_normalizer_finish(&normalizer);

  gnep_source *source = memory.take(memory.owner, sizeof *source);
  *source = (gnep_source){gnep_copy_bytes(memory, name, strlen(name)), normalizer.out.text,
                          (int)normalizer.out.length};
  if (character > 0 && in.windows)
    warn_if_not_western(source, notes);
  if (character > 0)
    return source;
  int line, column;
  gnep_span_locate((gnep_span){source, source->length, source->length}, &line, &column);
  if (in.windows && character)
    advice = "save it as plain text in UTF-8, or name its encoding with --encoding";
  gnep_note_cell(notes, name, line, column, describe_damage(&in, character), advice);
  return NULL;
}

const char *gnep_normalize(gnep_allocator memory, const char *text) {
  gnep_normalizer normalizer = {.out.memory = memory};
  while (*text)
    gnep_normalizer_add(&normalizer, gnep_next_character(&text));
  gnep_normalizer_finish(&normalizer);
  return normalizer.out.text;
}
