#include "problem/model/inspect.h"

#include "support/numbers.h"

#include <steklov/leaves.h>

/* *distance = max |u - exact| over the nodes. A similarity solution, such as erfc(x / sqrt(t)), has
 * no value at its start, and the distance is then NaN. */
static steklov_status measure_error(const problem_model *m, size_t unknown, double *distance,
                                    steklov_error *error)
{
    memory_pool *scratch = m->spec->store->scratch;
    const pool_mark mark = pool_here(scratch);
    double *exact = model_scratch_field(m);
    const steklov_status status =
        steklov_field_sample(m->mesh, m->scalar, &m->exact[unknown], m->t, exact, error);
    *distance = status == STEKLOV_OK
                    ? largest_distance(m->spec->reals, m->nodes, model_field(m, unknown), exact)
                    : NAN;
    pool_rewind(scratch, mark);
    if (status == STEKLOV_CALLBACK_FAILED)
        return out_of_memory(error);
    if (status != STEKLOV_OK && (m->spec->steady || m->t > m->spec->start))
        return bad_input(STEKLOV_CAUSE_EXACT_SOLUTION, error, "in the exact solution, %s",
                         error->message);
    return STEKLOV_OK;
}

steklov_status model_summarise(const problem_model *m, size_t unknown, field_summary *summary,
                               steklov_error *error)
{
    const double *u = model_field(m, unknown);
    size_t node = 0;
    *summary = (field_summary){.t = users_time(m->spec, m->t),
                               .largest = largest_distance(m->spec->reals, m->nodes, u, NULL),
                               .error = NAN};
    TRY(steklov_field_tail(m->mesh, m->scalar, u, &summary->tail, &node, error));
    summary->tail = summary->tail > 0 ? summary->tail / summary->largest : 0;
    summary->tail_at[0] = steklov_mesh_x(m->mesh)[node];
    summary->tail_at[1] = steklov_mesh_y(m->mesh)[node];
    if (m->spec->unknowns[unknown].exact)
        TRY(measure_error(m, unknown, &summary->error, error));
    return STEKLOV_OK;
}

steklov_status model_evaluate(const problem_model *m, size_t unknown, symbol_kind symbol,
                              size_t count, const double *x, const double *y, double *values,
                              steklov_error *error)
{
    const double *field = model_field(m, unknown);
    TRY(steklov_field_evaluate(m->mesh, m->scalar, field, count, x, y, values, error));
    if (symbol == SYMBOL_U)
        return STEKLOV_OK;
    /* That has checked the points. A derivative may jump between materials, so it comes from the
     * point's own leaf. */
    size_t *leaves = pool_array(m->spec->store->scratch, count, sizeof *leaves);
    double *across = pool_array(m->spec->store->scratch, count, 2 * sizeof *across);
    TRY(steklov_mesh_locate(m->mesh, count, x, y, leaves, across, error));
    for (size_t i = 0; i < count; i++) {
        double *value = values + m->spec->reals * i;
        const steklov_leaf_grid point = {sizeof point,
                                         leaves[i],
                                         {1, 1},
                                         {&across[2 * i], &across[2 * i + 1]},
                                         .ux = symbol == SYMBOL_UX ? value : NULL,
                                         .uy = symbol == SYMBOL_UY ? value : NULL};
        TRY(steklov_field_in_leaf(m->mesh, m->scalar, field, &point, error));
    }
    return STEKLOV_OK;
}

/* *largest = the largest error of the unknowns that have an exact solution. */
static steklov_status largest_error(const problem_model *m, double *largest, steklov_error *error)
{
    *largest = 0;
    for (size_t k = 0; k < m->spec->names.count; k++) {
        double distance = 0;
        if (m->spec->unknowns[k].exact)
            TRY(measure_error(m, k, &distance, error));
        if (distance > *largest || isnan(distance))
            *largest = distance;
    }
    return STEKLOV_OK;
}

steklov_check check_of_value(const value_check *line, steklov_complex value)
{
    const double distance = cabs(complex_of(value.real, value.imag) - line->expected);
    return (steklov_check){.name = line->name,
                           .value = value,
                           .expected = {creal(line->expected), cimag(line->expected)},
                           .distance = distance,
                           .tolerance = line->tolerance,
                           .holds = distance <= line->tolerance};
}

steklov_status model_check(const problem_model *m, const value_check *line, steklov_check *result,
                           steklov_error *error)
{
    double value[2] = {0, 0};
    if (line->symbol)
        TRY(model_evaluate(m, line->symbol->unknown, line->symbol->symbol, 1, &line->point[0],
                           &line->point[1], value, error));
    else
        TRY(largest_error(m, &value[0], error));
    *result = check_of_value(line, (steklov_complex){value[0], value[1]});
    if (!line->symbol) {
        result->of_error = 1;
        result->value.real = 0;
    }
    return STEKLOV_OK;
}
