/* The paper's tables, laid out as printed, with our verdict in each cell. */
#ifndef CHECK_COMPARISON_H
#define CHECK_COMPARISON_H

#include "check/judge.h"

typedef struct {
    const char *printed;         /* NULL where the paper has no entry */
    const case_verdict *verdict; /* NULL if none of the judged claims is about it */
} comparison_cell;

typedef struct {
    const char *title, *note; /* the note may be NULL */
    const char *across;       /* what the columns' labels are values of */
    word_list row_labels, column_labels;
    comparison_cell *cells; /* row by row */
} comparison_table;

typedef struct {
    comparison_table *tables;
    size_t count;
} comparison_list;

/* One for each reference table that has the notes title, down and across, and a column printed. */
comparison_list comparisons_of(memory_pool *pool, const judgement *verdicts);

/* Our value in the notation of the printed one, or "-". */
const char *comparison_ours(memory_pool *pool, const comparison_cell *cell);

#endif
