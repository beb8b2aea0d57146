/* The findings of verify.h, on the screen and as a plot. */
#ifndef BASE_FINDINGS_H
#define BASE_FINDINGS_H

#include "support/words.h"

#include <stdio.h>
#include <steklov/verify.h>

/* The remarks to standard error, and the text to `out`. */
void findings_print(const steklov_findings *findings, FILE *out);

/* How many series have that verdict. */
size_t findings_count(const steklov_findings *findings, steklov_verdict verdict);

/* The errors of each series against its resolutions. `by_p` makes that axis linear. */
steklov_status findings_draw(memory_pool *pool, const char *program,
                             const steklov_findings *findings, bool by_p, const char *path,
                             steklov_error *error);

#endif
