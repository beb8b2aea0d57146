/* The rows and Newton's matrix in the caller's hands, as for eigenvalues. */
#include "system/factor.h"

#include <string.h>

struct steklov_jacobian {
    memory_pool pool;
    system_factors factors;
    double *vector;
};

steklov_status steklov_system_rows(const steklov_system *system, double t, const double *u,
                                   const double *ut, double *rows, steklov_error *error)
{
    REQUIRE(system && u && rows, "steklov_system_rows: an argument is NULL");
    memory_pool scratch = {0};
    system_work work = sk_system_work(system, &scratch);
    double *vector = sk_doubles(&scratch, system->length);
    TRY(sk_release_if_refused(&scratch, error));
    const steklov_status status = sk_residual(&work, (system_state){t, u, ut, NULL}, vector, error);
    if (status == STEKLOV_OK)
        memcpy(rows, vector, system->doubles * sizeof *rows);
    sk_release(&scratch);
    return status;
}

/* Linearises at the state, and factors. */
static steklov_status build_jacobian(steklov_jacobian *j, const steklov_system *system,
                                     system_state state, memory_pool *scratch, steklov_error *error)
{
    system_jacobian derivatives = sk_system_jacobian(system, scratch);
    REQUIRE_MEMORY(scratch);
    j->vector = sk_doubles(&j->pool, system->length);
    REQUIRE_MEMORY(&j->pool);
    TRY(sk_linearise(&derivatives, state, j->vector, error));
    TRY(sk_require_finite_rows(system, j->vector, STEKLOV_CAUSE_FUNCTION, "for this state", error));
    return sk_factor_system(&derivatives, &(matrix_choice){.count = 1}, &j->factors, error);
}

steklov_status steklov_jacobian_create(const steklov_system *system, double t, const double *u,
                                       steklov_jacobian **jacobian, steklov_error *error)
{
    REQUIRE_GIVEN(jacobian);
    *jacobian = NULL;
    REQUIRE(system && u, "steklov_jacobian_create: an argument is NULL");
    void *handle = NULL;
    TRY(sk_new_handle(sizeof **jacobian, &handle, error));
    memory_pool scratch = {0};
    const steklov_status status =
        build_jacobian(handle, system, (system_state){.t = t, .u = u}, &scratch, error);
    sk_release(&scratch);
    if (status == STEKLOV_OK)
        *jacobian = handle;
    else
        steklov_jacobian_destroy(handle);
    return status;
}

void steklov_jacobian_destroy(steklov_jacobian *jacobian)
{
    if (!jacobian)
        return;
    sk_release_factors(&jacobian->factors);
    sk_release(&jacobian->pool);
}

void steklov_jacobian_solve(steklov_jacobian *jacobian, double *v)
{
    const system_factor *factor = &jacobian->factors.of[0];
    const steklov_system *system = factor->system;
    memcpy(jacobian->vector, v, system->doubles * sizeof *v);
    memset(jacobian->vector + system->doubles, 0, system->components * sizeof *v);
    sk_solve_system(factor, jacobian->vector);
    memcpy(v, jacobian->vector, system->doubles * sizeof *v);
}
