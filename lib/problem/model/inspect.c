/* Errors, resolution and point values of a model's solution. */
#include "problem/model/model.h"

#include <math.h>

/* Data that differ from the exact solution by less than this share of it are taken to agree. */
static const double DATA_AGREEMENT = 1e-6;

/* max |a - b| over the nodes, where b may be NULL; a NaN stays. */
static double largest_difference(const problem_model *m, const double *a, const double *b)
{
    double largest = 0;
    for (size_t i = 0; i < m->nodes; i++) {
        const double complex d = model_value(m, a, i) - (b ? model_value(m, b, i) : 0);
        const double square = creal(d) * creal(d) + cimag(d) * cimag(d);
        largest = square > largest || isnan(square) ? square : largest;
    }
    return sqrt(largest);
}

static steklov_status sample(const problem_model *m, const formula *f, double *field,
                             steklov_error *error)
{
    const steklov_function function = formula_as_function(m->spec.store, m->spec.reals, f);
    return steklov_field_sample(m->mesh, m->scalar, &function, m->t, field, error);
}

exit_code model_summarise(const problem_model *m, size_t unknown, field_summary *summary,
                          steklov_error *error)
{
    const double *u = model_field(m, unknown);
    const formula *exact = m->spec.unknowns[unknown].exact;
    size_t node = 0;
    *summary = (field_summary){.largest = largest_difference(m, u, NULL), .error = NAN};
    PROPAGATE(exit_code_of_status(
        steklov_field_tail(m->mesh, m->scalar, u, &summary->tail, &node, error)));
    summary->tail = summary->tail > 0 ? summary->tail / summary->largest : 0;
    summary->tail_at[0] = steklov_mesh_x(m->mesh)[node];
    summary->tail_at[1] = steklov_mesh_y(m->mesh)[node];
    if (!exact)
        return EXIT_DONE;
    memory_pool scratch = {0};
    double *field = pool_array(&scratch, m->length, sizeof *field);
    const steklov_status status = sample(m, exact, field, error);
    summary->error = status == STEKLOV_OK ? largest_difference(m, u, field) : NAN;
    pool_free(&scratch);
    /* A similarity solution, such as erfc(x / sqrt(t)), has no value at its start. */
    if (status != STEKLOV_OK && (m->spec.steady || m->t > m->spec.start))
        return fail_with(EXIT_BAD_USAGE, error, "in the exact solution, %s",
                         pool_format(m->pool, "%s", error->message));
    return EXIT_DONE;
}

exit_code model_error(const problem_model *m, double *largest, steklov_error *error)
{
    *largest = 0;
    for (size_t k = 0; k < m->spec.names.count; k++) {
        field_summary summary;
        PROPAGATE(model_summarise(m, k, &summary, error));
        if (m->spec.unknowns[k].exact && !(summary.error <= *largest))
            *largest = summary.error;
    }
    return EXIT_DONE;
}

const char *model_point_text(const problem_model *m, const double at[2])
{
    return pool_format(m->pool, m->spec.dimension == 2 ? "(%.3g, %.3g)" : "x = %.3g", at[0], at[1]);
}

static bool is_measured(const problem_spec *spec, size_t unknown)
{
    return !spec->has_exact || spec->unknowns[unknown].exact;
}

double model_size(const problem_model *m)
{
    double size = 0;
    for (size_t k = 0; k < m->spec.names.count; k++)
        if (is_measured(&m->spec, k))
            size = fmax(size, largest_difference(m, model_field(m, k), NULL));
    return size;
}

/* On one and the same mesh the nodes are compared directly, which adds no rounding. */
exit_code model_distance(const problem_model *coarse, const problem_model *fine, double *largest,
                         steklov_error *error)
{
    memory_pool scratch = {0};
    double *values = pool_array(&scratch, coarse->length, sizeof *values);
    const bool same_mesh = coarse->nodes == fine->nodes;
    steklov_status status = STEKLOV_OK;
    *largest = 0;
    for (size_t k = 0; k < coarse->spec.names.count && status == STEKLOV_OK; k++) {
        if (!is_measured(&coarse->spec, k))
            continue;
        if (!same_mesh)
            status = steklov_field_evaluate(fine->mesh, fine->scalar, model_field(fine, k),
                                            coarse->nodes, steklov_mesh_x(coarse->mesh),
                                            steklov_mesh_y(coarse->mesh), values, error);
        *largest = fmax(*largest, largest_difference(coarse, model_field(coarse, k),
                                                     same_mesh ? model_field(fine, k) : values));
    }
    pool_free(&scratch);
    return exit_code_of_status(status);
}

