/* Start reading at estimate_errors. The seeded test of lib/problem/tests holds the factors here to
 * both sides: smaller ones let errors through, and larger ones say too little. */
#include "problem/estimate/estimator.h"
#include "problem/estimate/traits.h"

/* A coarser companion's steps, over the original's: as a rule, and where that is unstable. */
static const double LONGER_STEPS = 1.5, SHORTER_STEPS = 0.85;

/* The same for a second opinion. */
static const double FAR_LONGER_STEPS = 2.5, SLIGHTLY_LONGER_STEPS = 1.2;

/* The cautions of find_gaps. A gap to a coarser run has the shape of that run's error, and says
 * little about a single point; one to a finer run has the shape of ours. */
static const double COARSER_CAUTION = 0.4, FINER_CAUTION = 0.05, LAST_CAUTION = 0.3;

/* Above this share of the range, the gaps of a nonlinear problem say nothing of where its error is.
 */
static const double SHAPELESS_SHARE = 0.05;

double largest_share(const estimator *e)
{
    double share = 0;
    for (size_t k = 0; k < e->unknowns; k++)
        if (!is_rounding(e, k) && !e->is_noise[k])
            share = fmax(share, worst_of(e, e->estimates[k].sizes) / e->estimates[k].range);
    return share;
}

steklov_status compare_with(estimator *e, companion_run *run, companion_problem problem,
                            double caution, solution_gap **gaps, steklov_error *error)
{
    *gaps = NULL;
    TRY(companion_solve(run, e->m, problem, error));
    if (!run->is_solved) {
        e->obstacle = *error;
        return STEKLOV_OK;
    }
    *gaps = pool_array(e->m->spec->store->scratch, e->unknowns, sizeof **gaps);
    return find_gaps(e->m, &run->model, e->request->probes, caution, *gaps, error);
}

/* Sets each unknown's size, range and rounding. One that is constant but for rounding has its size
 * for a range. */
static steklov_status measure_solution(estimator *e, steklov_error *error)
{
    for (size_t k = 0; k < e->unknowns; k++) {
        const steklov_unknown_statistics seen = model_unknown_statistics(e->m, k);
        TRY(rounding_error(e->m, k, seen.largest, &e->rounding[k], error));
        const bool is_constant = seen.range <= fmin(10 * e->rounding[k], 1e-7 * seen.largest);
        e->size[k] = seen.largest;
        e->is_noise[k] = seen.largest < 10 * seen.noise * (e->m->t - e->m->spec->start);
        e->estimates[k].sizes = pool_array(e->m->spec->store->scratch, e->sizes, sizeof(double));
        e->estimates[k].largest = INFINITY;
        e->estimates[k].range = is_constant ? seen.largest : seen.range;
    }
    return STEKLOV_OK;
}

/* The estimate of unknown k = factor * gap + shared + its rounding. */
static void set_estimate(estimator *e, size_t k, const solution_gap *gap, double factor,
                         double shared)
{
    for (size_t n = 0; n < e->sizes; n++)
        e->estimates[k].sizes[n] = factor * gap->sizes[n] + shared + e->rounding[k];
    e->estimates[k].largest = factor * gap->largest + shared + e->rounding[k];
    memcpy(e->largest_at[k], gap->largest_at, sizeof gap->largest_at);
}

/* ---- The cheap estimate ---- */

/* At most how much of unknown k the companion's steps have damped away, if it should have stayed.
 * Their errors then start large, and fade. A step's own estimate shows a fifteenth of a wave that
 * it wipes out, or more. A few steps cannot show a fading, so all their errors count if large. */
static double lost_waves(const estimator *e, const companion_run *run, size_t k, double estimate)
{
    if (e->m->spec->steady)
        return 0;
    const double range = e->estimates[k].range;
    double faded = run->faded[k];
    double harmless = e->unknowns > 1 ? range : INFINITY; /* h may carry waves */
    if (has_lasting_waves(e->m, k)) {
        const bool are_few = model_statistics(&run->model).steps <= FADING;
        faded = are_few ? run->error_sums[k] : faded;
        harmless = are_few ? LARGE_SHARE / 15 * range : 10 * estimate;
    }
    if (e->m->spec->general &&
        e->m->spec->tolerance == 0) { /* a long step also damps what should grow */
        faded = run->error_sums[k];
        harmless = fmin(harmless, 10 * LARGE_SHARE * range);
    }
    return faded > harmless ? fmin(15 * faded, range) : 0;
}

/* Steps that follow a tolerance change size, so their errors cancel at random, and a gap can be
 * small by luck. This is what n of them leave as a rule: sqrt(n) errors, each a twentieth of a
 * step's own estimate, or a thousandth of the lower-order one of a Radau or Gauss step. It never
 * calls for the finer companions by itself. */
