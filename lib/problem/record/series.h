/* The numbers of [record], step by step, and their file. */
#ifndef RECORD_SERIES_H
#define RECORD_SERIES_H

#include "problem/model/model.h"

/* Each row is the user's t, and then a number per line of [record]. Starts as {0}. */
typedef struct {
    size_t count;
    double *rows;
} time_series;

/* The doubles in a row. */
static inline size_t series_width(const problem_spec *spec)
{
    return 1 + spec->record.names.count;
}

/* Appends the row of the model's fields u at time t, if there is anything to record. It fails only
 * if a point is outside the domain. */
steklov_status series_append(memory_pool *pool, time_series *series, const problem_model *m,
                             double t, const double *u, steklov_error *error);

/* The rows up to our time t. */
time_series series_until(time_series series, const problem_spec *spec, double t);

/* Warns of a column that is not finite, and of a table that the model's state takes past its ends.
 */
void warn_of_series(remark_list *remarks, const problem_spec *spec, time_series series);
void warn_of_tables(remark_list *remarks, const problem_model *m);

/* Write and read FOLDER/NAME.series.csv, if there is anything to record. */
steklov_status series_save(time_series series, const problem_spec *spec, const char *folder,
                           const char *comments, steklov_error *error);
steklov_status series_load(time_series *series, const problem_spec *spec, const char *folder,
                           steklov_error *error);

#endif
