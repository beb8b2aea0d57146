#include "field/function.h"

#include <math.h>

steklov_status sk_call(const steklov_function *f, function_role role, size_t reals,
                       steklov_points at, double *values, steklov_error *error)
{
    if (f->callback) {
        const int code = at.count > 0 ? f->callback(&at, values, f->user) : 0;
        if (code != 0)
            return FAILURE(STEKLOV_CALLBACK_FAILED, role.cause,
                           "the callback for %s returned %d at t = %g", role.name, code, at.t);
        return STEKLOV_OK;
    }
    REQUIRE_OF(role.cause, reals == 2 || f->imag == 0,
               "%s has the imaginary part %g, but the problem is real", role.name, f->imag);
    for (size_t i = 0; i < at.count; i++)
        sk_put(reals, values, i, sk_complex(f->real, f->imag));
    return STEKLOV_OK;
}

steklov_status sk_sample(const steklov_function *f, function_role role, size_t reals,
                         steklov_points at, double *values, steklov_error *error)
{
    TRY(sk_call(f, role, reals, at, values, error));
    for (size_t i = 0; i < reals * at.count; i++)
        REQUIRE_OF(role.cause, isfinite(values[i]),
                   "%s is not finite: it is %g at x = %g, y = %g, t = %g", role.name,
                   isnan(values[i]) ? NAN : values[i], at.x[i / reals], at.y[i / reals], at.t);
    return STEKLOV_OK;
}

steklov_status sk_sample_sides(const steklov_mesh *mesh, const steklov_function *functions,
                               function_role role, size_t reals, double t, double *field,
                               steklov_error *error)
{
    enum { POINTS_AT_ONCE = 1024 };
    double values[2 * POINTS_AT_ONCE];
    for (size_t s = 0; s < mesh->side_count; s++) {
        const mesh_side *side = &mesh->sides[s];
        for (size_t k = 0; k < side->count; k += POINTS_AT_ONCE) {
            const size_t count = sk_min(POINTS_AT_ONCE, side->count - k);
            const steklov_points at = {count,        t,           side->x + k, side->y + k,
                                       side->nx + k, side->ny + k};
            TRY(sk_sample(&functions[s], role, reals, at, values, error));
            for (size_t i = 0; i < count; i++)
                sk_put(reals, field, side->nodes[k + i], sk_get(reals, values, i));
        }
    }
    return STEKLOV_OK;
}

steklov_status steklov_field_sample(const steklov_mesh *mesh, steklov_scalar scalar,
                                    const steklov_function *function, double t, double *field,
                                    steklov_error *error)
{
    REQUIRE_GIVEN(mesh);
    REQUIRE_GIVEN(function);
    REQUIRE_GIVEN(field);
    size_t reals = 1;
    TRY(sk_reals_in(scalar, &reals, error));
    return sk_sample(function, (function_role){STEKLOV_CAUSE_FUNCTION, "the function"}, reals,
                     sk_node_points(mesh, 0, mesh->nodes, t), field, error);
}
