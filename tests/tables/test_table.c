/* Tables in the forms that spreadsheets, R and pandas give them. */
#include "tests/lang/fixture.h"

#include "compiler/2_tables/table.h"

TestSuite(table, .init = open_pool, .fini = close_pool);

typedef struct {
  bytes file;
  const char *const *wanted;
  int wanted_count;
  gnep_text cells;
} request;

static const char *const key_and_value[] = {"firm", "cost"};

/* The wanted columns, the first as keys and the rest as values; or every column, as headed values. */
static void read_cells(void *context) {
  request *asked = context;
  gnep_table *table = gnep_table_read(pool, "t.csv", asked->file.at, asked->file.length, asked->wanted,
                                      asked->wanted_count, &notes);
  int count = asked->wanted_count ? asked->wanted_count : gnep_table_columns(table);
  int *columns = GNEP_NEW(pool, int, count + 1);
  for (int i = 0; i < count; i++)
    columns[i] = asked->wanted_count ? gnep_table_column(table, asked->wanted[i], (gnep_span){0}) : i;
  for (int row = 0; row < gnep_table_rows(table); row++) {
    for (int i = 0; i < count; i++) {
      double number;
      const char *word =
          (asked->wanted_count && !i ? gnep_table_key : gnep_table_value)(table, row, columns[i], &number);
      if (!asked->wanted_count)
        gnep_text_print(&asked->cells, "%s=", gnep_table_heading(table, i));
      if (word)
        gnep_text_print(&asked->cells, "<%s>", word);
      else
        gnep_text_number(&asked->cells, number);
      gnep_text_add(&asked->cells, i + 1 < count ? " " : "|");
    }
  }
}

/* The cells, or the first line of the fault. */
static const char *outcome(bytes file, const char *const *wanted, int wanted_count) {
  request asked = {file, wanted, wanted_count, {.pool = pool}};
  forget_notes();
  gnep_thrown thrown = gnep_try(read_cells, &asked);
  cr_assert(thrown != GNEP_THROWN_MEMORY && notes.errors == (thrown == GNEP_THROWN_FAULT));
  const char *fault = rendered_notes();
  return thrown ? gnep_format(pool, "%.*s", (int)strcspn(fault, "\n"), fault)
                : gnep_text_string(&asked.cells);
}

static void expect(const char *file, int wanted_count, const char *expected) {
  const char *found = outcome(bytes_of(file), key_and_value, wanted_count);
  cr_expect(!strcmp(found, expected), "%s\ngave %s\nnot  %s", file, found, expected);
}

Test(table, layouts_give_the_same_cells) {
  static const char *const files[] = {"firm,cost\n1,2.5\n2,30\n",
                                      "firm,cost\r\n1,2.5\r\n2,30",
                                      "firm,cost\r1,2.5\r2,30\r",
                                      "\uFEFFfirm;cost\n1;2,5\n2;30\n",
                                      "firm\tcost\n1\t2.5\n2\t30\n",
                                      "firm\tcost\n1\t2,5\n2\t30\n",
                                      "sep=;\nfirm;cost\n1;2.5\n2;30\n",
                                      "\"sep=|\"\nfirm|cost\n1|2,5\n2|30\n",
                                      "\"firm\",\"cost\"\n\"1\",\"2,5\"\n\"2\",\"30\"\n",
                                      " Firm ,\t\" COST\" \n 1 , 2.5\n2\u00A0, \"30\" \n",
                                      "Cost by firm, in \"euros\"; 2024\n\nfirm,cost\n1,2.5\n2,30\n",
                                      "\"Best\" firms;;\ncost;;\n;;\nfirm;cost;\n1;2,5;\n2;30;\n",
                                      "\"An open quote\n# a comment\nfirm,cost\n1,2.5\n# another\n2,30\n",
                                      "\n\nfirm,cost,,\n\n1,2.5,,\n,,,\n \n2,30\n,,,\n",
                                      "firm,cost\n1,2.5,\n2,30,\n",
                                      ",,\n,firm,cost\n,1,2.5\n,2,30\n",
                                      "cost,note,firm\n2.5,\"a, \"\"b\"\";\nc\",1\n30,5\" pipe,2\n",
                                      "firm,cost,note,note\n1,2.5,NA,\n2,30,,\n",
                                      "firm,cost,,\n1,2.5,,checked\n2,30,,\n",
                                      ",firm,cost\n0,1.0,2.5\n1,2.0,30.0\n",
                                      "\"\",\"firm\",\"cost\"\n\"1\",1,2.5\n\"2\",2,30\n",
                                      "\"firm\",\"cost\"\n\"7\",1,2.5\n\"8\",2,30\n",
                                      "\"firm\"\t\"cost\"\n\"a\"\t1\t2.5\n\"b\"\t2\t30\n",
                                      "firm;cost\n1,0;2,50E+00\n2,0;3000 %\n",
                                      "firm,Cost,cost\n1,0,2.5\n2,0,30\n"};
  for (int i = 0; i < GNEP_LENGTH(files); i++)
    expect(files[i], 2, "1 2.5|2 30|");
}

