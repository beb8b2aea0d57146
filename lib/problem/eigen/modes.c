/* The modes of a spectrum, as a user wants them: real where the problem and the eigenvalue are, and
 * orthogonal where an eigenvalue is repeated. */
#include "problem/eigen/eigen.h"

#include <math.h>

/* Eigenvalues this many roundings apart are the same. */
static const double SAME = 100;

typedef struct {
    const problem_model *m;
    size_t length; /* of a mode, in values */
    double complex *product;
} mode_space;

/* *result = the integral of conj(a) b, summed over the unknowns. */
static steklov_status inner_product(const mode_space *space, const double complex *a,
                                    const double complex *b, double complex *result,
                                    steklov_error *error)
{
    const size_t nodes = space->m->nodes;
    memset(space->product, 0, nodes * sizeof *space->product);
    for (size_t i = 0; i < space->length; i++)
        space->product[i % nodes] += conj(a[i]) * b[i];
    return steklov_field_integral(space->m->mesh, STEKLOV_COMPLEX, (const double *)space->product,
                                  (double *)result, error);
}

/* mode = the pair's combination of the images. */
static void combine(const shifted_problem *s, const spectrum *found, const eigenpair *pair,
                    double complex *mode)
{
    const size_t reals = s->spec.reals, length = s->doubles / reals;
    memset(mode, 0, length * sizeof *mode);
    for (size_t k = 0; k < found->count; k++) {
        const double *image = found->images[k];
        const double a = creal(pair->coordinates[k]), b = cimag(pair->coordinates[k]);
        for (size_t i = 0; i < length; i++) {
            const double real = image[reals * i], imag = reals == 2 ? image[2 * i + 1] : 0;
            mode[i] += complex_of(a * real - b * imag, a * imag + b * real);
        }
    }
}

/* Leaves the larger of the mode's real and imaginary part. */
static void make_real(size_t length, double complex *mode)
{
    double excess = 0;
    for (size_t i = 0; i < length; i++)
        excess += creal(mode[i]) * creal(mode[i]) - cimag(mode[i]) * cimag(mode[i]);
    for (size_t i = 0; i < length; i++)
        mode[i] = excess >= 0 ? creal(mode[i]) : cimag(mode[i]);
}

/* Divides the mode by its value of largest modulus. */
static void normalise(size_t length, double complex *mode)
{
    size_t peak = 0;
    for (size_t i = 1; i < length; i++)
        peak = cabs(mode[i]) > cabs(mode[peak]) ? i : peak;
    const double complex factor = 1 / mode[peak];
    for (size_t i = 0; i < length; i++)
        mode[i] *= factor;
    mode[peak] = 1;
}

/* Takes an earlier mode out of this one. */
static steklov_status take_out(const mode_space *space, const double complex *earlier,
                               double complex *mode, steklov_error *error)
{
    double complex part = 0, whole = 0;
    TRY(inner_product(space, earlier, mode, &part, error));
    TRY(inner_product(space, earlier, earlier, &whole, error));
    for (size_t i = 0; i < space->length; i++)
        mode[i] -= part / creal(whole) * earlier[i];
    return STEKLOV_OK;
}

/* Whether the problem is real, and the eigenvalue too but for rounding. */
static bool is_real_pair(const shifted_problem *s, const eigenpair *pair)
{
    return s->spec.reals == 1 && fabs(cimag(pair->value)) <= SAME * pair->rounding;
}

steklov_status take_modes(memory_pool *pool, const shifted_problem *s, const spectrum *found,
                          eigen_solution *solution, steklov_error *error)
{
    const formula_store *store = s->spec.store;
    const size_t count = s->spec.eigenvalues, length = s->doubles / s->spec.reals;
    *solution = (eigen_solution){pool_array(pool, count, sizeof(steklov_eigenvalue)), 1,
                                 pool_array(pool, count, sizeof(double *))};
    for (size_t k = 0; k < count; k++)
        solution->reals = is_real_pair(s, &found->pairs[k]) ? solution->reals : 2;
    for (size_t k = 0; k < count; k++)
        solution->modes[k] = pool_array(pool, length, solution->reals * sizeof(double));
    const pool_mark mark = pool_here(store->scratch);
    double complex *modes = pool_array(store->scratch, count, length * sizeof *modes);
    const mode_space space = {&s->model, length,
                              pool_array(store->scratch, s->model.nodes, sizeof *modes)};
    for (size_t k = 0; k < count; k++) {
        const eigenpair *pair = &found->pairs[k];
        double complex *mode = modes + k * length;
        combine(s, found, pair, mode);
        for (size_t j = 0; j < k; j++)
            if (cabs(found->pairs[j].value - pair->value) <= SAME * pair->rounding)
                TRY(take_out(&space, modes + j * length, mode, error));
        if (is_real_pair(s, pair))
            make_real(length, mode);
        normalise(length, mode);
        for (size_t i = 0; i < solution->reals * length; i++)
            solution->modes[k][i] = ((const double *)mode)[i * (2 / solution->reals)];
        solution->eigenvalues[k] = (steklov_eigenvalue){
            {creal(pair->value), is_real_pair(s, pair) ? 0 : cimag(pair->value)}, NAN};
    }
    pool_rewind(store->scratch, mark);
    return STEKLOV_OK;
}
