/* The tolerance, p and the method of each trial. All of them change from one to the next, so that
 * two trials share no error, and their gap shows that of the coarser. */
#include "problem/adapt/search.h"
#include "problem/estimate/variants.h"

#include <math.h>

/* The first trial is cheap. It finds the ranges, and where and when the solution needs leaves. */
static const double PILOT_TOLERANCE = 1e-4;

/* Each trial aims at least this many times lower than the last, and at most the second. */
static const double LEAST_GAIN = 20, MOST_GAIN = 1e5;

/* The estimate of a step of s stages has order s + 1, and its error up to 2 s. So its tolerance
 * needs only this share of our digits. */
static const double RADAU_DIGITS = 0.75;

/* Faint, fast waves last in Gauss steps, and gain no order. Their tolerance is this many times
 * ours, which keeps it well above the ripples that the leaves leave. */
static const double GAUSS_SLACK = 25;

enum { MORE_NODES = 2, MOST_P = 64, MANY_STEPS = 60 };

/* The previous trial's estimate is the error of the one before it. If that says that the previous
 * one meets the accuracy, the next is only to show this. Else it aims at the accuracy itself. A
 * tolerance below the rounding would only chase that. */
static double next_tolerance(const problem_spec *spec, const trial_run *previous)
{
    if (!previous)
        return fmin(fmax(spec->accuracy, PILOT_TOLERANCE), 10 * PILOT_TOLERANCE);
    const trial_verdict *verdict = &previous->verdict;
    const double over =
        isfinite(verdict->share) ? 2 * verdict->share / verdict->coarser_tolerance : 1;
    const double aim = verdict->growths > 0 ? 1 : spec->accuracy / over;
    const double last = previous->tolerance;
    const double noise = verdict->rounding * (verdict->rounding > spec->accuracy ? 10 : 1);
    const double least = fmax(fmax(last / MOST_GAIN, LEAST_TOLERANCE), fmin(noise, last));
    return fmax(fmin(aim, last / LEAST_GAIN), least);
}

/* With a node more for each digit or so, the leaves can stay about the same. In 1D nodes are cheap,
 * and an eigenvalue has twice the digits of its mode. */
static int nodes_for(const problem_spec *spec, double digits)
{
    const double resolved = spec->eigenvalues ? digits / 2 + 2 : digits;
    return (int)round(1.25 * resolved + 5) + (spec->dimension == 1 ? 4 : 0);
}

/* A stage more for every two digits keeps the steps about the same. Where a mesh lasts for many,
 * their factorizations count for little, and all stages pay but the one that the next trial needs.
 */
static int stages_for(const problem_spec *spec, const trial_run *previous, double digits)
{
    const int stages = (int)round(digits / 2 + (spec->method.family == STEKLOV_GAUSS ? 3 : 1.4));
    const bool is_long = previous && previous->now.counts.steps > MANY_STEPS * previous->now.meshes;
    return is_long ? (int)fmin(stages + 3, STEKLOV_MOST_COLLOCATION_STAGES - 1) : stages;
}

/* Sets the method and the steps. */
static void plan_steps(const trial_run *previous, trial_run *trial)
{
    problem_spec *spec = &trial->spec;
    time_method *method = &spec->method;
    if (method->family != STEKLOV_ARK && spec->has_free_stages) {
        const int least = previous ? previous->spec.method.stages + 1 : 3;
        method->stages =
            (int)fmin(fmax(stages_for(spec, previous, -log10(trial->tolerance)), least),
                      STEKLOV_MOST_COLLOCATION_STAGES);
        method->order = 2 * method->stages - (method->family == STEKLOV_RADAU);
    }
    spec->tolerance = trial->tolerance;
    if (method->stages >= 3)
        spec->tolerance = method->family == STEKLOV_GAUSS
                              ? fmin(GAUSS_SLACK * trial->tolerance, 0.01)
                              : pow(trial->tolerance, RADAU_DIGITS);
    if (previous && previous->spec.method.order == method->order) { /* so each step is halved */
        const double halved = ldexp(previous->spec.tolerance, -estimate_power(method));
        spec->tolerance = fmin(spec->tolerance, halved);
        while (spec->step > 0.75 * previous->now.longest_step && previous->now.longest_step > 0)
            spec->step /= 2;
    }
    spec->tolerance = fmax(spec->tolerance, LEAST_TOLERANCE);
}

void plan_trial(const problem_spec *coarsest, const trial_run *previous, trial_run *trial)
{
    trial_free(trial);
    trial->spec = *coarsest;
    trial->tolerance = next_tolerance(coarsest, previous);
    steklov_mesh_options *mesh = &trial->spec.mesh;
    mesh->p = nodes_for(coarsest, -log10(trial->tolerance));
    if (previous) {
        mesh->p = (int)fmin(fmax(mesh->p, previous->spec.mesh.p + MORE_NODES), MOST_P);
        mesh->conforming = previous->spec.mesh.conforming;
    }
    if (!coarsest->steady)
        plan_steps(previous, trial);
}
