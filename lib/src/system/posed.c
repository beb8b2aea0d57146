/* With frozen coefficients, exp(i kappa xi . x + lambda t) solves the equations of the components
 * that diffuse if lambda M + K - kappa^2 S(xi) is singular. Here S is the *symbol* of the second
 * derivatives, and K couples the components' values. A wave has lambda^2 N in place of lambda M. */
#include "system/posed.h"

#include "algebra/dense.h"

#include <math.h>
#include <string.h>

/* kappa, in units of one over the domain's diameter. */
static const double SHORT_WAVE = 1e8;

/* A rate or a determinant of the wrong sign counts from this share of the largest on. An unresolved
 * front may overshoot to a slightly negative conductivity. */
static const double WRONG_SHARE = 1e-2;

/* form[a][b] = the factor of the derivative in a and b of component c, in equation k. */
static void second_derivatives(const system_jacobian *jacobian, size_t node, size_t k, size_t c,
                               double form[2][2])
{
    const steklov_system_options *o = &jacobian->work.system->options;
    memset(form, 0, 2 * sizeof *form);
    for (size_t d = 0; d < o->equations.dependency_count; d++) {
        const steklov_dependency outer = o->equations.dependencies[d];
        if (outer.output != k || outer.argument != STEKLOV_DIVERGENCE)
            continue;
        for (size_t f = 0; f < o->flux_law.dependency_count; f++) {
            const steklov_dependency inner = o->flux_law.dependencies[f];
            if (inner.output == outer.index && inner.index == c &&
                (inner.argument == STEKLOV_UX || inner.argument == STEKLOV_UY))
                form[o->fluxes[outer.index].direction][inner.argument - STEKLOV_UX] +=
                    jacobian->equations[d][node] * jacobian->fluxes[f][node];
        }
    }
}

double sk_mean_diffusivity(const system_jacobian *jacobian, size_t component)
{
    const steklov_mesh *mesh = jacobian->work.system->mesh;
    double sum = 0, form[2][2];
    for (size_t node = 0; node < mesh->interior_nodes; node++) {
        second_derivatives(jacobian, node, component, component, form);
        sum += form[0][0] + form[1][1];
    }
    return sum / (double)(mesh->dimension * mesh->interior_nodes);
}

/* The largest of some values, and its node. */
typedef struct {
    double value;
    size_t node;
} extreme;

typedef struct {
    const system_jacobian *jacobian;
    size_t count, *components, *place; /* those that diffuse; where each is among them */
    steklov_argument highest;          /* u_t or u_tt */
    dense_matrix symbol, coupled, mass, product;
    double *sizes;
    double complex *eigenvalues;

    extreme fastest, growth;    /* of |lambda|; the same of those with a positive real part */
    extreme positive, negative; /* of |det S|^(1 / count), by its sign */
    size_t mixed;               /* a node at which it has both signs, or NONE */
} wave_test;

/* Takes a value into account. */
static void note(extreme *largest, double value, size_t node)
{
    if (value > largest->value)
        *largest = (extreme){value, node};
}

/* test->eigenvalues = those of a, which is overwritten. */
static steklov_status find_eigenvalues(const wave_test *test, dense_matrix a, steklov_error *error)
{
    test->eigenvalues[0] = a.entries[0];
    return a.rows == 1 ? STEKLOV_OK : sk_eigenvalues(a, test->eigenvalues, error);
}

