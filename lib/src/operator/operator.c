/* Samples and checks an operator's coefficients. */
#include "operator/operator.h"

#include "field/function.h"
#include "operator/forms.h"

#include <math.h>
#include <string.h>

/* A constant is stored for one leaf, and zero not at all; with a map, neither stays what it is. */
static steklov_status sample_term(steklov_operator *op, size_t term, const steklov_function *f,
                                  const char *name, steklov_error *error)
{
    const steklov_mesh *mesh = op->mesh;
    const bool is_derivative = term != TERM_U, changes = mesh->mapped && is_derivative;
    if (sk_is_zero(f) && !changes)
        return STEKLOV_OK;
    const bool varies = f->callback || changes;
    const size_t count = varies ? mesh->interior_nodes : mesh->leaf_nodes;
    double *values = sk_doubles(&op->pool, op->reals * count);
    REQUIRE_MEMORY(&op->pool);
    const function_role role = {STEKLOV_CAUSE_COEFFICIENT, name};
    TRY(sk_sample(f, role, op->reals, sk_node_points(mesh, 0, count, 0), values, error));
    bool zero = !changes;
    for (size_t i = 0; i < op->reals * count; i++) {
        values[i] = (term == TERM_XY ? 2 : 1) * values[i] + 0.0; /* + 0.0 turns -0 into 0 */
        zero = zero && values[i] == 0;
    }
    op->term[term] = zero ? NULL : values;
    op->term_step[term] = varies ? op->reals * mesh->leaf_nodes : 0;
    return STEKLOV_OK;
}

/* op->term = the coefficients at the interior nodes, in physical coordinates. */
static steklov_status sample_terms(steklov_operator *op, const steklov_operator_options *options,
                                   steklov_error *error)
{
    static const char *const names[TERMS] = {"c11", "c22", "c1", "c2", "c12", "c"};
    const steklov_function *given[TERMS] = {&options->c11, &options->c22, &options->c1,
                                            &options->c2,  &options->c12, &options->c};
    for (size_t term = 0; term < TERMS; term++) {
        if (op->mesh->dimension == 1 && (term == TERM_YY || term == TERM_Y || term == TERM_XY))
            REQUIRE_OF(STEKLOV_CAUSE_COEFFICIENT, sk_is_zero(given[term]),
                       "the mesh is 1D, but %s is given", names[term]);
        else
            TRY(sample_term(op, term, given[term], names[term], error));
    }
    return STEKLOV_OK;
}

/* Turned by the phase midway between c11 and c22, the real part of [c11 c12; c12 c22] must be
 * positive definite, and that phase must not flip from one place to another. */
static steklov_status check_elliptic(const steklov_operator *op, steklov_error *error)
{
    const steklov_mesh *mesh = op->mesh;
    const size_t yy = mesh->dimension == 2 ? TERM_YY : TERM_XX;
    const bool varies = op->term_step[TERM_XX] || op->term_step[yy] || op->term_step[TERM_XY];
    double complex first_turn = 0;
    for (size_t node = 0; node < (varies ? mesh->interior_nodes : 1); node++) {
        const size_t leaf = node / mesh->leaf_nodes, k = node % mesh->leaf_nodes;
        const double complex c11 = sk_term_at(op, TERM_XX, leaf, k);
        const double complex c22 = sk_term_at(op, yy, leaf, k);
        const double complex c12 = sk_term_at(op, TERM_XY, leaf, k) / 2;
        const double complex turn = conj(c11 / cabs(c11) + c22 / cabs(c22));
        const double a = creal(turn * c11), b = creal(turn * c12), c = creal(turn * c22);
        REQUIRE_OF(
            STEKLOV_CAUSE_NOT_ELLIPTIC, a > 0 && fabs(b) < sqrt(a) * sqrt(c) * (1 - 1e-14),
            "the operator is not elliptic at (%g, %g), where c11 = %g, c12 = %g and c22 = %g%s",
            mesh->x[node], mesh->y[node], creal(c11), creal(c12),
            creal(sk_term_at(op, TERM_YY, leaf, k)), op->reals == 2 ? " (real parts)" : "");
        first_turn = node == 0 ? turn : first_turn;
        REQUIRE_OF(STEKLOV_CAUSE_NOT_ELLIPTIC,
                   creal(turn * conj(first_turn)) > -0.999 * cabs(turn) * cabs(first_turn),
                   "the operator is not elliptic: c11 changes sign between (%g, %g) and (%g, %g)",
                   mesh->x[0], mesh->y[0], mesh->x[node], mesh->y[node]);
    }
    return STEKLOV_OK;
}

