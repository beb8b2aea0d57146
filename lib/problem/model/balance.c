/* The equation of an unknown that floats is given a constant that makes it solvable. Where the
 * sources balance the fluxes through the boundary, that is an error of the mesh, and falls with p.
 * One that stays is the problem's own. */
#include "problem/model/model.h"

#include <math.h>

enum { MORE_NODES = 3, MOST_P = 64, OPINIONS = 2 };

/* Two constants agree within this share. One is judged again once it has grown by the factor. */
static const double AGREEMENT = 0.1, GROWTH = 10;

/* *same = whether a run with this p has the same constant for unknown k. One that fails has not. */
static void compare_constants(problem_model *m, size_t k, int p, bool *same)
{
    problem_spec spec = *m->spec;
    spec.mesh.p = p;
    steklov_error error;
    remark_list unread = {.pool = spec.store->scratch};
    m->second = pool_array(spec.store->pool, 1, sizeof *m->second);
    *m->second = (problem_model){&spec, m->survey, &unread, .guide = m};
    const double ours = model_unknown_statistics(m, k).imbalance;
    *same = require_room(&spec, &error) == STEKLOV_OK &&
            model_open(m->second, &error) == STEKLOV_OK &&
            model_advance(m->second, m->t, &error) == STEKLOV_OK &&
            fabs(model_unknown_statistics(m->second, k).imbalance - ours) < AGREEMENT * ours;
    model_close(m->second);
    m->second = NULL;
}

steklov_status require_balance(problem_model *m, steklov_error *error)
{
    const problem_spec *spec = m->spec;
    for (size_t k = 0; k < spec->names.count && spec->general; k++) {
        const double constant = model_unknown_statistics(m, k).imbalance;
        const int stride =
            spec->mesh.p + OPINIONS * MORE_NODES <= MOST_P ? MORE_NODES : -MORE_NODES;
        bool stays = constant > GROWTH * m->harmless_imbalance[k];
        if (!stays)
            continue;
        for (int n = 1; n <= OPINIONS && stays; n++)
            compare_constants(m, k, spec->mesh.p + n * stride, &stays);
        if (stays)
            return fail_at(
                spec->unknowns[spec->general->rows[k].line].place, STEKLOV_CAUSE_NULL_SPACE, error,
                "there is no solution, for the source is incompatible: no condition holds %s "
                "itself, so the source must balance the flux through the boundary, but its "
                "mean is off by %.3g",
                spec->names.words[k], constant);
        m->harmless_imbalance[k] = constant;
    }
    return STEKLOV_OK;
}
