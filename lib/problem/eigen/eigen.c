/* An eigenvalue's estimate is its gap to the same one on finer leaves. At a corner the error falls
 * only like a power of p, and the gap is a small part of it; a coarser run shows how small. */
#include "problem/eigen/eigen.h"

#include "problem/estimate/advice.h"
#include "problem/estimate/variants.h"
#include "support/machine.h"
#include "support/numbers.h"

#include <math.h>

enum { FEWER_NODES = 4, LEAST_P = 4, SPARE = 2 };

/* The gaps from run to run shrink by at most the first, and by the second where that is not known.
 * Their sum as a geometric series is half the error, if that falls like 1 / p. */
static const double SLOWEST = 0.9, USUAL = 0.5, SAFETY = 2.5;

/* The mesh resolves a mode whose tail is below this. */
static const double RESOLVED = 1e-8;

/* An estimate above this share of an eigenvalue brings a warning. */
static const double LARGE_SHARE = 1e-3;

static const char PARALLEL_MODES[] = " The modes are nearly parallel, as under strong advection: "
                                     "solve for u over their common factor.";

typedef struct {
    shifted_problem *shifted;
    const problem_spec *spec;
    const data_survey *survey;
    spectrum ours; /* of which only the values are left */
    hidden_data hidden;
    const char **advice; /* per eigenvalue; NULL where the mesh is not to blame */
} eigen_estimator;

void find_eigen_gaps(const problem_spec *spec, const eigenpair *pairs, const spectrum *other,
                     double *gaps)
{
    bool *is_taken = pool_array(spec->store->scratch, other->count, sizeof *is_taken);
    for (size_t k = 0; k < spec->eigenvalues; k++) {
        const double complex ours = pairs[k].value, near = spec->near;
        size_t partner = 0;
        gaps[k] = INFINITY;
        for (size_t j = 0; j < other->count; j++)
            if (!is_taken[j] && cabs(other->pairs[j].value - ours) < gaps[k]) {
                gaps[k] = cabs(other->pairs[j].value - ours);
                partner = j;
            }
        is_taken[partner] = true;
        gaps[k] = fmax(gaps[k], fabs(cabs(other->pairs[k].value - near) - cabs(ours - near)));
    }
}

/* The gaps to a run with this mesh. It finds some more, since the last may tie with the next. */
static steklov_status compare_on(const eigen_estimator *e, steklov_mesh_options mesh, double *gaps,
                                 steklov_error *error)
{
    problem_spec spec = *e->spec;
    spec.mesh = mesh;
    spec.eigenvalues += SPARE;
    shifted_close(e->shifted);
    e->shifted->jitter = JITTER;
    if (estimated_bytes(&spec) > fmin(machine_memory(), machine_address_space_left()))
        return fail_with(STEKLOV_NO_MEMORY, STEKLOV_CAUSE_MEMORY, error,
                         "it needs about %.3g GB of memory", estimated_bytes(&spec) / 1e9);
    const pool_mark mark = pool_here(spec.store->scratch);
    spectrum other;
    steklov_status status =
        find_spectrum(e->shifted, &spec, e->survey, e->ours.shift, &other, error);
    if (status == STEKLOV_BAD_INPUT || status == STEKLOV_NOT_CONVERGED) { /* none are at hand */
        spec.eigenvalues -= SPARE;
        status = find_spectrum(e->shifted, &spec, e->survey, e->ours.shift, &other, error);
    }
    if (status == STEKLOV_OK)
        find_eigen_gaps(e->spec, e->ours.pairs, &other, gaps);
    shifted_close(e->shifted);
    pool_rewind(spec.store->scratch, mark);
    return status;
}

/* Sets the advice for each eigenvalue, by where its mode is least resolved. */
static steklov_status prepare_advice(const eigen_estimator *e, const eigen_solution *solution,
                                     steklov_error *error)
{
    const problem_model *m = &e->shifted->model;
    for (size_t k = 0; k < e->spec->eigenvalues; k++) {
        double tail = 0;
        size_t node = 0;
        TRY(steklov_field_tail(m->mesh, scalar_of(solution->reals), solution->modes[k], &tail,
                               &node, error));
        e->advice[k] = tail < RESOLVED && !is_hidden_in_space(&e->hidden)
                           ? NULL
                           : mesh_advice(m, &e->hidden, 0,
                                         (double[]){steklov_mesh_x(m->mesh)[node],
                                                    steklov_mesh_y(m->mesh)[node]});
    }
    return STEKLOV_OK;
}

