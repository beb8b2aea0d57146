/* Factors every class of leaves, then every class of boxes from the bottom up, in parallel. */
#include "solver/solver.h"

/* A box class's Dirichlet-to-Neumann matrix, kept until its last parent is done. */
typedef struct {
    memory_pool pool;
    dense_matrix matrix;
    size_t last_height;
} pending_dtn;

typedef struct {
    steklov_solver *solver;
    line_list lines;
    pending_dtn *pending;
    size_t held; /* bytes, now */
    first_failure failure;
} factorization;

typedef steklov_status class_work(factorization *f, size_t class_index, memory_pool *scratch,
                                  size_t *kept_bytes, steklov_error *error);

static steklov_status factor_line(factorization *f, size_t index, memory_pool *scratch,
                                  size_t *kept_bytes, steklov_error *error)
{
    *kept_bytes = 0;
    return sk_diagonalise_line(f->solver->system.op, f->lines.lines[index], scratch, error);
}

/* A class that does not separate is marked for the next phase. */
static steklov_status factor_separable_class(factorization *f, size_t class_index,
                                             memory_pool *scratch, size_t *kept_bytes,
                                             steklov_error *error)
{
    const steklov_solver *solver = f->solver;
    leaf_solver *leaf = &solver->leaves[class_index];
    leaf->kind = LEAF_DENSE;
    TRY(sk_try_separable(&solver->system,
                         sk_first_member(&solver->tree.leaves_by_class, class_index), leaf, scratch,
                         error));
    *kept_bytes = leaf->pool.bytes;
    return STEKLOV_OK;
}

static steklov_status factor_dense_class(factorization *f, size_t class_index, memory_pool *scratch,
                                         size_t *kept_bytes, steklov_error *error)
{
    const steklov_solver *solver = f->solver;
    leaf_solver *leaf = &solver->leaves[class_index];
    if (leaf->kind != LEAF_DENSE)
        return STEKLOV_OK;
    *kept_bytes = leaf->inverse.reals * leaf->inverse.rows *
                  (leaf->inverse.columns + leaf->from_edges.columns) * sizeof(double);
    return sk_factor_dense(&solver->system,
                           sk_first_member(&solver->tree.leaves_by_class, class_index), leaf,
                           scratch, error);
}

static steklov_status factor_box_class(factorization *f, size_t class_index, memory_pool *scratch,
                                       size_t *kept_bytes, steklov_error *error)
{
    const steklov_solver *solver = f->solver;
    const steklov_operator *op = solver->system.op;
    const merge_tree *tree = &solver->tree;
    const size_t index = sk_first_member(&tree->boxes_by_class, class_index);
    const tree_box *box = &tree->boxes[index];
    dense_matrix parts[2] = {{0}};
    if (box->height == 0)
        TRY(sk_leaf_dtn(&solver->system, &solver->leaves[tree->leaf_class[index]], index, scratch,
                        parts, error));
    for (size_t c = 0; c < 2 && box->height > 0; c++)
        parts[c] = f->pending[tree->box_class[box->child[c]]].matrix;

    pending_dtn *result = &f->pending[class_index];
    const size_t kept = box->kept * op->mesh->face_nodes;
    const size_t eliminated = box->eliminated * op->mesh->face_nodes;
    result->matrix = sk_matrix(&result->pool, op->reals, kept, kept);
    REQUIRE_MEMORY(&result->pool);
    *kept_bytes =
        result->pool.bytes + op->reals * eliminated * (eliminated + 2 * kept) * sizeof(double);
    return sk_merge(solver, index, parts, result->matrix, scratch, error);
}

typedef struct {
    factorization *f;
    size_t count;
    const size_t *classes;
    class_work *work;
} class_batch;

static void work_through(team_member *self, void *context)
{
    const class_batch *batch = context;
    factorization *f = batch->f;
    for (size_t k = 0; sk_next_item(self, batch->count, &k);) {
        memory_pool scratch = {0};
        steklov_error error = {{0}};
        size_t kept_bytes = 0;
        const steklov_status status =
            batch->work(f, batch->classes ? batch->classes[k] : k, &scratch, &kept_bytes, &error);
        sk_note_failure(self, &f->failure, k, status, &error);
        sk_lock(self);
        f->held += kept_bytes;
        const size_t working = sk_min(batch->count, self->size) * scratch.bytes;
        f->solver->peak_bytes = sk_max(f->solver->peak_bytes, f->held + working);
        sk_unlock(self);
        sk_release(&scratch);
    }
}

/* Runs the work for classes[0..count), or for 0..count if that is NULL. */
static steklov_status for_classes(factorization *f, size_t count, const size_t *classes,
                                  class_work *work, steklov_error *error)
{
    sk_run_team(f->solver->threads, work_through, &(class_batch){f, count, classes, work});
    return sk_report_failure(&f->failure, error);
}

