/* Holds a Jacobian against differences of the residual. */
#include "algebra/vector.h"
#include "system/newton.h"

#include <math.h>
#include <string.h>

/* About the cube root of the rounding unit, which suits a central difference. */
static const double SHARE = 1e-5;

/* v = a wave without symmetry in each component, SHARE times as large as its unknown. */
static void choose_direction(const steklov_system *system, const double *u, double *v)
{
    const steklov_mesh *mesh = system->mesh;
    for (size_t c = 0; c < system->components; c++) {
        const double size =
            SHARE * sk_unit_of(sk_unknown_extent(system, u, c / system->reals).size);
        for (size_t node = 0; node < mesh->nodes; node++) {
            const double x = mesh->x[node] / system->diameter, y = mesh->y[node] / system->diameter;
            v[sk_position(system, c, node)] =
                size * sin((2 + 0.3 * (double)c) * x + 1.3 * y + 1 + (double)c);
        }
    }
    sk_fill_hanging_faces(mesh, system->reals, system->options.unknown_count, v);
}

/* steklov_system_check, with its memory. */
static steklov_status compare(newton_solver *newton, const double *u, double *miss,
                              memory_pool *scratch, steklov_error *error)
{
    const steklov_system *system = newton->system;
    const size_t n = system->doubles;
    double *difference = sk_doubles(scratch, system->length);
    newton->problem.base = sk_doubles(scratch, n);
    REQUIRE_MEMORY(scratch);
    memcpy(newton->change, u, n * sizeof *u);
    TRY(sk_newton_linearise(newton, error));
    TRY(sk_require_finite_rows(system, newton->correction, STEKLOV_CAUSE_FUNCTION, "for this state",
                               error));
    TRY(sk_newton_factor(newton, NULL, error));
    double *v = newton->correction;
    choose_direction(system, u, v);
    memcpy(difference, v, n * sizeof *v);
    for (int sign = -1; sign <= 1; sign += 2) {
        TRY(sk_newton_try(newton, sign, NULL, error));
        sk_axpy(1, n, 0.5 * sign, newton->next_correction, difference);
    }
    *miss = 0;
    for (size_t k = 0; k < system->options.unknown_count; k++)
        *miss = fmax(*miss, sk_unknown_extent(system, difference, k).size /
                                sk_unknown_extent(system, v, k).size);
    return STEKLOV_OK;
}

steklov_status steklov_system_check(const steklov_system *system, double t, const double *u,
                                    double rate, double *miss, steklov_error *error)
{
    REQUIRE_GIVEN(system);
    REQUIRE_GIVEN(u);
    REQUIRE_GIVEN(miss);
    memory_pool scratch = {0};
    newton_solver newton = sk_newton_solver(system, &scratch);
    newton.problem = (newton_problem){.t = t, .rate = rate};
    const steklov_status status = compare(&newton, u, miss, &scratch, error);
    sk_release_factors(&newton.factors);
    sk_release(&scratch);
    return status;
}
