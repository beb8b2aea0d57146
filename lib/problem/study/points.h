/* Another solver's values at its own points, from its table. */
#ifndef STUDY_POINTS_H
#define STUDY_POINTS_H

#include "problem/file/statement.h"
#include "problem/gate/findings.h"

typedef struct {
    size_t count;
    double *x, *y;
    double **values;  /* per field, with `reals` doubles a point */
    double *rounding; /* per field: the root mean square of the error that its digits leave */
} point_table;

/* Reads the rows at the end time into the kept pool. Fails unless they are three points or more,
 * in the domain and with finite values. */
steklov_status points_read(finding_list *found, const problem_statement *statement,
                           const word_list *fields, size_t reals, const char *path,
                           point_table *points, steklov_error *error);

#endif