/* Fills S, K - kappa^2 S and M or N. False if a row of S vanishes or is not finite. */
static bool fill_matrices(const wave_test *test, size_t node, double angle)
{
    const steklov_system *system = test->jacobian->work.system;
    const steklov_law *equations = &system->options.equations;
    const double c = cos(angle), s = sin(angle), kappa = SHORT_WAVE / system->diameter;
    for (size_t i = 0; i < test->count; i++) {
        test->sizes[i] = 0;
        for (size_t j = 0; j < test->count; j++) {
            double f[2][2];
            second_derivatives(test->jacobian, node, test->components[i], test->components[j], f);
            const double symbol = c * c * f[0][0] + c * s * (f[0][1] + f[1][0]) + s * s * f[1][1];
            *sk_entry(test->symbol, i, j) = symbol;
            *sk_entry(test->coupled, i, j) = -kappa * kappa * symbol;
            *sk_entry(test->mass, i, j) = 0;
            test->sizes[i] += kappa * kappa * fabs(symbol);
        }
        if (!(test->sizes[i] > 0 && isfinite(test->sizes[i])))
            return false;
    }
    for (size_t d = 0; d < equations->dependency_count; d++) {
        const steklov_dependency on = equations->dependencies[d];
        if (on.argument != STEKLOV_U && on.argument != test->highest)
            continue;
        const size_t i = test->place[on.output], j = test->place[on.index];
        if (i != NONE && j != NONE && (on.argument != STEKLOV_U || i != j))
            *sk_entry(on.argument == STEKLOV_U ? test->coupled : test->mass, i, j) +=
                test->jacobian->equations[d][node];
    }
    return true;
}

/* Notes the rates. Each eigenvalue of inv(K - kappa^2 S) M that is not 0 is a -1 / lambda. */
static steklov_status note_rates(wave_test *test, size_t node, steklov_error *error)
{
    double amplification = 0, largest = 0;
    if (test->count == 1) {
        test->product.entries[0] = test->mass.entries[0] / test->coupled.entries[0];
    } else {
        TRY(sk_invert(test->coupled, test->sizes, &amplification, error));
        sk_gemm(1, test->coupled, test->mass, 0, test->product);
    }
    if (!isfinite(amplification))
        return STEKLOV_OK;
    TRY(find_eigenvalues(test, test->product, error));
    for (size_t i = 0; i < test->count; i++)
        largest = fmax(largest, cabs(test->eigenvalues[i]));
    for (size_t i = 0; i < test->count; i++) {
        const double size = cabs(test->eigenvalues[i]);
        if (!(size > 1e-10 * largest))
            continue;
        note(&test->fastest, 1 / size, node);
        if (-creal(test->eigenvalues[i]) > 1e-6 * size)
            note(&test->growth, 1 / size, node);
    }
    return STEKLOV_OK;
}

/* Tries waves along the principal axes of each component's own second derivatives. */
static steklov_status test_node(wave_test *test, size_t node, steklov_error *error)
{
    const size_t dimension = test->jacobian->work.system->mesh->dimension;
    double least = 0, most = 0;
    for (size_t n = 0; n < (dimension == 2 ? 2 * test->count : 1); n++) {
        double f[2][2];
        second_derivatives(test->jacobian, node, test->components[n / 2], test->components[n / 2],
                           f);
        const double axis = dimension == 2 ? atan2(f[0][1] + f[1][0], f[0][0] - f[1][1]) / 2 : 0;
        if (!fill_matrices(test, node, axis + (double)(n % 2) * M_PI / 2))
            continue;
        TRY(note_rates(test, node, error));
        TRY(find_eigenvalues(test, test->symbol, error));
        double complex product = 1;
        for (size_t i = 0; i < test->count; i++)
            product *= test->eigenvalues[i];
        const double determinant = creal(product);
        note(determinant > 0 ? &test->positive : &test->negative,
             pow(fabs(determinant), 1 / (double)test->count), node);
        least = fmin(least, determinant);
        most = fmax(most, determinant);
    }
    if (fmin(-least, most) > 1e-13 * fmax(-least, most))
        test->mixed = node;
    return STEKLOV_OK;
}

