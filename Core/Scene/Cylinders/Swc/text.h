// The characters and numbers of a table, whatever program and locale saved it.
#ifndef CR_TEXT_H
#define CR_TEXT_H

#include "Common/report.h"

// Gives ASCII that ends with a zero and has '\n' between its lines. The caller frees it.
cr_status cr_text_decode(const unsigned char *bytes, size_t size, char **text, cr_report *report);

typedef struct {
  const char *start, *end;
} cr_word;

// False unless it is a decimal number. `mark` becomes its '.' or ',', or 0.
bool cr_word_to_number(cr_word word, double *number, char *mark);

#endif
