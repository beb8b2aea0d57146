/* How far off a solution may be: from its difference to *companions*, which solve the same problem
 * on other nodes and with other steps. docs/estimate.md gives the reasons. */
#ifndef ESTIMATE_ESTIMATE_H
#define ESTIMATE_ESTIMATE_H

#include "problem/estimate/companion.h"
#include "problem/estimate/difference.h"
#include "problem/model/history.h"

typedef struct {
    const problem_model *model;
    probe_points probes;
    companion_run *companions; /* room for two; the caller closes them */
} estimate_request;

/* Of one unknown. */
typedef struct {
    double *sizes;         /* the root mean square, then one per probe; in the scratch pool */
    double range, largest; /* the second is of the error anywhere */
} error_estimate;

/* Sets one estimate per unknown, and warns of those that are large. Fails if the solution has
 * diverged, or the monitor stops a companion. */
steklov_status estimate_errors(const estimate_request *request, error_estimate *estimates,
                               steklov_error *error);

/* Warns if the error of unknown k against its exact formula is far above its estimate (blame.c). */
void doubt_exact_formula(const problem_model *m, remark_list *remarks, const run_history *history,
                         size_t k, const error_estimate *estimate);

#endif