Test(table, the_header_is_found_with_no_heading_known) {
  static const char *const files[] = {"a,b\n1.5,2\n", "a;b\n1,5;2\n", "Cases, spring\n\na,b\n1.5,2\n",
                                      "Cases;;\na;b;\n1,5;2;\n", ",Unnamed: 0,a,b\n0,0,1.5,2\n"};
  for (int i = 0; i < GNEP_LENGTH(files); i++)
    expect(files[i], 0, "a=1.5 b=2|");
  expect("a\n1,5\n2,5\n", 0, "a=1.5|a=2.5|");
  expect("a,b\nx,y\nz,w\n", 0, "a=<x> b=<y>|a=<z> b=<w>|");
  expect("a\nx\ny\n", 0, "a=<x>|a=<y>|");
}

Test(table, one_wanted_column) {
  expect("firm\nFirm\n\"a, b\"\n", 1, "<Firm>|<a, b>|");
  expect("Firm\nfirm,cost\na,1\n", 1, "<a>|");
  expect("Firm, and its cost\nfirm;cost\na;1\n", 1, "<a>|");
  expect("firm\na,\nb,\n", 1, "<a>|<b>|");
  expect("firm\n", 1, "");
}

Test(table, row_names_can_be_asked_for) {
  static const char *const wanted[] = {"", "cost"};
  cr_assert_str_eq(outcome(BYTES(",cost\na,1\n"), wanted, 2), "<a> 1|");
  cr_assert_str_eq(outcome(BYTES("\"x\"\t\"cost\"\n\"a\"\t0\t1\n"), wanted, 2), "<a> 1|");
}

Test(table, keys) {
  expect("firm,cost\nBP,1\nShell,2\nTotal,4\n", 1, "<BP>|<Shell>|<Total>|");
  expect("firm\n1\n-2\n3.00\n1e+05\n-0\n", 1, "1|-2|3|100000|0|");
  expect("firm,x\n007,\n=\"08\",\n1.5,\n2E3,\n5%,\ninf,\n12345678901234567,\n", 1,
         "<007>|<08>|<1.5>|<2E3>|<5%>|<inf>|<12345678901234567>|");
  expect("firm\nEU\nNA\nZu\u0308rich\n\"a \"\"b\"\"\r\nc\"\n", 1, "<EU>|<NA>|<Zürich>|<a \"b\"\nc>|");
}

Test(table, values) {
  static const char *const cases[][2] = {
      {"1e-3", "0.001"},        {"-.5", "-0.5"},          {"+2.", "2"},
      {"−1,5E−2", "-0.015"},    {"7.1%", "0.071"},        {"0,123", "0.123"},
      {"1234,567", "1234.567"}, {"1,234.5", "1234.5"},    {"1.234,5", "1234.5"},
      {"1,234,567", "1234567"}, {"1.234.567", "1234567"}, {"1\u202F234,5", "1234.5"},
      {"1'234.5", "1234.5"},    {"12,34,567", "1234567"}, {"-$1,200.50", "-1200.5"},
      {"3,5 €", "3.5"},         {"-Inf", "-inf"},         {"007", "7"},
      {"($3.25)", "-3.25"},     {"north", "<north>"}};
  for (int i = 0; i < GNEP_LENGTH(cases); i++)
    expect(gnep_format(pool, "firm;cost\n1;%s\n", cases[i][0]), 2, gnep_format(pool, "1 %s|", cases[i][1]));
  expect("firm,cost\n1,a\n2,b\n3,7\n", 2, "1 <a>|2 <b>|3 7|");
}

Test(table, the_table_settles_a_doubtful_mark) {
  expect("firm,cost\n1,1.234\n", 2, "1 1.234|");
  expect("firm\tcost\n1\t1.234\n", 2, "1 1.234|");
  expect("firm,cost\n1,\"1,234\"\n2,0.5\n", 2, "1 1234|2 0.5|");
  expect("firm,cost\n1,\"1,234\"\n2,\"1,234,567\"\n", 2, "1 1234|2 1234567|");
  expect("firm;cost\n1;1,234\n2;0,5\n", 2, "1 1.234|2 0.5|");
  expect("firm;cost\n1;1.234\n2;0,5\n", 2, "1 1234|2 0.5|");
  expect("firm;cost;share\n1;1,234;0,5\n", 2, "1 1.234|");
  expect("firm,cost,share\n\"1,000\",2,0.5\n", 2, "1000 2|");
}

