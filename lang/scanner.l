/* The tokens of a model, with the spellings that PDFs and word processors give them. The scanner reads the masked
 * copy described in tokens.h, whole and in place, so it never refills a buffer; every byte matches some rule. */

%option reentrant prefix="gnep_yy" extra-type="gnep_allocator *"
%option 8bit never-interactive nodefault warn nounistd
%option noyywrap noinput nounput noyyalloc noyyrealloc noyyfree

%top{
#include "lang/parser.h"
#include "lang/tokens.h"
}

%{
/* Flex's own errors are a failed allocation, which never returns here, and misuse of its buffers. */
#define YY_FATAL_ERROR(message) __builtin_trap()
#define YY_INPUT(buffer, result, size) ((result) = 0)
%}

LETTER        \xF8
NAME_PART     \xF9
DOUBLE_QUOTE  \xFA\xFC+
SINGLE_QUOTE  \xFB\xFC+

MINUS         "-"|"−"|"‐"|"‑"|"‒"|"–"|"—"|"﹣"|"－"
EXPONENT      [eE]("+"|{MINUS})?[0-9]+
COMMENT_TEXT  ([^*]|"*"+[^*/])*

%%

[ \t\n\f]+                      ;
("#"|"//").*                    ;
"/*"{COMMENT_TEXT}"*"+"/"       {
                                  const char *second_line = strchr(yytext, '\n');
                                  if (second_line && strstr(second_line, "/*"))
                                    return TOKEN_RUNAWAY_COMMENT;
                                }
"/*"{COMMENT_TEXT}"*"*          return TOKEN_OPEN_COMMENT;

import                          return TOKEN_IMPORT;
set                             return TOKEN_SET;
param                           return TOKEN_PARAM;
let                             return TOKEN_LET;
player                          return TOKEN_PLAYER;
var                             return TOKEN_VAR;
minimi[sz]e                     return TOKEN_MINIMIZE;
maximi[sz]e                     return TOKEN_MAXIMIZE;
subject                         return TOKEN_SUBJECT;
shared                          return TOKEN_SHARED;
report                          return TOKEN_REPORT;
for                             return TOKEN_FOR;
in|"∈"                          return TOKEN_IN;
if                              return TOKEN_IF;
then                            return TOKEN_THEN;
else                            return TOKEN_ELSE;
and                             return TOKEN_AND;
or                              return TOKEN_OR;
not                             return TOKEN_NOT;
to                              return TOKEN_TO;
start                           return TOKEN_START;
leader                          return TOKEN_LEADER;
equation                        return TOKEN_EQUATION;
perp                            return TOKEN_PERP;
"⊥"|"⟂"                         return TOKEN_PERP_SIGN;
default                         return TOKEN_DEFAULT;
"∞"                             return TOKEN_INFINITY;
([A-Za-z_]|{LETTER})([A-Za-z_0-9]|{LETTER}|{NAME_PART})*  return TOKEN_NAME;

[0-9]+/".."                     |
[0-9]+("."[0-9]*)?{EXPONENT}?   |
"."[0-9]+{EXPONENT}?            return TOKEN_NUMBER;

\"[^"\n]*\"                                     |
\"[^"\n\xFA]*{DOUBLE_QUOTE}                     |
{DOUBLE_QUOTE}[^"\n\xFA]*(\"|{DOUBLE_QUOTE})    |
'[^'\n]*'                                       |
{SINGLE_QUOTE}[^'\n\xFB]*('|{SINGLE_QUOTE})     return TOKEN_STRING;
\"|'|{DOUBLE_QUOTE}|{SINGLE_QUOTE}              return TOKEN_OPEN_STRING;

"<="|"≤"|"⩽"|"≦"                return TOKEN_AT_MOST;
">="|"≥"|"⩾"|"≧"                return TOKEN_AT_LEAST;
"!="|"≠"                        return TOKEN_UNEQUAL;
"=="                            return TOKEN_EQUAL;
".."|"..."|"…"|"‥"              return TOKEN_DOTS;
{MINUS}                         return '-';
"×"|"·"|"⋅"|"∙"|"∗"|"＊"        return '*';
"÷"|"∕"|"⁄"|"／"                return '/';
"**"|"ˆ"|"＾"                   return '^';
"＋"                            return '+';
"＝"                            return '=';
"（"                            return '(';
"）"                            return ')';
"［"                            return '[';
"］"                            return ']';
"｛"                            return '{';
"｝"                            return '}';
"，"                            return ',';
"："                            return ':';
"；"                            return ';';
[+*/^=<>()\[\]{},:;.]           return yytext[0];

":="|"=<"|"=>"|"<>"|"~="|"==="|"&&"|"||"|[sS]"."[tT]"."  |
[\xC2-\xF4][\x80-\xBF]*|{NAME_PART}+|.  return TOKEN_STRAY;

%%

void *yyalloc(yy_size_t bytes, yyscan_t scanner) {
  gnep_allocator *memory = yyget_extra(scanner);
  return memory->take(memory->owner, bytes);
}

/* Flex enlarges only a buffer that it refills, or a stack of several buffers. */
void *yyrealloc(void *block, yy_size_t bytes, yyscan_t scanner) {
  YY_FATAL_ERROR("unreachable");
}

void yyfree(void *block, yyscan_t scanner) {}

/* Returns the number of tokens. Unless `tokens` is NULL, it stores them and gives its warnings. */
static int scan(gnep_allocator memory, const gnep_source *source, char *masked, gnep_token *tokens,
                gnep_notes *notes) {
  yyscan_t scanner;
  yylex_init_extra(&memory, &scanner);
  yy_scan_buffer(masked, (yy_size_t)source->length + 2, scanner);
  int count = 0;
  for (int kind; (kind = yylex(scanner)); count += kind != TOKEN_RUNAWAY_COMMENT) {
    int begin = (int)(yyget_text(scanner) - masked);
    if (tokens && kind == TOKEN_RUNAWAY_COMMENT)
      gnep_note_add(notes, false, (gnep_span){source, begin, begin + 2}, "this comment runs on into another",
                    "is its '*/' missing?");
    else if (tokens)
      tokens[count] = (gnep_token){kind, begin, begin + yyget_leng(scanner)};
  }
  return count;
}

const gnep_token *gnep_scan(gnep_allocator memory, const gnep_source *source, gnep_notes *notes) {
  char *masked = gnep_mask_classes(memory, source);
  int count = scan(memory, source, masked, NULL, notes);
  gnep_token *tokens = memory.take(memory.owner, ((size_t)count + 1) * sizeof *tokens);
  scan(memory, source, masked, tokens, notes);
  int end = count ? tokens[count - 1].end : 0;
  tokens[count] = (gnep_token){TOKEN_END, end, end};
  return tokens;
}
