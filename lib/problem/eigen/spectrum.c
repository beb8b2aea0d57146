/* A Krylov space holds one mode of each eigenvalue, and finds a second only through rounding. So
 * what has been found is projected out, and ARPACK starts again from a new vector, until the rest
 * of the spectrum lies further away than all that is wanted. */
#include "problem/eigen/spectrum.h"

#include "problem/eigen/arnoldi.h"

#include <float.h>
#include <math.h>

enum { MOST_SHIFTS = 5, MOST_AT_A_RESTART = 8 };

/* ARPACK's tolerances: for what is kept, for a look at the rest, and for a hint. */
static const double TOLERANCE = 1e-14, GLANCE = 1e-6, ROUGH = 1e-3;

/* Distances within this share of each other are equal. */
static const double TIE = 1e-9;

/* If the furthest eigenvalue is this many times as far from the shift as the nearest, it loses as
 * many roundings, and the shift is moved. Beyond the second, it is infinite but for rounding. */
static const double MOST_SPREAD = 1e3, INFINITE_SPREAD = 1e10;

/* An orthonormal basis of what has been found, and its images. */
typedef struct {
    const shifted_problem *shifted;
    memory_pool *scratch;
    size_t reals, count;
    double **basis, **images;
} found_space;

/* a* b */
static double complex dot(const found_space *f, const double *a, const double *b)
{
    double real = 0, imag = 0;
    for (size_t i = 0; i < f->shifted->doubles; i++)
        real += a[i] * b[i];
    for (size_t i = 0; f->reals == 2 && i < f->shifted->doubles; i += 2)
        imag += a[i] * b[i + 1] - a[i + 1] * b[i];
    return complex_of(real, imag);
}

/* Takes the basis out of v. */
static void project_out(const found_space *f, double *v)
{
    for (size_t k = 0; k < f->count; k++) {
        const double *q = f->basis[k];
        const double complex part = dot(f, q, v);
        for (size_t i = 0; i < f->shifted->doubles; i++)
            v[i] -= creal(part) * q[i];
        for (size_t i = 0; f->reals == 2 && i < f->shifted->doubles; i += 2) {
            v[i] += cimag(part) * q[i + 1];
            v[i + 1] -= cimag(part) * q[i];
        }
    }
}

/* The shifted map, without what has been found. */
static steklov_status apply_deflated(void *space, const double *v, double *out,
                                     steklov_error *error)
{
    const found_space *f = space;
    double *rest = memcpy(f->shifted->work[1], v, f->shifted->doubles * sizeof *v);
    project_out(f, rest);
    TRY(shifted_apply(f->shifted, rest, out, error));
    project_out(f, out);
    return STEKLOV_OK;
}

/* Runs ARPACK on that map. Its start has passed through the map, and so meets the conditions. */
static steklov_status search(found_space *f, size_t count, double tolerance, invariant_space *space,
                             steklov_error *error)
{
    const shifted_problem *s = f->shifted;
    double *start = pool_array(f->scratch, s->doubles, sizeof *start);
    fill_at_random(s->doubles, 2 + f->count, s->work[2]);
    TRY(apply_deflated(f, s->work[2], start, error));
    return dominant_space(f->scratch, (linear_map){f->reals, s->doubles, apply_deflated, f}, count,
                          tolerance, start, space, error);
}

/* Adds to the message of a search that has not converged where a rough one finds eigenvalues. */
static void tell_where_they_crowd(found_space *f, steklov_error *error)
{
    invariant_space rough;
    steklov_error unread;
    if (search(f, 1, ROUGH, &rough, &unread) != STEKLOV_OK)
        return;
    const double complex value = f->shifted->shift + 1 / rough.largest;
    explain(error, STEKLOV_CAUSE_ITERATION,
            "%s. Seen from so far, they crowd around %.3g%s: look for them near there",
            error->message, creal(value),
            cimag(value) != 0 ? pool_format(f->scratch, "%+.3g*i", cimag(value)) : "");
}

