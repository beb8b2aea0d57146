/* Another solver's values against a reference: the exact solution, or else Steklov's own. */
#ifndef STUDY_COMPARE_H
#define STUDY_COMPARE_H

#include "problem/study/points.h"

/* An error is told only if it is this many times that of the reference. */
#define FAR_ABOVE 10.0

/* Starts as {0}. Its owner destroys the problem. */
typedef struct {
    problem_statement statement;
    word_list fields; /* the unknowns to compare */
    size_t reals;
    steklov_problem *problem; /* solved; NULL if all the fields have an exact solution */
} reference_solution;

/* Reads the problem, and solves it if it must. `fields` are names between commas, or NULL for all.
 */
steklov_status reference_open(finding_list *found, const steklov_problem_options *text,
                              const char *fields, reference_solution *reference,
                              steklov_error *error);

typedef struct {
    steklov_difference difference; /* without a verdict */
    double size;                   /* of the reference there: its range, unless that is tiny */
} field_comparison;

/* results[fields * n + k] = field k of table n against the reference. */
steklov_status compare_tables(finding_list *found, reference_solution *reference, size_t count,
                              const point_table *tables, field_comparison *results,
                              steklov_error *error);

/* Warns that the reference is too coarse for the field, and says what to change. */
void warn_of_reference(finding_list *found, const reference_solution *reference,
                       const steklov_difference *difference);

/* steklov_compare, within its guard. */
steklov_status compare_output(finding_list *found, const steklov_compare_options *options,
                              reference_solution *reference, steklov_error *error);

#endif