exit_code model_probe(const problem_model *m, size_t unknown, symbol_kind symbol,
                      const double point[2], double complex *value, steklov_error *error)
{
    memory_pool scratch = {0};
    const double *field = model_field(m, unknown);
    steklov_status status = STEKLOV_OK;
    if (symbol != SYMBOL_U) {
        double *slope = pool_array(&scratch, m->length, sizeof *slope);
        status = steklov_field_derivative(
            m->mesh, m->scalar, field, symbol == SYMBOL_UX ? STEKLOV_X : STEKLOV_Y, slope, error);
        field = slope;
    }
    double parts[2] = {0, 0};
    status = status ? status
                    : steklov_field_evaluate(m->mesh, m->scalar, field, 1, point, point + 1, parts,
                                             error);
    *value = complex_of(parts[0], parts[1]);
    pool_free(&scratch);
    return exit_code_of_status(status);
}

/* The largest misfit on the boundary, at the start and the end; NaN where it cannot be told. */
static double boundary_misfit(const problem_model *m, size_t k, double *field)
{
    steklov_function misfits[STEKLOV_SIDES];
    for (size_t side = 0; side < STEKLOV_SIDES; side++)
        misfits[side] = formula_as_function(m->spec.store, m->spec.reals,
                                            m->spec.unknowns[k].sides[side].misfit);
    double largest = 0;
    for (size_t end = 0; end < 2; end++) {
        if (steklov_operator_load(m->operators[k], NULL, misfits, end ? m->spec.end : m->spec.start,
                                  field, NULL))
            return NAN;
        largest = fmax(largest, largest_difference(m, field, NULL));
    }
    return largest;
}

/* If the nodes miss a steep k in (k u_x)_x, u looks smooth and is wrong. A stated jump is meant. */
static void warn_of_steep_factor(const problem_model *m, size_t k, symbol_kind symbol,
                                 double *field)
{
    const formula *factor = m->spec.unknowns[k].factors[symbol];
    double tail = 0;
    size_t node = 0;
    if (factor->kind == NUMBER || factor->jumps || sample(m, factor, field, NULL) ||
        steklov_field_tail(m->mesh, m->scalar, field, &tail, &node, NULL) ||
        tail <= UNRESOLVED_TAIL * largest_difference(m, field, NULL))
        return;
    fprintf(stderr,
            "steklov: warning: the mesh does not resolve the factor of %s%s near %s, so even a "
            "smooth result may be wrong. Add leaves there.\n",
            m->spec.names.words[k], symbol_names[symbol],
            model_point_text(
                m, (double[]){steklov_mesh_x(m->mesh)[node], steklov_mesh_y(m->mesh)[node]}));
}

void model_warn_of_data(const problem_model *m)
{
    memory_pool scratch = {0};
    double *field = pool_array(&scratch, m->length, sizeof *field);
    for (size_t k = 0; k < m->spec.names.count; k++) {
        const unknown_spec *u = &m->spec.unknowns[k];
        warn_of_steep_factor(m, k, SYMBOL_UXX, field);
        warn_of_steep_factor(m, k, SYMBOL_UYY, field);
        if (!u->exact)
            continue;
        const double allowed =
            DATA_AGREEMENT * (1 + largest_difference(m, model_field(m, k), NULL));
        const formula *initial_misfit =
            formula_binary(m->spec.store, SUBTRACT, u->initial, u->exact);
        const double misfits[] = {
            boundary_misfit(m, k, field),
            sample(m, initial_misfit, field, NULL) ? NAN : largest_difference(m, field, NULL)};
        for (size_t n = 0; n < 2; n++)
            if (misfits[n] > allowed)
                fprintf(stderr,
                        "steklov: warning: the %s data of %s differ from the exact solution's by "
                        "up to %.2g, so the error cannot vanish\n",
                        n ? "initial" : "boundary", m->spec.names.words[k], misfits[n]);
    }
    pool_free(&scratch);
}