/* Adds about that many more vectors to the basis. */
static steklov_status extend(found_space *f, size_t count, steklov_error *error)
{
    const size_t n = f->shifted->doubles, most = count + 1; /* a real map's pair stays together */
    double *room = pool_array(f->scratch, 2 * most, n * sizeof *room);
    const pool_mark mark = pool_here(f->scratch);
    invariant_space space;
    const steklov_status status = search(f, count, TOLERANCE, &space, error);
    if (status == STEKLOV_NOT_CONVERGED)
        tell_where_they_crowd(f, error);
    TRY(status);
    space.count = space.count < most ? space.count : most;
    memcpy(room, space.vectors, space.count * n * sizeof *room);
    pool_rewind(f->scratch, mark);
    for (size_t k = 0; k < space.count; k++) {
        double *q = room + k * n, *image = room + (most + k) * n;
        project_out(f, q);
        project_out(f, q);
        const double length = sqrt(creal(dot(f, q, q)));
        for (size_t i = 0; i < n; i++)
            q[i] /= length;
        TRY(shifted_apply(f->shifted, q, image, error));
        f->basis = pool_extend(f->scratch, f->basis, f->count, sizeof q);
        f->images = pool_extend(f->scratch, f->images, f->count, sizeof image);
        f->basis[f->count] = q;
        f->images[f->count++] = image;
    }
    return STEKLOV_OK;
}

/* Whether a is nearer than b. Of two that are as near, the upper one and then the left one is. */
static bool precedes(const eigenpair *a, const eigenpair *b, double complex near)
{
    const double tie = a->rounding + b->rounding + 1e-12 * cabs(a->value - near);
    const double gap = cabs(a->value - near) - cabs(b->value - near);
    if (fabs(gap) > tie || cabs(a->value - b->value) <= tie)
        return gap < 0;
    const double complex step = a->value - b->value;
    return fabs(cimag(step)) > tie ? cimag(step) > 0 : creal(step) < 0;
}

/* *found = the eigenvalues of the map within the basis, in their order. */
static steklov_status take_ritz_values(const found_space *f, spectrum *found, steklov_error *error)
{
    const shifted_problem *s = f->shifted;
    const size_t n = f->count;
    double complex *matrix = pool_array(f->scratch, n * n, sizeof *matrix);
    small_spectrum small;
    for (size_t k = 0; k < n * n; k++)
        matrix[k] = dot(f, f->basis[k % n], f->images[k / n]);
    TRY(small_eigenproblem(f->scratch, n, matrix, &small, error));
    const double complex *values = small.values;
    double largest = 0;
    for (size_t k = 0; k < n; k++)
        largest = fmax(largest, cabs(values[k]));
    *found = (spectrum){n, pool_array(f->scratch, n, sizeof(eigenpair)), f->images, s->shift};
    for (size_t k = 0; k < n; k++) {
        const double complex mu =
            cabs(values[k]) > DBL_EPSILON * largest ? values[k] : DBL_EPSILON * largest;
        const double share = 4 * s->noise + TOLERANCE + 8 * DBL_EPSILON * largest / cabs(mu);
        const eigenpair pair = {s->shift + 1 / mu,
                                fmin(small.conditions[k] * share, 1) / cabs(mu) +
                                    4 * DBL_EPSILON * cabs(s->shift),
                                small.vectors + k * n};
        size_t place = k;
        for (; place > 0 && precedes(&pair, &found->pairs[place - 1], s->spec.near); place--)
            found->pairs[place] = found->pairs[place - 1];
        found->pairs[place] = pair;
    }
    return STEKLOV_OK;
}

/* The distance from a point to the nearest of the eigenvalues. */
static double clearance(const spectrum *found, double complex point)
{
    double least = INFINITY;
    for (size_t k = 0; k < found->count; k++)
        least = fmin(least, cabs(found->pairs[k].value - point));
    return least;
}

