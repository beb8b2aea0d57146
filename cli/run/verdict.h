/* What a finished run has to say: its sizes and errors, its probes and its checks. */
#ifndef RUN_VERDICT_H
#define RUN_VERDICT_H

#include "base/problem_file.h"

#include <stdio.h>

typedef struct {
    size_t count;
    double *x, *y;
    double *estimates; /* per unknown and probe; NULL if the error is not estimated */
} probe_list;

/* Reads each "X" or "X,Y", and tells the problem of them. */
steklov_status probes_read(memory_pool *pool, steklov_problem *problem, const word_list *texts,
                           probe_list *probes, steklov_error *error);

/* Refuses points outside the domain, those of [check] too. */
steklov_status probes_try(steklov_problem *problem, const probe_list *probes, steklov_error *error);

/* CSV with the columns field,t,x,y,real,imag. */
steklov_status probes_table(memory_pool *pool, steklov_problem *problem, const probe_list *probes,
                            const char **table, steklov_error *error);

/* CSV with the columns field,t,x,y,estimate. */
const char *estimate_table(memory_pool *pool, const steklov_problem_info *info,
                           const probe_list *probes);

void print_mesh(const steklov_problem_info *info, FILE *out);

/* Prints the work, each unknown's size and error, and its values at the probes. */
steklov_status print_summary(steklov_problem *problem, const probe_list *probes, FILE *out,
                             steklov_error *error);

/* Prints a line for each entry of [check], and clears *holds if one does not hold. */
steklov_status apply_checks(steklov_problem *problem, FILE *out, bool *holds, steklov_error *error);

/* Prints a line to standard error for each trial after the first *printed. */
void print_new_trials(const steklov_problem_info *info, size_t *printed);

/* Says that an accuracy is met, or clears *holds. */
void apply_accuracy(const steklov_problem_info *info, FILE *out, bool *holds, steklov_error *error);

#endif
