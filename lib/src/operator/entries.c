/* The collocation matrix entry by entry: each leaf's rows, applied to its unit vectors. */
#include "operator/operator.h"

typedef struct {
    const steklov_operator *op;
    steklov_entry_callback callback;
    void *user;
    int code;                     /* the callback's first failure */
    double *unit, *inside, *work; /* scratch */
} entry_sink;

/* Hands over an entry, unless it is zero or the callback has failed. */
static void emit(entry_sink *sink, size_t row, size_t column, double complex value)
{
    if (value != 0 && sink->code == 0)
        sink->code =
            sink->callback(row, column, (steklov_complex){creal(value), cimag(value)}, sink->user);
}

/* The leaf's share of one column: its rows and fluxes, applied to that unit vector. */
static void emit_column(entry_sink *sink, leaf_values unit, size_t column)
{
    const steklov_operator *op = sink->op;
    const steklov_mesh *mesh = op->mesh;
    double *inside = sink->inside, flux[EDGE_DOUBLES];
    sk_leaf_rows(op, unit, inside, sink->work);
    for (size_t k = 0; k < mesh->leaf_nodes; k++)
        emit(sink, unit.leaf * mesh->leaf_nodes + k, column, sk_get(op->reals, inside, k));
    sk_leaf_flux(op, unit, flux, sink->work);
    sk_project_flux(op, unit.leaf, flux);
    for (size_t e = 0; e < mesh->edges_per_leaf; e++) {
        const size_t own = mesh->leaves[unit.leaf].face[e];
        const size_t face = mesh->faces[own].kind == FACE_HANGING ? mesh->faces[own].whole : own;
        if (sk_is_dirichlet(op, face))
            continue;
        for (size_t k = 0; k < mesh->face_nodes; k++)
            emit(sink, sk_face_start(mesh, face) + k, column,
                 sk_get(op->reals, flux, e * mesh->face_nodes + k));
    }
}

/* The leaf's share of the columns of its inner nodes and of its edges. */
static void emit_leaf(entry_sink *sink, size_t leaf)
{
    const steklov_mesh *mesh = sink->op->mesh;
    const size_t reals = sink->op->reals, n = mesh->face_nodes;
    double *unit = sink->unit;
    for (size_t k = 0; k < mesh->leaf_nodes; k++) {
        unit[reals * k] = 1;
        emit_column(sink, (leaf_values){mesh, reals, leaf, unit, NULL},
                    leaf * mesh->leaf_nodes + k);
        unit[reals * k] = 0;
    }
    for (size_t k = 0; k < mesh->edges_per_leaf * n; k++) {
        unit[reals * k] = 1;
        emit_column(sink, (leaf_values){mesh, reals, leaf, NULL, unit},
                    sk_face_start(mesh, mesh->leaves[leaf].face[k / n]) +
                        sk_turned_node(mesh, leaf, k / n, k % n));
        unit[reals * k] = 0;
    }
}

/* The part of a face's rows that is no flux. */
static void emit_face(entry_sink *sink, size_t face)
{
    const steklov_operator *op = sink->op;
    const steklov_mesh *mesh = op->mesh;
    const mesh_face *f = &mesh->faces[face];
    const bool hanging = f->kind == FACE_HANGING;
    for (size_t i = 0, row = sk_face_start(mesh, face); i < mesh->face_nodes; i++, row++) {
        const double complex robin = sk_get(op->reals, op->robin, face * mesh->face_nodes + i);
        emit(sink, row, row, hanging || sk_is_dirichlet(op, face) ? 1 : robin);
        if (!hanging)
            continue;
        for (size_t j = 0; j < mesh->face_nodes; j++)
            emit(sink, row, sk_face_start(mesh, f->whole) + j,
                 -*sk_line_entry(mesh->basis.to_half[f->half], i, j));
    }
}

steklov_status steklov_operator_entries(const steklov_operator *op, steklov_entry_callback entry,
                                        void *user, steklov_error *error)
{
    REQUIRE_GIVEN(op);
    REQUIRE_GIVEN(entry);
    memory_pool scratch = {0};
    const size_t length = op->reals * op->mesh->leaf_nodes;
    entry_sink sink = {.op = op, .callback = entry, .user = user};
    double *memory = sk_doubles(&scratch, 2 * length + sk_work_doubles(op) + EDGE_DOUBLES);
    REQUIRE_MEMORY(&scratch);
    sink.inside = memory;
    sink.work = sink.inside + length;
    sink.unit = sink.work + sk_work_doubles(op);
    for (size_t leaf = 0; leaf < op->mesh->leaf_count && sink.code == 0; leaf++)
        emit_leaf(&sink, leaf);
    for (size_t face = 0; face < op->mesh->face_count && sink.code == 0; face++)
        emit_face(&sink, face);
    sk_release(&scratch);
    if (sink.code != 0)
        return FAILURE(STEKLOV_CALLBACK_FAILED, STEKLOV_CAUSE_FUNCTION,
                       "the callback for entries returned %d", sink.code);
    return STEKLOV_OK;
}
