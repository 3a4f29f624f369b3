/* Files of stored messages. Each case is "=== title", a model, "---", and what must be reported about it. */
#ifndef GNEP_TESTS_STORED_H
#define GNEP_TESTS_STORED_H

/* Compares each case's text with report(model), which must not be empty. Returns the number of cases. */
int expect_stored_messages(const char *path, const char *(*report)(const char *model));

#endif