static double least_credible(const estimator *e, const companion_run *run, size_t k)
{
    if (run->spec.steady || run->spec.tolerance == 0)
        return 0;
    const double share = run->spec.method.stages > 2 ? 1000 : 20;
    const double walk = sqrt((double)model_statistics(&run->model).steps) * run->recent[k] / share;
    return fmin(walk, LARGE_SHARE / 2 * e->estimates[k].range);
}

/* Estimates from a companion with a node fewer across each leaf, and `stretch` times the step. With
 * shorter steps it is only a little better than we are, so its gap counts for more. */
static steklov_status estimate_from_coarser(estimator *e, double stretch, steklov_error *error)
{
    companion_run *run = &e->request->companions[0];
    solution_gap *gaps = NULL;
    TRY(compare_with(e, run, coarser_problem(e->m, stretch), COARSER_CAUTION, &gaps, error));
    e->is_trusted = gaps != NULL;
    e->has_lost_waves = false;
    for (size_t k = 0; k < e->unknowns && gaps; k++) {
        const double factor = fmax(stretch > 1 ? 2 : 4, 1.5 * gaps[k].slowness);
        const double lost = lost_waves(e, run, k, factor * gaps[k].largest + e->rounding[k]);
        set_estimate(e, k, &gaps[k], factor, lost);
        const double least = least_credible(e, run, k);
        for (size_t n = 0; n < e->sizes; n++)
            e->estimates[k].sizes[n] = fmax(e->estimates[k].sizes[n], least);
        e->has_lost_waves |= lost > 0;
    }
    return STEKLOV_OK;
}

/* Where the error is a single mode, two runs share it by chance once in fifty. This raises the
 * estimates to 16 times the error in time that a third run suggests, or to twice its gap. */
static steklov_status take_second_opinion(estimator *e, double stretch, steklov_error *error)
{
    const problem_spec *spec = e->m->spec;
    const companion_problem problem = coarsest_problem(e->m, stretch);
    solution_gap *gaps = NULL;
    TRY(compare_with(e, &e->request->companions[0], problem, COARSER_CAUTION, &gaps, error));
    const double factor = fmin(16 / pow(problem.spec.step / spec->step, spec->method.order), 2);
    for (size_t k = 0; k < e->unknowns && gaps; k++)
        for (size_t n = 0; n < e->sizes; n++)
            e->estimates[k].sizes[n] = fmax(e->estimates[k].sizes[n], factor * gaps[k].sizes[n]);
    return STEKLOV_OK;
}

/* Estimates from coarser companions, which together cost no more than the run itself. */
static steklov_status estimate_cheaply(estimator *e, steklov_error *error)
{
    const problem_spec *spec = e->m->spec;
    const companion_run *run = &e->request->companions[0];
    TRY(estimate_from_coarser(e, LONGER_STEPS, error));
    if (spec->steady)
        return STEKLOV_OK;
    const bool is_large = largest_share(e) > LARGE_SHARE;
    if (!run->is_solved || (is_large && has_fixed_steps_with_h(spec)))
        return estimate_from_coarser(e, SHORTER_STEPS, error);
    const double stretch = has_fixed_steps_with_h(spec) ? SLIGHTLY_LONGER_STEPS : FAR_LONGER_STEPS;
    if (!is_large && !e->has_lost_waves && has_time_for_another(run, LONGER_STEPS / stretch))
        return take_second_opinion(e, stretch, error);
    return STEKLOV_OK;
}

/* ---- The thorough one ---- */

/* Estimates from a companion that resolves the data, has more nodes in each leaf, and cuts each
 * leaf into `parts` along each axis. The first may share some of our error, and the last does not.
 */
static steklov_status estimate_from_finer(estimator *e, int parts, double tolerance,
                                          solution_gap **gaps, steklov_error *error)
{
    companion_run *run = &e->request->companions[parts - 1];
    TRY(compare_with(e, run, finer_problem(e->m, &e->hidden, tolerance, parts), FINER_CAUTION, gaps,
                     error));
    if (!*gaps)
        return STEKLOV_OK;
    for (size_t k = 0; k < e->unknowns; k++) {
        const double own_error = run->spec.tolerance * e->estimates[k].range;
        set_estimate(e, k, &(*gaps)[k], parts == 1 ? 3 : 1.25, parts == 1 ? own_error : 0);
    }
    e->is_trusted = true;
    e->finest = run;
    e->finest_tolerance = tolerance;
    return STEKLOV_OK;
}

/* Adds the gaps between the two finer companions, which stand for the error of the last. As a rule
 * that is at least twice as good as we are. But at a ragged edge all runs err at random, and if the
 * two have not begun to agree, even the shape of the error is unknown. */
