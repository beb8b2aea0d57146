/* A judgement as plain text. */
#ifndef CHECK_PRINT_H
#define CHECK_PRINT_H

#include "check/judge.h"

#include <stdio.h>

/* A line per claim, the paper's tables beside ours, each failure in full, and a summary. */
void print_judgement(memory_pool *pool, FILE *out, const judgement *verdicts);

/* One sentence, which starts with PASS or FAIL. */
const char *judgement_summary(memory_pool *pool, const judgement *verdicts);

#endif
