#include "stepper/face_values.h"

#include "algebra/vector.h"

#include <string.h>

enum { MOST_TIMES = 5 };

/* What the boundary rows of a field must give: the sum of weights[m] g(t + m spacing). */
typedef struct {
    double t, spacing;
    size_t count;
    double weights[MOST_TIMES];
    bool keep_kinks;
} face_target;

/* u += the face values that take its face rows to the target. `scratch` is room for two fields. */
static steklov_status correct_faces(const pde_system *system, const unknown_group *group,
                                    const steklov_function *boundary, const face_target *target,
                                    double *u, double *scratch, steklov_error *error)
{
    const steklov_mesh *mesh = system->mesh;
    const size_t face_length = system->reals * mesh->face_nodes, first = system->first_face;
    double *rows = scratch, *correction = scratch + system->field;
    memset(correction, 0, system->field * sizeof *correction);
    for (size_t m = 0; m < target->count; m++) {
        const double t = target->t + (double)m * target->spacing;
        TRY(steklov_operator_load(group->op, NULL, boundary, t, rows, error));
        sk_axpy(1, system->field - first, target->weights[m], rows + first, correction + first);
    }
    sk_fill_hanging_faces(mesh, system->reals, 1, u);
    TRY(steklov_operator_apply(group->op, u, rows, error));
    for (size_t i = first; i < system->field; i++)
        if (!target->keep_kinks || mesh->faces[(i - first) / face_length].kind == FACE_BOUNDARY)
            correction[i] -= rows[i];
    sk_continuity_solve(&group->continuity, correction);
    sk_add_to(system->field - first, correction + first, u + first);
    return STEKLOV_OK;
}

/* Corrects field_of[k] of the state u, for each unknown k that has one. */
static steklov_status correct_fields(const pde_system *system, const size_t *field_of,
                                     const face_target *target, double *u, steklov_error *error)
{
    memory_pool pool = {0};
    double *scratch = sk_doubles(&pool, 2 * system->field);
    REQUIRE_MEMORY(&pool);
    steklov_status status = STEKLOV_OK;
    for (size_t g = 0; g < system->group_count; g++) {
        const unknown_group *group = &system->groups[g];
        for (size_t m = 0; m < group->count && status == STEKLOV_OK; m++) {
            const size_t k = group->unknowns[m];
            if (field_of[k] != NONE)
                status = correct_faces(system, group, system->equations[k].boundaries, target,
                                       u + field_of[k] * system->field, scratch, error);
        }
    }
    sk_release(&pool);
    return status;
}

/* The slope form sees only g_t, and would never notice a state that contradicts g. */
steklov_status sk_meet_face_rows(const pde_system *system, double t, bool keep_kinks, double *u,
                                 steklov_error *error)
{
    const face_target target = {.t = t, .count = 1, .weights = {1}, .keep_kinks = keep_kinks};
    return correct_fields(system, system->unknown_of, &target, u, error);
}

/* A one-sided difference of order 4 is enough: the stages find their own face values, so these are
 * for the caller alone. */
steklov_status sk_meet_velocity_rows(const pde_system *system, double t, double span, double *u,
                                     steklov_error *error)
{
    if (system->fields == system->unknowns)
        return STEKLOV_OK;
    const double h = span / 256;
    const face_target target = {
        .t = t,
        .spacing = h,
        .count = MOST_TIMES,
        .weights = {-25 / (12 * h), 4 / h, -3 / h, 4 / (3 * h), -1 / (4 * h)}};
    return correct_fields(system, system->velocity_of, &target, u, error);
}