/* One allocation per pass, in the order of the solve, so that it streams. */
static steklov_status reserve_merges(steklov_solver *solver, size_t pass, steklov_error *error)
{
    const merge_tree *tree = &solver->tree;
    const size_t reals = solver->system.op->reals, n = solver->system.op->mesh->face_nodes;
    size_t doubles = 0;
    for (size_t c = 0; c < tree->boxes_by_class.count; c++) {
        const tree_box *box = &tree->boxes[sk_first_member(&tree->boxes_by_class, c)];
        const size_t s = n * box->eliminated, e = n * box->kept;
        solver->merges[c].matrix[pass] = pass == UP ? (packed_matrix){reals, s + e, s, NULL}
                                                    : (packed_matrix){reals, s, e, NULL};
        doubles += reals * s * (pass == UP ? s + e : e);
    }
    double *slab = sk_doubles(&solver->pool, doubles);
    REQUIRE_MEMORY(&solver->pool);
    for (size_t k = 0; k < tree->boxes_by_class.count; k++) {
        packed_matrix *matrix = &solver->merges[tree->classes_by_height.members[k]].matrix[pass];
        *matrix = sk_packed(&slab, reals, matrix->rows, matrix->columns);
    }
    return STEKLOV_OK;
}

/* The same for the leaves that are dense. */
static steklov_status reserve_leaves(steklov_solver *solver, steklov_error *error)
{
    const steklov_mesh *mesh = solver->system.op->mesh;
    const size_t reals = solver->system.op->reals, n = mesh->leaf_nodes;
    const size_t edge_nodes = mesh->edges_per_leaf * mesh->face_nodes;
    leaf_solver *const end = solver->leaves + solver->tree.leaves_by_class.count;
    size_t rows = 0;
    for (const leaf_solver *leaf = solver->leaves; leaf < end; leaf++)
        rows += leaf->kind == LEAF_DENSE ? n : 0;
    double *up = sk_doubles(&solver->pool, sk_times(rows, reals * n));
    double *down = sk_doubles(&solver->pool, sk_times(rows, reals * edge_nodes));
    REQUIRE_MEMORY(&solver->pool);
    for (leaf_solver *leaf = solver->leaves; leaf < end; leaf++)
        if (leaf->kind == LEAF_DENSE) {
            leaf->inverse = sk_packed(&up, reals, n, n);
            leaf->from_edges = sk_packed(&down, reals, n, edge_nodes);
        }
    return STEKLOV_OK;
}

static steklov_status factor_leaves(factorization *f, steklov_error *error)
{
    steklov_solver *solver = f->solver;
    const size_t classes = solver->tree.leaves_by_class.count;
    if (solver->system.shift == 0 && solver->system.scale == 0)
        return STEKLOV_OK;
    TRY(for_classes(f, f->lines.count, NULL, factor_line, error));
    TRY(for_classes(f, classes, NULL, factor_separable_class, error));
    TRY(reserve_leaves(solver, error));
    return for_classes(f, classes, NULL, factor_dense_class, error);
}

static steklov_status factor_by_height(factorization *f, memory_pool *scratch, steklov_error *error)
{
    steklov_solver *solver = f->solver;
    const merge_tree *tree = &solver->tree;
    const class_list *heights = &tree->classes_by_height;
    for (const tree_box *box = tree->boxes; box < tree->boxes + tree->box_count; box++)
        for (size_t c = 0; c < 2 && box->height > 0; c++) {
            size_t *last = &f->pending[tree->box_class[box->child[c]]].last_height;
            *last = sk_max(*last, box->height);
        }
    TRY(sk_share_lines(&solver->system, &tree->leaves_by_class, solver->leaves, &solver->pool,
                       scratch, &f->lines, error));
    f->held = solver->pool.bytes;
    TRY(reserve_merges(solver, UP, error));
    TRY(reserve_merges(solver, DOWN, error));
    TRY(factor_leaves(f, error));
    for (size_t height = 0; height < heights->count; height++) {
        TRY(for_classes(f, sk_member_count(heights, height),
                        heights->members + heights->start[height], factor_box_class, error));
        for (size_t c = 0; c < tree->boxes_by_class.count; c++)
            if (f->pending[c].last_height == height) {
                f->held -= f->pending[c].pool.bytes;
                sk_release(&f->pending[c].pool);
            }
    }
    return STEKLOV_OK;
}

steklov_status sk_factor(steklov_solver *solver, steklov_error *error)
{
    const size_t classes = solver->tree.boxes_by_class.count;
    solver->leaves = NEW(&solver->pool, leaf_solver, solver->tree.leaves_by_class.count);
    solver->merges = NEW(&solver->pool, merge_solver, classes);
    REQUIRE_MEMORY(&solver->pool);
    memory_pool scratch = {0};
    factorization f = {.solver = solver};
    f.pending = NEW(&scratch, pending_dtn, classes);
    REQUIRE_MEMORY(&scratch);
    const steklov_status status = factor_by_height(&f, &scratch, error);
    for (size_t c = 0; c < classes; c++)
        sk_release(&f.pending[c].pool);
    sk_release(&scratch);
    return status;
}
