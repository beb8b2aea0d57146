#include "problem/eigen/shifted.h"

#include "problem/model/sampling.h"
#include "support/numbers.h"

#include <math.h>

enum { MOST_ROUNDS = 3 };

/* Shares of a solution. A correction below the first is not worth a solve, and one that stays above
 * the second shows a shift at an eigenvalue or at a resonance of some leaves. */
static const double SETTLED = 1e-13, SINGULAR = 1e-7;

/* The spec with lambda = shift. Its lists are new ones. */
static problem_spec with_shift(const problem_spec *spec, double complex shift)
{
    formula_store *store = spec->store;
    const formula *sigma = formula_number(store, shift),
                  *lambda = formula_symbol(store, SYMBOL_T, 0);
    const size_t count = spec->names.count;
    problem_spec shifted = *spec;
    if (spec->has_operators) {
        unknown_spec *u = shifted.unknowns = pool_array(store->pool, 1, sizeof *u);
        *u = spec->unknowns[0];
        u->factors[SYMBOL_U] = formula_from_rule(store, "a + b*da", u->factors[SYMBOL_U], sigma,
                                                 u->eigen_weight, NULL);
        return shifted;
    }
    general_form *form = pool_array(store->pool, 1, sizeof *form);
    *form = (general_form){
        pool_array(store->pool, count, sizeof *form->rows), spec->general->condition_count,
        pool_array(store->pool, spec->general->condition_count, sizeof *form->conditions)};
    for (size_t k = 0; k < count; k++) {
        form->rows[k] = spec->general->rows[k];
        form->rows[k].balance = formula_replace(store, form->rows[k].balance, lambda, sigma);
    }
    for (size_t n = 0; n < form->condition_count; n++) {
        general_condition *c = &form->conditions[n];
        *c = spec->general->conditions[n];
        c->balance = formula_replace(store, c->balance, lambda, sigma);
    }
    shifted.general = form;
    return shifted;
}

/* rows = (A + sigma B) x + B v. */
static steklov_status find_rows(const shifted_problem *s, const double *x, bool is_zero,
                                const double *v, double *rows, steklov_error *error)
{
    if (s->jacobian)
        return steklov_system_rows(s->model.system, 0, x, v, rows, error);
    if (is_zero)
        memset(rows, 0, s->doubles * sizeof *rows);
    else
        TRY(steklov_operator_apply(s->model.operators[0], x, rows, error));
    const double *w = s->weights;
    if (s->spec.reals == 1)
        for (size_t i = 0; i < s->doubles; i++)
            rows[i] += w[i] * v[i];
    else
        for (size_t i = 0; i < s->doubles; i += 2) {
            rows[i] += w[i] * v[i] - w[i + 1] * v[i + 1];
            rows[i + 1] += w[i] * v[i + 1] + w[i + 1] * v[i];
        }
    return STEKLOV_OK;
}

/* x -= inv(A + sigma B) (the rows of x and v), which is left in work[0]. Round 0 starts from 0. */
static steklov_status correct(const shifted_problem *s, const double *v, int round, double *x,
                              steklov_error *error)
{
    double *change = s->work[0];
    if (round == 0)
        memset(x, 0, s->doubles * sizeof *x);
    TRY(find_rows(s, x, round == 0, v, change, error));
    if (s->jacobian)
        steklov_jacobian_solve(s->jacobian, change);
    else
        TRY(steklov_solver_solve(s->solver, 1, change, change, NULL, error));
    for (size_t i = 0; i < s->doubles; i++)
        x[i] -= change[i];
    return STEKLOV_OK;
}

steklov_status shifted_apply(const shifted_problem *s, const double *v, double *out,
                             steklov_error *error)
{
    for (int round = 0; round <= s->rounds; round++)
        TRY(correct(s, v, round, out, error));
    if (s->jitter > 0) {
        uint64_t seed = 0;
        memcpy(&seed, &out[0], sizeof seed);
        fill_at_random(s->doubles, seed, s->work[0]);
        for (size_t i = 0; i < s->doubles; i++)
            out[i] *= 1 + s->jitter * s->work[0][i];
    }
    return STEKLOV_OK;
}