static steklov_status add_error_of_last(estimator *e, const solution_gap *gaps,
                                        steklov_error *error)
{
    const companion_run *runs = e->request->companions;
    solution_gap between[MOST_UNKNOWNS];
    TRY(find_gaps(&runs[0].model, &runs[1].model, e->request->probes, LAST_CAUTION, between,
                  error));
    const bool ragged = has_ragged_edge(&e->hidden);
    for (size_t k = 0; k < e->unknowns; k++) {
        const double *last = between[k].sizes, *ours = gaps[k].sizes;
        for (size_t n = 0; n < e->sizes; n++)
            if (last[0] > 0.7 * ours[0] && !is_hidden_in_space(&e->hidden))
                e->estimates[k].sizes[n] += fmax(last[n], last[0]);
            else
                e->estimates[k].sizes[n] += ragged ? last[n] : fmin(last[n], ours[n]);
    }
    return STEKLOV_OK;
}

/* The first finer companion's: far below the estimate so far, and below our own. Where the data
 * hide in space, neither says much of the error. */
static double first_tolerance(const estimator *e)
{
    const double ours = e->m->spec->tolerance;
    if (is_hidden_in_space(&e->hidden))
        return 1e-5;
    const double wanted = fmin(fmax(largest_share(e) / 1000, 1e-7), 1e-5);
    return ours > 0 ? fmin(wanted, ours / 64) : wanted;
}

/* Estimates from one or two finer companions. One is enough if the cheap estimate was merely too
 * large. */
static steklov_status estimate_thoroughly(estimator *e, steklov_error *error)
{
    const bool was_trusted = e->is_trusted && !e->has_lost_waves;
    solution_gap *gaps = NULL;
    TRY(estimate_from_finer(e, 1, first_tolerance(e), &gaps, error));
    if (!gaps || (was_trusted && largest_share(e) <= LARGE_SHARE))
        return STEKLOV_OK;
    const double tolerance = fmin(fmax(largest_share(e) / 1000, 1e-12), e->finest_tolerance);
    TRY(estimate_from_finer(e, 2, tolerance, &gaps, error));
    return gaps ? add_error_of_last(e, gaps, error) : STEKLOV_OK;
}

/* A node fewer can multiply the error of Legendre nodes by hundreds, so a finer companion says
 * more. It starts from our solution, and so may need far fewer of Newton's steps than we did. A
 * small linear problem on blocks has time for it too. */
static bool is_worth_sharpening(const estimator *e)
{
    const problem_spec *spec = e->m->spec;
    if (!spec->steady || (model_statistics(e->m).jacobians == 0 && !spec->domain))
        return false;
    const companion_problem finer = finer_problem(e->m, &e->hidden, 0, 1);
    return has_time_for_finer(&e->request->companions[0], &finer.spec);
}

/* A run that has taken another on may have begun with the steps of a coarser companion, and so
 * share its errors. */
static bool may_have_begun_coarsely(const problem_model *m)
{
    return m->spec->listed_times &&
           (m->spec->steps == 0 || model_statistics(m).steps < (size_t)m->spec->steps);
}

/* A nonlinear front that no run resolves may be anywhere, so any point may have the largest error.
 */
static void forget_shape(estimator *e)
{
    for (size_t k = 0; k < e->unknowns; k++)
        if (e->estimates[k].sizes[0] > SHAPELESS_SHARE * e->estimates[k].range)
            for (size_t n = 1; n < e->sizes; n++)
                e->estimates[k].sizes[n] = fmax(e->estimates[k].sizes[n], e->estimates[k].largest);
}

/* Estimates cheaply if that can be trusted and is small, and else thoroughly. */
static steklov_status estimate_from_companions(estimator *e, steklov_error *error)
{
    TRY(find_hidden(e->m, &e->hidden, error));
    const sliver *lost = e->hidden.sliver;
    if (lost && !lost->may_be_hit)
        return STEKLOV_OK;
    TRY(estimate_cheaply(e, error));
    if (is_hidden_in_space(&e->hidden) || e->hidden.pulse)
        e->is_trusted = false;
    if (!e->is_trusted || e->has_lost_waves || largest_share(e) > LARGE_SHARE ||
        is_worth_sharpening(e) || may_have_begun_coarsely(e->m))
        TRY(estimate_thoroughly(e, error));
    if (e->m->spec->general && !e->m->spec->steady)
        forget_shape(e);
    if (lost && !(largest_share(e) > LARGE_SHARE)) /* so no node of any run fell into the band */
        e->is_trusted = false;
    return refuse_divergence(e, error);
}

steklov_status estimate_errors(const estimate_request *request, error_estimate *estimates,
                               steklov_error *error)
{
    const problem_model *m = request->model;
    estimator e = {request, m, m->spec->names.count, 1 + request->probes.count,
                   .estimates = estimates};
    TRY(measure_solution(&e, error));
    if (!m->survey->unsure)
        TRY(estimate_from_companions(&e, error));
    if (e.is_trusted)
        return warn_of_estimates(&e, error);

    for (size_t k = 0; k < e.unknowns; k++)
        for (size_t n = 0; n < e.sizes; n++)
            estimates[k].sizes[n] = INFINITY;
    warn_of_no_estimate(&e);
    return STEKLOV_OK;
}