/* Sets the estimates, or fails with the reason why there are none. */
static steklov_status estimate_eigenvalues(eigen_estimator *e, const eigen_solution *solution,
                                           steklov_error *error)
{
    const problem_model *m = &e->shifted->model;
    const size_t count = e->spec->eigenvalues;
    if (e->survey->unsure)
        return bad_input(STEKLOV_CAUSE_NO_ESTIMATE, error,
                         " A formula has more fine detail than can be searched.");
    TRY(find_hidden(m, &e->hidden, error));
    if (e->hidden.sliver)
        return bad_input(STEKLOV_CAUSE_NO_ESTIMATE, error, "%s",
                         sliver_advice(m, e->hidden.sliver));
    TRY(prepare_advice(e, solution, error));
    const bool is_hidden = is_hidden_in_space(&e->hidden);
    const steklov_mesh_options finer = finer_problem(m, &e->hidden, 0, 1).spec.mesh;
    steklov_mesh_options other =
        is_hidden ? finer_problem(m, &e->hidden, 0, 2).spec.mesh : e->spec->mesh;
    other.p -= is_hidden ? 0 : FEWER_NODES;
    double *gaps = pool_array(e->spec->store->scratch, 2 * count, sizeof *gaps),
           *others = gaps + count;
    steklov_status status = compare_on(e, finer, gaps, error);
    const bool has_other = status == STEKLOV_OK && other.p >= LEAST_P &&
                           compare_on(e, other, others, error) == STEKLOV_OK;
    if (status != STEKLOV_OK || (is_hidden && !has_other))
        return bad_input(STEKLOV_CAUSE_NO_ESTIMATE, error,
                         " A second run to compare with failed: %s", error->message);
    for (size_t k = 0; k < count; k++) {
        const double rounding = e->ours.pairs[k].rounding;
        const bool shows_rate = has_other && !is_hidden && gaps[k] > 10 * rounding;
        const double rate = shows_rate ? fmin(gaps[k] / others[k], SLOWEST) : USUAL;
        const double gap = is_hidden ? fmax(gaps[k], others[k]) : gaps[k];
        solution->eigenvalues[k].estimate = SAFETY * gap / (1 - rate) + rounding;
    }
    return STEKLOV_OK;
}

/* Warns of the estimate that is largest beside its eigenvalue, if any is large. One near zero is
 * measured by the scale. */
static void warn_of_eigenvalues(const eigen_estimator *e, const eigen_solution *solution,
                                double scale, remark_list *remarks)
{
    size_t worst = 0, large = 0;
    double most = LARGE_SHARE;
    for (size_t k = 0; k < e->spec->eigenvalues; k++) {
        const double share =
            solution->eigenvalues[k].estimate / fmax(cabs(e->ours.pairs[k].value), 1e-3 * scale);
        large += share > LARGE_SHARE;
        worst = share > most ? k : worst;
        most = fmax(most, share);
    }
    const bool is_rounding = !e->advice[worst];
    if (large > 0)
        warn(remarks,
             is_rounding                      ? STEKLOV_CAUSE_ROUNDING
             : is_hidden_in_space(&e->hidden) ? STEKLOV_CAUSE_UNRESOLVED_DATA
                                              : STEKLOV_CAUSE_UNRESOLVED_SOLUTION,
             "eigenvalue %zu may be off by %.2g, and its size is %.2g%s. %s is to blame.%s",
             worst + 1, solution->eigenvalues[worst].estimate, cabs(e->ours.pairs[worst].value),
             large > 1 ? pool_format(e->spec->store->scratch, "; %zu more are in doubt", large - 1)
                       : "",
             is_rounding ? "Rounding" : "The mesh",
             is_rounding ? PARALLEL_MODES : e->advice[worst]);
}

steklov_status solve_eigenvalues(shifted_problem *s, const problem_spec *spec,
                                 const data_survey *survey, remark_list *remarks, bool estimates,
                                 eigen_solution *solution, steklov_error *error)
{
    memory_pool *scratch = spec->store->scratch;
    eigen_estimator e = {s, spec, survey,
                         .advice = pool_array(scratch, spec->eigenvalues, sizeof(const char *))};
    s->jitter = 0;
    TRY(find_spectrum(s, spec, survey, spec->near, &e.ours, error));
    TRY(take_modes(spec->store->pool, s, &e.ours, solution, error));
    if (!estimates)
        return STEKLOV_OK;
    const double scale = eigenvalue_scale(&s->model);
    if (estimate_eigenvalues(&e, solution, error) == STEKLOV_OK) {
        warn_of_eigenvalues(&e, solution, scale, remarks);
        return STEKLOV_OK;
    }
    for (size_t k = 0; k < spec->eigenvalues; k++)
        solution->eigenvalues[k].estimate = INFINITY;
    warn(remarks, STEKLOV_CAUSE_NO_ESTIMATE,
         "the error cannot be estimated, so the result may be wrong.%s", error->message);
    return STEKLOV_OK;
}
