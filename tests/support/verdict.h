/* One-line expectations on a model's text, solved with the defaults or verified at a point. */
#ifndef GNEP_TESTS_VERDICT_H
#define GNEP_TESTS_VERDICT_H

#include "tests/support/game.h"

/* `text` is a model, or a path if it has no semicolon. */
gnep_result *verify_text(const char *text, const double *x);
/* The status at x, and a phrase of the message. */
void expect_verdict(const char *text, const double *x, gnep_status status, const char *phrase);
void expect_failure(const char *text, gnep_status status, const char *phrase);
/* An equilibrium, with that value to six digits; for 0, to within 1e-12. */
void expect_answer(const char *text, const char *name, double value);
/* The same, and proved. */
void expect_proof(const char *text, const char *name, double value);

#endif
