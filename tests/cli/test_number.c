/* The number printer against the C library's reader and printer. */
#include "compiler/library/write/number.h"

#include <criterion/criterion.h>
#include <float.h>
#include <math.h>
#include <stdio.h>

static void expect_round_trip(double value) {
  char text[NUMBER_SIZE], short_form[NUMBER_SIZE], *end;
  gnep_spell_number(value, text);
  snprintf(short_form, sizeof short_form, "%.15g", value);
  bool is_needlessly_long = strtod(short_form, NULL) == value && strcmp(text, short_form) != 0;
  if (strtod(text, &end) != value || *end || is_needlessly_long)
    cr_assert_fail("%.17g was spelled %s", value, text);
}

Test(cli_number, everyday_numbers_are_spelled_as_people_write_them) {
  const struct {
    double value;
    const char *text;
  } cases[] = {{0, "0"},
               {-0.0, "0"},
               {1, "1"},
               {-0.75, "-0.75"},
               {1200, "1200"},
               {0.1, "0.1"},
               {0.0001, "0.0001"},
               {3.1e-12, "3.1e-12"},
               {1e-5, "1e-05"},
               {1e22, "1e+22"},
               {0.1 + 0.2, "0.30000000000000004"}};
  char text[NUMBER_SIZE];
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
    cr_assert_str_eq(gnep_spell_number(cases[i].value, text), cases[i].text);
}

Test(cli_number, powers_and_their_neighbours_read_back) {
  for (int exponent = -70; exponent <= 70; exponent++)
    for (int base = 2; base <= 10; base += 8) {
      double power = pow(base, exponent), above = power, below = power;
      for (int step = 0; step < 40; step++) {
        expect_round_trip(above);
        expect_round_trip(-below);
        above = nextafter(above, INFINITY);
        below = nextafter(below, 0);
      }
    }
  expect_round_trip(DBL_MAX);
  expect_round_trip(-DBL_MIN);
  expect_round_trip(DBL_TRUE_MIN);
}

Test(cli_number, random_numbers_read_back) {
  unsigned short seed[3] = {1, 2, 3};
  for (int i = 0; i < 100000; i++) {
    double scale = pow(10, floor(36 * erand48(seed)) - 18);
    expect_round_trip((erand48(seed) - 0.5) * M_PI * scale);
    expect_round_trip(floor(1e6 * erand48(seed) + 1) / scale);
  }
}
