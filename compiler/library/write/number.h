/* Numbers as JSON and CSV spell them. */
#ifndef GNEP_NUMBER_H
#define GNEP_NUMBER_H

enum { NUMBER_SIZE = 32 };

/* Writes a finite value with as few of 15, 16 or 17 digits as read back to it, and returns `text`. */
char *gnep_spell_number(double value, char text[NUMBER_SIZE]);

#endif
