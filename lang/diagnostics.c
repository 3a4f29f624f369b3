/* Notes, and how they are shown:
 *
 *   market.gnep:12:20: error: 'cots' is not declared
 *      12 |   maximize price - cots[i] * q[i];
 *         |                    ^~~~ did you mean 'cost'?
 *
 * Tabs are shown as spaces and characters are measured by their width, so the caret lines up on any terminal.
 */
#include "lang/diagnostics.h"

#include "lang/characters.h"
#include "lang/writer.h"

#include <string.h>

/* A line of more than WINDOW characters is cut to that many, at most LEAD of them before the span. */
enum { WINDOW = 120, LEAD = 50, TAB_STOP = 4 };

/* A note with the offset of its span, so that a repeat is seen without counting lines. */
typedef struct {
  gnep_note note;
  int offset;
} placed_note;

void gnep_span_locate(gnep_span span, int *line, int *column) {
  *line = *column = span.source ? 1 : 0;
  for (int i = 0; span.source && i < span.begin && i < span.source->length; i++) {
    if (span.source->text[i] == '\n') {
      ++*line;
      *column = 1;
    } else if (!gnep_is_trailing_byte(span.source->text[i])) {
      ++*column;
    }
  }
}

/* Up to `count` characters away, within the line. */
static const char *step_back(const char *text, const char *at, int count) {
  while (count > 0 && at > text && at[-1] != '\n')
    count -= !gnep_is_trailing_byte(*--at);
  return at;
}

static const char *step_forward(const char *at, int count) {
  for (; count > 0 && *at && *at != '\n'; count--)
    gnep_next_character(&at);
  return at;
}

/* Shows the text from `at` to `end`, starting in `column`, and returns the column after it. */
static int show(gnep_writer *out, const char *at, const char *end, int column) {
  while (at < end) {
    const char *start = at;
    int character = gnep_next_character(&at), width = 1;
    if (character == '\t')
      width = TAB_STOP - column % TAB_STOP;
    if (gnep_is_control(character)) {
      gnep_write_repeated(out, ' ', width);
    } else {
      gnep_write_bytes(out, start, (size_t)(at - start));
      width = gnep_character_width(character);
    }
    column += width;
  }
  return column;
}

static const char *clamp(const char *at, const char *low, const char *high) {
  if (at < low)
    return low;
  return at > high ? high : at;
}

static void show_source(gnep_writer *out, const gnep_note *note, gnep_span span) {
  const char *text = span.source->text, *begin = clamp(text + span.begin, text, text + span.source->length);
  const char *left = step_back(text, begin, WINDOW), *right = step_forward(left, WINDOW);
  if ((left > text && left[-1] != '\n') || (*right && *right != '\n')) {
    left = step_back(text, begin, LEAD);
    right = step_forward(left, WINDOW);
  }
  const char *end = clamp(text + span.end, begin, right);
  const char *number = gnep_phrase(out->memory, "%5d", note->line);
  const char *cut = left > text && left[-1] != '\n' ? "..." : "";
  gnep_write(out, gnep_phrase(out->memory, "%s | %s", number, cut));
  int first = show(out, left, begin, (int)strlen(cut)), last = show(out, begin, end, first);
  show(out, end, right, last);
  gnep_write(out, *right && *right != '\n' ? "...\n" : "\n");
  gnep_write(out, gnep_phrase(out->memory, "%*s | %*s^", (int)strlen(number), "", first, ""));
  gnep_write_repeated(out, '~', last - first - 1);
  gnep_write(out, gnep_phrase(out->memory, "%s%s\n", *note->hint ? " " : "", note->hint));
}

static const char *render(gnep_allocator memory, const gnep_note *note, gnep_span span) {
  gnep_writer out = {.memory = memory};
  gnep_write(&out, note->file);
  if (note->line)
    gnep_write(&out, gnep_phrase(memory, ":%d", note->line));
  if (note->line && note->column)
    gnep_write(&out, gnep_phrase(memory, ":%d", note->column));
  gnep_write(&out, gnep_phrase(memory, "%s%s: %s\n", out.length ? ": " : "",
                               note->is_error ? "error" : "warning", note->message));
  if (span.source)
    show_source(&out, note, span);
  else if (*note->hint)
    gnep_write(&out, gnep_phrase(memory, "  %s\n", note->hint));
  return out.text;
}

static bool is_wanted(const gnep_notes *notes, const gnep_note *note, gnep_span span) {
  int kept = 0;
  for (const gnep_note *each = notes->first; each; each = each->next) {
    if (each->is_error != note->is_error)
      continue;
    bool same_place = span.source ? ((const placed_note *)each)->offset == span.begin
                                  : each->line == note->line && each->column == note->column;
    if (same_place && !strcmp(each->file, note->file) && !strcmp(each->message, note->message))
      return false;
    kept++;
  }
  return kept < GNEP_MOST_NOTES;
}

static const char *own(gnep_allocator memory, const char *text) {
  return text ? gnep_copy_bytes(memory, text, strlen(text)) : "";
}

static void add(gnep_notes *notes, gnep_note note, gnep_span span) {
  ++*(note.is_error ? &notes->errors : &notes->warnings);
  if (!is_wanted(notes, &note, span))
    return;
  if (span.source) {
    gnep_span_locate(span, &note.line, &note.column);
    gnep_span_locate((gnep_span){span.source, span.end, span.end}, &note.end_line, &note.end_column);
  }
  note.file = own(notes->memory, note.file);
  note.message = own(notes->memory, note.message);
  note.hint = own(notes->memory, note.hint);
  note.rendered = render(notes->memory, &note, span);
  placed_note *added = notes->memory.take(notes->memory.owner, sizeof *added);
  *added = (placed_note){note, span.source ? span.begin : -1};
  *(notes->last ? &notes->last->next : &notes->first) = &added->note;
  notes->last = &added->note;
  notes->count++;
}

void gnep_note_add(gnep_notes *notes, bool is_error, gnep_span span, const char *message, const char *hint) {
  const char *file = span.source ? span.source->name : "";
  add(notes, (gnep_note){.is_error = is_error, .file = file, .message = message, .hint = hint}, span);
}

void gnep_note_cell(gnep_notes *notes, const char *file, int row, int column, const char *message,
                    const char *hint) {
  gnep_note note = {.is_error = true, .file = file ? file : "", .message = message, .hint = hint};
  note.line = note.end_line = row;
  note.column = column;
  note.end_column = column ? column + 1 : 0;
  add(notes, note, (gnep_span){0});
}
