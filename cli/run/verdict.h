/* What a finished run has to say: its errors, its resolution, its probes and its checks. */
#ifndef RUN_VERDICT_H
#define RUN_VERDICT_H

#include "run/record.h"

typedef struct {
    size_t count;
    double (*points)[2];
} probe_list;

/* Reads each "X" or "X,Y", and refuses points outside the domain, those of [check] too. */
exit_code probes_read(const problem_model *m, const word_list *texts, probe_list *probes,
                      steklov_error *error);

/* CSV with the columns field,t,x,y,real,imag. */
exit_code probes_table(const problem_model *m, const probe_list *probes, const char **table,
                       steklov_error *error);

/* Prints sizes, errors and work, and warns on standard error where the mesh is too coarse. */
void print_summary(const run_record *record, FILE *out);

/* Prints a line for each entry of [check]; fails if one does not hold. */
exit_code apply_checks(const problem_model *m, FILE *out, steklov_error *error);

#endif