/* Tries all nodes, or with several components one in each leaf. */
static steklov_status test_nodes(wave_test *test, memory_pool *scratch, steklov_error *error)
{
    const steklov_system *system = test->jacobian->work.system;
    test->components = NEW(scratch, size_t, system->components);
    test->place = NEW(scratch, size_t, system->components);
    REQUIRE_MEMORY(scratch);
    for (size_t c = 0; c < system->components; c++) {
        test->place[c] = system->traits[c].diffuses ? test->count : NONE;
        if (!system->traits[c].diffuses)
            continue;
        test->components[test->count++] = c;
        if (system->traits[c].used[STEKLOV_UTT])
            test->highest = STEKLOV_UTT;
    }
    test->symbol = sk_matrix(scratch, 1, test->count, test->count);
    test->coupled = sk_matrix(scratch, 1, test->count, test->count);
    test->mass = sk_matrix(scratch, 1, test->count, test->count);
    test->product = sk_matrix(scratch, 1, test->count, test->count);
    test->sizes = sk_doubles(scratch, test->count);
    test->eigenvalues = NEW(scratch, double complex, test->count);
    REQUIRE_MEMORY(scratch);
    const size_t stride = test->count == 1 ? 1 : system->mesh->leaf_nodes;
    for (size_t node = stride / 2; node < system->mesh->interior_nodes && test->count > 0;
         node += stride)
        TRY(test_node(test, node, error));
    return STEKLOV_OK;
}

/* Fails if condition n is a u_t + b u_n + ... = 0 with a b < 0. Short waves along the side then
 * grow without bound, and a wave gains energy there. */
static steklov_status check_moving_condition(const system_jacobian *jacobian, size_t n,
                                             steklov_error *error)
{
    const steklov_system *system = jacobian->work.system;
    const steklov_side_condition *condition = &system->options.conditions[n];
    const side_points *side = &system->sides[condition->side];
    const bool *used = system->traits[condition->unknown].used;
    for (size_t i = 0; i < side->at.count && (system->mesh->dimension == 2 || used[STEKLOV_UTT]);
         i++) {
        const condition_slopes slopes = sk_condition_slopes(jacobian, n, i);
        REQUIRE_OF(STEKLOV_CAUSE_BOUNDARY_DATA,
                   slopes.rate * slopes.outward >= 0 ||
                       jacobian->work.condition[condition->unknown][side->first + i] != n,
                   "the problem is ill posed at (%g, %g): in a boundary condition, the time "
                   "derivative and "
                   "the outward derivative must have factors of one sign, as in u_t + u_n = 0",
                   side->at.x[i], side->at.y[i]);
    }
    return STEKLOV_OK;
}

steklov_status sk_check_posed(const system_jacobian *jacobian, steklov_error *error)
{
    const steklov_system *system = jacobian->work.system;
    const double *x = system->x, *y = system->y;
    wave_test test = {.jacobian = jacobian, .highest = STEKLOV_UT, .mixed = NONE};
    memory_pool scratch = {0};
    const steklov_status status = test_nodes(&test, &scratch, error);
    sk_release(&scratch);
    TRY(status);
    for (size_t n = 0; n < system->options.condition_count; n++)
        TRY(check_moving_condition(jacobian, n, error));
    REQUIRE_OF(STEKLOV_CAUSE_BACKWARD_DIFFUSION,
               test.growth.value <= WRONG_SHARE * test.fastest.value,
               "the problem is ill posed at (%g, %g), t = %g: it diffuses backward there, so that "
               "the shortest waves grow fastest",
               x[test.growth.node], y[test.growth.node], jacobian->work.t);
    REQUIRE_OF(STEKLOV_CAUSE_NOT_ELLIPTIC, test.mixed == NONE,
               "the equations are not elliptic at (%g, %g): their second derivatives cancel in "
               "some direction",
               x[test.mixed], y[test.mixed]);
    const extreme a = test.positive, b = test.negative;
    REQUIRE_OF(STEKLOV_CAUSE_NOT_ELLIPTIC,
               fmin(a.value, b.value) <= WRONG_SHARE * fmax(a.value, b.value),
               "the equations are not elliptic: the factor of their second derivatives changes "
               "sign between (%g, %g) and (%g, %g)",
               x[a.node], y[a.node], x[b.node], y[b.node]);
    return STEKLOV_OK;
}