/* The distance from the shift within which the wanted eigenvalues and all nearer ones must lie. */
static double reach_of(const spectrum *found, const problem_spec *spec)
{
    const size_t last = (found->count < spec->eigenvalues ? found->count : spec->eigenvalues) - 1;
    return cabs(found->pairs[last].value - spec->near) + cabs(found->shift - spec->near);
}

/* That distance over the least. */
static double spread_of(const spectrum *found, const problem_spec *spec)
{
    return reach_of(found, spec) / clearance(found, found->shift);
}

/* Fails because the mesh has fewer eigenvalues than are wanted, or hardly more. */
static steklov_status refuse_count(const problem_spec *spec, steklov_error *error)
{
    return fail_at(
        spec->mesh_place, STEKLOV_CAUSE_VALUE, error,
        "this mesh has too few nodes for %zu eigenvalues; ask for fewer, add leaves, or raise p",
        spec->eigenvalues);
}

/* Finds the spectrum for the present shift. It stops early if the spread passes the most. */
static steklov_status find_nearest(const shifted_problem *s, double most_spread, spectrum *found,
                                   steklov_error *error)
{
    const problem_spec *spec = &s->spec;
    found_space f = {s, spec->store->scratch, .reals = spec->reals};
    const size_t room = spec->names.count * steklov_mesh_interior_count(s->model.mesh);
    for (size_t more = spec->eigenvalues;;) {
        if (f.count + more + 2 > room)
            return refuse_count(spec, error);
        TRY(extend(&f, more, error));
        TRY(take_ritz_values(&f, found, error));
        if (spread_of(found, spec) > most_spread)
            return STEKLOV_OK;
        const pool_mark mark = pool_here(f.scratch);
        invariant_space rest;
        TRY(search(&f, 1, GLANCE, &rest, error));
        pool_rewind(f.scratch, mark);
        const double reach = reach_of(found, spec);
        if (f.count >= spec->eigenvalues && cabs(rest.largest) * reach * (1 - TIE) < 1)
            return STEKLOV_OK;
        more = (size_t)fmin(1 + (double)spec->eigenvalues / 4, MOST_AT_A_RESTART);
    }
}

/* A shift a little way from spec->near that keeps clear of the eigenvalues. */
static double complex clear_shift(const spectrum *found, const problem_spec *spec, double distance)
{
    static const double steps[] = {-1, 0.83, -0.59, 0.47};
    double complex best = spec->near;
    for (size_t k = 0; k < sizeof steps / sizeof *steps; k++)
        if (k == 0 || clearance(found, spec->near + steps[k] * distance) > clearance(found, best))
            best = spec->near + steps[k] * distance;
    return best;
}

steklov_status find_spectrum(shifted_problem *s, const problem_spec *spec,
                             const data_survey *survey, double complex shift, spectrum *found,
                             steklov_error *error)
{
    for (int tries = 1;; tries++) {
        const steklov_status status = shifted_open(s, spec, survey, shift, error);
        if (status == STEKLOV_SINGULAR && tries < MOST_SHIFTS) {
            const double scale = fmax(eigenvalue_scale(&s->model), 0.01 * cabs(shift));
            shift -= 0.0371 * scale * tries; /* a number that nobody types */
            continue;
        }
        TRY(status);
        const bool may_move = tries < MOST_SHIFTS;
        TRY(find_nearest(s, may_move ? MOST_SPREAD : INFINITE_SPREAD, found, error));
        const double spread = spread_of(found, spec);
        if (spread <= MOST_SPREAD || (!may_move && spread <= INFINITE_SPREAD))
            return STEKLOV_OK;
        if (!may_move)
            return refuse_count(spec, error);
        const double scale = eigenvalue_scale(&s->model);
        shift = clear_shift(found, spec,
                            spread > INFINITE_SPREAD ? 0.0371 * scale * tries
                                                     : 0.02 * reach_of(found, spec));
    }
}