void fill_at_random(size_t length, uint64_t seed, double *values)
{
    for (size_t i = 0; i < length; i++) { /* by Knuth's generator */
        seed = seed * 6364136223846793005U + 1442695040888963407U;
        values[i] = ldexp((double)(seed >> 11U), -52) - 1;
    }
}

/* Sets the rounds and the noise, from the corrections of one solve with a smooth v. */
static steklov_status try_refinement(shifted_problem *s, steklov_error *error)
{
    double *v = s->work[1], *x = s->work[2];
    fill_at_random(s->doubles, 1, x);
    TRY(correct(s, x, 0, v, error));
    if (largest_distance(1, s->doubles, v, NULL) == 0)
        return fail_at(s->spec.unknowns[0].place, STEKLOV_CAUSE_VALUE, error,
                       "the factor of lambda is zero at every node, so there is no eigenvalue");
    TRY(correct(s, v, 0, x, error));
    s->noise = INFINITY;
    for (int round = 1; round <= MOST_ROUNDS + 1 && s->noise > SETTLED; round++) {
        TRY(correct(s, v, round, x, error));
        const double share = largest_distance(1, s->doubles, s->work[0], NULL) /
                             largest_distance(1, s->doubles, x, NULL);
        if (!(share < s->noise / 4))
            break;
        s->rounds = round - 1;
        s->noise = share;
    }
    if (!(s->noise < SINGULAR))
        return fail_with(STEKLOV_SINGULAR, STEKLOV_CAUSE_ROUNDING, error,
                         "the problem is singular, or too nearly so for double precision");
    return STEKLOV_OK;
}

steklov_status shifted_open(shifted_problem *s, const problem_spec *spec, const data_survey *survey,
                            double complex shift, steklov_error *error)
{
    memory_pool *scratch = spec->store->scratch;
    shifted_close(s);
    *s = (shifted_problem){
        with_shift(spec, shift), {.pool = scratch}, .shift = shift, .jitter = s->jitter};
    problem_model *m = &s->model;
    *m = (problem_model){.spec = &s->spec, .survey = survey, .remarks = &s->remarks};
    TRY(model_open_equations(m, error));
    s->doubles = spec->names.count * m->length;
    for (size_t k = 0; k < 3; k++)
        s->work[k] = pool_array(scratch, s->doubles, sizeof(double));
    if (spec->has_operators) {
        const steklov_function weight =
            formula_as_function(spec->store, spec->reals, spec->unknowns->eigen_weight);
        s->weights = model_scratch_field(m);
        TRY(steklov_operator_load(m->operators[0], &weight, NULL, 0, s->weights, error));
        TRY(steklov_solver_create(m->operators[0], NULL, &s->solver, error));
    } else {
        TRY(steklov_jacobian_create(m->system, 0, m->u, &s->jacobian, error));
    }
    return try_refinement(s, error);
}

void shifted_close(shifted_problem *s)
{
    steklov_jacobian_destroy(s->jacobian);
    steklov_solver_destroy(s->solver);
    model_close(&s->model);
    s->jacobian = NULL;
    s->solver = NULL;
}

/* The size of A over that of B, for the parabola (x - a)^2 in each unknown. */
double eigenvalue_scale(const problem_model *m)
{
    const problem_spec *spec = m->spec;
    formula_store *store = spec->store;
    const steklov_points at = some_nodes(m);
    const formula *parabolas[MOST_UNKNOWNS];
    for (size_t k = 0; k < spec->names.count; k++)
        parabolas[k] = formula_from_rule(store, "(a - b)^2", formula_symbol(store, SYMBOL_X, 0),
                                         formula_number(store, at.x[0]), NULL, NULL);
    double sizes[2] = {0, 0};
    for (const unknown_spec *u = spec->unknowns; u < spec->unknowns + spec->names.count; u++)
        for (size_t n = 0; n < 2; n++) {
            const formula *f = formula_substitute(store, n ? u->eigen_term : u->balance, parabolas);
            if (!(f->uses & USES(SYMBOL_INTEGRAL)))
                sizes[n] = fmax(sizes[n], moduli_at(m, f, &at).high);
        }
    return sizes[0] > 0 && sizes[1] > 0 ? sizes[0] / sizes[1]
                                        : 1 / (spec->mesh.x.to - spec->mesh.x.from);
}