Test(table, faults_name_the_cause_and_the_cell) {
  static const char *const cases[][2] = {
      {"firm,cost\n1,\"1,234\"\n", "2:2: error: '1,234' could mean 1.234 or 1234 (row 2, column 'cost')"},
      {"firm;cost\n1;1,234\n", "2:2: error: '1,234' could mean 1.234 or 1234 (row 2, column 'cost')"},
      {"firm;cost\n1;1.234\n", "2:2: error: '1.234' could mean 1.234 or 1234 (row 2, column 'cost')"},
      {"firm;cost;part\n1;1,234;2.1\n",
       "2:2: error: '1,234' could mean 1.234 or 1234 (row 2, column 'cost')"},
      {"firm;cost\n1.000;1\n", "2:1: error: '1.000' could mean 1 or 1000 (row 2, column 'firm')"},
      {"firm;cost\n1;2.5\n2;3,5\n",
       "3:2: error: '3,5' needs a decimal comma, but row 2 needs a decimal point (row 3, column 'cost')"},
      {"firm,cost\n1,$2\n2,€3\n",
       "3:2: error: '€3' is in another currency than the rows above (row 3, column 'cost')"},
      {"T\n\n,firm,cost\n0,\"a\nb\",1\n1,c,NA\n",
       "5:3: error: 'NA' marks a missing value (row 5, column 'cost')"},
      {"firm,cost\n1,a\n2,NA\n", "3:2: error: 'NA' marks a missing value (row 3, column 'cost')"},
      {"firm,cost\n1,#DIV/0!\n", "2:2: error: '#DIV/0!' marks a missing value (row 2, column 'cost')"},
      {"firm,cost\n1,1\nNA,2\n", "3:1: error: 'NA' marks a missing key (row 3, column 'firm')"},
      {"firm,cost\n\"a\",1\nNA,2\n", "3:1: error: 'NA' marks a missing key (row 3, column 'firm')"},
      {"firm,cost\na,1.5\nb,2\nTotal,3.5\n",
       "4:1: error: 'Total' labels a row that adds up the others (row 4, column 'firm')"},
      {"firm,cost\n1,\n", "2:2: error: a value is empty (row 2, column 'cost')"},
      {"firm,cost\n,1\n", "2:1: error: a key is empty (row 2, column 'firm')"},
      {"firm,cost\n1,2\n2,3O\n", "3:2: error: '3O' is not a number (row 3, column 'cost')"},
      {"firm;cost\n1;2\n2;1,23,4\n", "3:2: error: '1,23,4' is not a number (row 3, column 'cost')"},
      {"firm,cost\n1,1e999\n", "2:2: error: '1e999' is too large a number (row 2, column 'cost')"},
      {"firm,cost,note\n1,2\n", "2:3: error: row 2 has 2 cells, but the header in row 1 has 3"},
      {"firm,cost,\n1,2,5\n", "2:3: error: row 2 has 3 cells, but the header in row 1 has 2"},
      {"firm,cost\n1,2,5\n2,3,5\n", "2:3: error: row 2 has 3 cells, but the header in row 1 has 2"},
      {"\"firm\",\"cost\"\n\"a\",2,5\n", "2:3: error: row 2 has 3 cells, but the header in row 1 has 2"},
      {"firm,cost\n1,2\nfirm,cost\n", "3:1: error: row 3 repeats the header"},
      {"firm,cost\n\"a,2\n\"b\",3\n", "2:1: error: a cell of row 2 opens a quote and does not close it"},
      {"firm,cost\n\"a\"b,2\n", "2:1: error: a cell of row 2 goes on after its closing quote"},
      {"firm,cost,cost\n1,2,3\n", "1:3: error: columns 2 and 3 are both headed 'cost'"},
      {"\n,,\n", "1:1: error: the table is empty"},
      {"PK\3\4..xl/workbook.xml", " error: this is a spreadsheet workbook, not a CSV table"},
      {"\xD0\xCF\x11\xE0", " error: this is an Excel workbook or a Word document, not a CSV table"}};
  for (int i = 0; i < GNEP_LENGTH(cases); i++)
    expect(cases[i][0], 2, gnep_format(pool, "t.csv:%s", cases[i][1]));
}