/* op->condition and op->robin = the condition on each side, and its coefficient. */
static steklov_status sample_conditions(steklov_operator *op,
                                        const steklov_operator_options *options,
                                        memory_pool *scratch, steklov_error *error)
{
    const steklov_mesh *mesh = op->mesh;
    op->condition = sk_copy_per_side(mesh, &op->pool, options->conditions, options->condition,
                                     sizeof *op->condition);
    const steklov_function *robin =
        sk_copy_per_side(mesh, scratch, options->robins, options->robin, sizeof *robin);
    REQUIRE_MEMORY(&op->pool);
    REQUIRE_MEMORY(scratch);
    for (size_t s = 0; s < mesh->side_count; s++) {
        const steklov_condition condition = op->condition[s];
        REQUIRE((unsigned)condition <= STEKLOV_ROBIN, "the condition on %s is %d",
                sk_side_name(mesh, s).text, (int)condition);
        REQUIRE_OF(STEKLOV_CAUSE_ROBIN_COEFFICIENT,
                   condition == STEKLOV_ROBIN || sk_is_zero(&robin[s]),
                   "%s has a Robin coefficient, but its condition is not STEKLOV_ROBIN",
                   sk_side_name(mesh, s).text);
        op->condition[s] = mesh->sides[s].count > 0 ? condition : STEKLOV_DIRICHLET;
    }
    const size_t inside = op->reals * mesh->interior_nodes, all = op->reals * mesh->nodes;
    double *field = sk_doubles(scratch, all);
    REQUIRE_MEMORY(scratch);
    op->robin = sk_doubles(&op->pool, all - inside);
    REQUIRE_MEMORY(&op->pool);
    TRY(sk_sample_sides(mesh, robin, AS_ROBIN_COEFFICIENT, op->reals, 0, field, error));
    memcpy(op->robin, field + inside, (all - inside) * sizeof *field);
    return STEKLOV_OK;
}

/* op->conductivity = that of each edge's leaf, across the edge. The conditions are on u_n itself.
 */
static steklov_status sample_conductivity(steklov_operator *op, const steklov_function given[2],
                                          steklov_error *error)
{
    const steklov_mesh *mesh = op->mesh;
    if (sk_is_zero(&given[0]) && sk_is_zero(&given[1]))
        return STEKLOV_OK;
    if (mesh->blocks)
        REQUIRE_OF(STEKLOV_CAUSE_COEFFICIENT, sk_is_isotropic(op),
                   "on blocks, a conductivity needs c11 = c22 and c12 = 0");
    else
        REQUIRE_OF(STEKLOV_CAUSE_COEFFICIENT, !op->term[TERM_XY] && !mesh->mapped,
                   "a conductivity cannot go with c12 or a map");
    op->conductivity = sk_doubles(&op->pool, EDGES * mesh->leaf_count);
    REQUIRE_MEMORY(&op->pool);
    double sign[2] = {0, 0};
    for (size_t edge = 0; edge < EDGES * mesh->leaf_count; edge++) {
        const size_t node = edge / EDGES * mesh->leaf_nodes;
        const size_t d = mesh->blocks ? 0 : edge % EDGES / 2;
        double value[2] = {1, 0};
        op->conductivity[edge] = 1;
        if (d >= mesh->dimension || mesh->faces[sk_face_of_edge(mesh, edge)].kind == FACE_BOUNDARY)
            continue;
        TRY(sk_sample(&given[d], (function_role){STEKLOV_CAUSE_COEFFICIENT, "the conductivity"},
                      op->reals, sk_node_points(mesh, node, 1, 0), value, error));
        sign[d] = sign[d] != 0 ? sign[d] : copysign(1, value[0]);
        op->conductivity[edge] = sign[d] * value[0];
        REQUIRE_OF(STEKLOV_CAUSE_NOT_ELLIPTIC, op->conductivity[edge] > 0 && value[1] == 0,
                   "the conductivity vanishes, is not real or changes sign at (%g, %g)",
                   mesh->x[node], mesh->y[node]);
    }
    return STEKLOV_OK;
}

void sk_extend_fingerprint(fingerprint *print, size_t count, const double *values)
{
    for (size_t i = 0; i < count; i++, print->count++) {
        const double term = values ? (double)(1 + print->count % 101) * values[i] : 0;
        print->sum += term;
        print->size += fabs(term);
    }
}

/* op->print = a sum over the terms and the conditions, before a map rewrites them. */
static void take_fingerprint(steklov_operator *op)
{
    const steklov_mesh *mesh = op->mesh;
    for (size_t term = 0; term < TERMS; term++)
        for (size_t leaf = 0; leaf < mesh->leaf_count; leaf++)
            sk_extend_fingerprint(&op->print, op->reals * mesh->leaf_nodes,
                                  sk_term(op, term, leaf));
    sk_extend_fingerprint(&op->print, op->reals * (mesh->nodes - mesh->interior_nodes), op->robin);
    for (size_t face = 0; face < mesh->face_count; face++)
        sk_extend_fingerprint(&op->print, 1, &(double){sk_is_dirichlet(op, face)});
    if (op->conductivity)
        sk_extend_fingerprint(&op->print, EDGES * mesh->leaf_count, op->conductivity);
}

/* Samples and checks the coefficients, and then chooses the form. */
static steklov_status build_operator(steklov_operator *op, const steklov_operator_options *options,
                                     memory_pool *scratch, steklov_error *error)
{
    TRY(sk_reals_in(options->scalar, &op->reals, error));
    TRY(sample_terms(op, options, error));
    TRY(check_elliptic(op, error));
    TRY(sample_conditions(op, options, scratch, error));
    TRY(sample_conductivity(op, options->conductivity, error));
    take_fingerprint(op);
    return sk_choose_form(op, scratch, error);
}

steklov_status steklov_operator_create(const steklov_mesh *mesh,
                                       const steklov_operator_options *options,
                                       steklov_operator **op, steklov_error *error)
{
    REQUIRE_GIVEN(op);
    *op = NULL;
    REQUIRE_GIVEN(mesh);
    steklov_operator_options ours;
    void *handle = NULL;
    TRY(sk_read_options(&ours, sizeof ours, options, "steklov_operator_options", error));
    TRY(sk_new_handle(sizeof **op, &handle, error));
    ((steklov_operator *)handle)->mesh = mesh;
    memory_pool scratch = {0};
    const steklov_status status = build_operator(handle, &ours, &scratch, error);
    sk_release(&scratch);
    if (status == STEKLOV_OK)
        *op = handle;
    else
        steklov_operator_destroy(handle);
    return status;
}

void steklov_operator_destroy(steklov_operator *op)
{
    if (op)
        sk_release(&op->pool);
}

/* a == b, where NULL is all zeros. */
static bool same_values(size_t count, const double *a, const double *b)
{
    for (size_t i = 0; i < count; i++)
        if ((a ? a[i] : 0) != (b ? b[i] : 0))
            return false;
    return true;
}

bool sk_same_operator(const steklov_operator *a, const steklov_operator *b)
{
    const steklov_mesh *mesh = a->mesh;
    if (a == b)
        return true;
    if (mesh != b->mesh || a->reals != b->reals ||
        memcmp(a->condition, b->condition, mesh->side_count * sizeof *a->condition) != 0 ||
        !same_values(sk_face_doubles(a), a->robin, b->robin) ||
        !same_values(EDGES * mesh->leaf_count, a->conductivity, b->conductivity))
        return false;
    for (size_t leaf = 0; leaf < mesh->leaf_count; leaf++)
        for (size_t term = 0; term < TERMS; term++)
            if (!same_values(a->reals * mesh->leaf_nodes, sk_term(a, term, leaf),
                             sk_term(b, term, leaf)))
                return false;
    return true;
}

steklov_status steklov_operator_load(const steklov_operator *op, const steklov_function *f,
                                     const steklov_function *boundary, double t, double *rhs,
                                     steklov_error *error)
{
    REQUIRE_GIVEN(op);
    REQUIRE_GIVEN(rhs);
    const steklov_mesh *mesh = op->mesh;
    memset(rhs, 0, op->reals * mesh->nodes * sizeof *rhs);
    if (f)
        TRY(sk_sample(f, (function_role){STEKLOV_CAUSE_FORCING, "the right-hand side"}, op->reals,
                      sk_node_points(mesh, 0, mesh->interior_nodes, t), rhs, error));
    if (boundary)
        TRY(sk_sample_sides(mesh, boundary, AS_BOUNDARY_DATA, op->reals, t, rhs, error));
    return STEKLOV_OK;
}