Test(table, a_missing_column_gets_a_suggestion) {
  expect("firm,costs\n1,2\n", 2, "error: t.csv has no column 'cost'");
  cr_assert_str_eq(notes.first->hint, "did you mean 'costs'?");
  expect("Prices\nname;price\n1;2\n", 2, "error: t.csv has no column 'firm'");
  cr_assert_str_eq(notes.first->hint, "its header, in row 2, has 'name', 'price'");
}

static void write_row(gnep_text *file, const char *const *cells, int count, char separator, const char *end) {
  for (int i = 0; i < count; i++) {
    const char *quote = strchr(cells[i], separator) || strpbrk(cells[i], "\"\n") || !below(4) ? "\"" : "";
    gnep_text_print(file, "%.*s%s", i > 0, &separator, quote);
    for (const char *at = cells[i]; *at; at++)
      gnep_text_append(file, *at == '"' ? "\"\"" : at, *at == '"' ? 2 : 1);
    gnep_text_add(file, quote);
  }
  gnep_text_add(file, end);
}

/* A random table in a random dialect, and the cells that it holds. */
static const char *random_table(gnep_text *expected) {
  static const char *const names[] = {"a", "Zürich", "a, b", "c; d", "e\tf", "5\" pipe", "two\nlines", "007"};
  static const char *const ends[] = {"\n", "\r\n", "\r", "\n\n"}, *const titles[] = {"", "",
                                                                                     "Cost, by firm; 2024\n"};
  char separator = ",;\t"[below(3)], mark = ".,"[below(2)];
  const char *end = PICK(ends);
  const char *other_mark = mark == '.' ? "," : ".";
  const char *grouping = below(2) ? " " : other_mark;
  int first = below(2), count = 3 + below(2) - first;
  gnep_text file = {.pool = pool};
  gnep_text_add(&file, PICK(titles));
  write_row(&file, (const char *[]){"", "Firm", "cost ", ""} + first, count, separator, end);
  for (int row = below(6); row >= 0; row--) {
    const char *name = PICK(names), *sign = below(2) ? "-" : "";
    int thousands = below(3) * below(500), units = below(1000), cents = 1 + below(99);
    const char *whole = thousands ? gnep_format(pool, "%d%s%03d", thousands, grouping, units)
                                  : gnep_format(pool, "%d", units);
    const char *cells[] = {"9", name, gnep_format(pool, "%s%s%c%02d", sign, whole, mark, cents), ""};
    write_row(&file, cells + first, count, separator, end);
    gnep_text_print(expected, "<%s> %s", name, sign);
    gnep_text_number(expected, ((thousands * 1000 + units) * 100 + cents) / 100.0);
    gnep_text_add(expected, "|");
  }
  return gnep_text_string(&file);
}

Test(table, random_tables_read_back) {
  static const char *const encodings[] = {"UTF-8", "UTF-16", "UTF-16BE", "WINDOWS-1252"};
  for (int trial = 0; trial < 2000; trial++) {
    gnep_text expected = {.pool = pool};
    const char *file = random_table(&expected),
               *found = outcome(encoded(file, PICK(encodings)), key_and_value, 2);
    cr_assert_str_eq(found, gnep_text_string(&expected), "%s\ngave %s", file, found);
  }
}

Test(table, random_damage_is_read_or_refused_with_a_place) {
  static const char *const pieces[] = {"",  "\"", ",", ";", "\t",   "\n",   "NA",
                                       ".", "e",  "%", "=", "\xFF", "sep=", "€"};
  int refused = 0;
  for (int trial = 0; trial < 3000; trial++) {
    gnep_text unused = {.pool = pool};
    outcome(damaged(random_table(&unused), pieces, GNEP_LENGTH(pieces)), key_and_value, below(3));
    refused += notes.errors;
    cr_assert(!notes.errors || (notes.first->line && notes.first->column) ||
              strstr(notes.first->message, "no column"));
  }
  cr_assert(refused > 500 && refused < 2500);
}

Test(table, many_rows) {
  const char *file = gnep_format(pool, "firm;cost\n%s7;0,5\n", repeated("1;1,234\n", 100000));
  gnep_table *table = gnep_table_read(pool, "t.csv", file, strlen(file), key_and_value, 2, &notes);
  int right = 0;
  for (int row = 0; row < gnep_table_rows(table); row++) {
    double number = 0;
    right += !gnep_table_value(table, row, 1, &number) && number == 1.234;
  }
  cr_assert(right == 100000 && gnep_table_row_number(table, 100000) == 100002);
}
