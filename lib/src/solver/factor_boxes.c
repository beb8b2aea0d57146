/* Merges one box of each class, height by height from the leaves to the root. */
#include "solver/factor.h"

/* The Schur complement of a class of boxes, kept until its last parent is done. */
typedef struct {
    memory_pool pool;
    dense_matrix matrix;
    size_t last_height;
} pending_dtn;

typedef struct {
    steklov_solver *solver;
    pending_dtn *pending; /* per class */
} box_factorization;

/* *part = the Dirichlet-to-Neumann matrix of a leaf, as its box takes it. */
static steklov_status leaf_part(const steklov_solver *solver, size_t leaf, memory_pool *scratch,
                                dense_matrix *part, steklov_error *error)
{
    if (solver->system.given) {
        *part = solver->system.given->dtn[leaf];
        return STEKLOV_OK;
    }
    const leaf_solver *inside = &solver->leaves[solver->classes.leaf_class[leaf]];
    TRY(sk_leaf_dtn(&solver->system, inside, leaf, scratch, part, error));
    sk_fit_to_faces(solver->system.op, leaf, *part);
    *part = sk_seen_matrix(&solver->classes.view, leaf, *part, scratch);
    return sk_pool_status(scratch, error);
}

/* Merges the first box of a class. */
static steklov_status factor_box(void *context, factor_task *task, steklov_error *error)
{
    const box_factorization *f = context;
    const steklov_solver *solver = f->solver;
    const steklov_operator *op = solver->system.op;
    const size_t index = sk_first_member(&solver->classes.boxes, task->index);
    const tree_box *box = &solver->tree.boxes[index];
    dense_matrix parts[2] = {{0}};
    if (box->height == 0) /* the leaves are the first boxes, in their own order */
        TRY(leaf_part(solver, index, &task->scratch, &parts[0], error));
    else
        for (size_t c = 0; c < 2; c++)
            parts[c] = f->pending[solver->classes.box_class[box->child[c]]].matrix;

    const box_solver *factors = &solver->boxes[task->index];
    pending_dtn *schur = &f->pending[task->index];
    const size_t kept = box->kept * sk_values_per_face(&solver->system);
    schur->matrix = sk_matrix(&schur->pool, op->reals, kept, kept);
    REQUIRE_MEMORY(&schur->pool);
    task->kept_bytes = schur->pool.bytes + sk_packed_bytes(factors->matrix[UP]) +
                       sk_packed_bytes(factors->matrix[DOWN]);
    return sk_merge(&solver->system, box, parts, factors, schur->matrix, &task->scratch, error);
}

/* Gives the boxes their memory for one pass: one slab, in the order of the solve, so that it
 * streams. */
static steklov_status reserve_boxes(steklov_solver *solver, size_t pass, steklov_error *error)
{
    const class_list *classes = &solver->classes.boxes;
    const size_t reals = solver->system.op->reals, n = sk_values_per_face(&solver->system);
    size_t doubles = 0;
    for (size_t c = 0; c < classes->count; c++) {
        const tree_box *box = &solver->tree.boxes[sk_first_member(classes, c)];
        const size_t s = n * box->eliminated, e = n * box->kept;
        packed_matrix *matrix = &solver->boxes[c].matrix[pass];
        *matrix = pass == UP ? (packed_matrix){reals, s + e, s, NULL}
                             : (packed_matrix){reals, s, e, NULL};
        doubles += reals * matrix->rows * matrix->columns;
    }
    double *slab = sk_slab(&solver->pool, doubles);
    REQUIRE_MEMORY(&solver->pool);
    for (size_t k = 0; k < classes->count; k++) {
        packed_matrix *matrix = &solver->boxes[solver->classes.by_height.members[k]].matrix[pass];
        *matrix = sk_packed(&slab, reals, matrix->rows, matrix->columns);
    }
    return STEKLOV_OK;
}

/* Sets each pending matrix's last_height to that of its highest parent. */
static void find_last_uses(const box_factorization *f)
{
    const merge_tree *tree = &f->solver->tree;
    for (size_t index = f->solver->system.op->mesh->leaf_count; index < tree->box_count; index++) {
        const tree_box *parent = &tree->boxes[index];
        for (size_t c = 0; c < 2; c++) {
            pending_dtn *child = &f->pending[f->solver->classes.box_class[parent->child[c]]];
            child->last_height = sk_max(child->last_height, parent->height);
        }
    }
}

/* Merges all boxes of one height, and frees the matrices that no higher one needs. */
static steklov_status factor_height(box_factorization *f, factor_team *team, size_t height,
                                    steklov_error *error)
{
    const class_list *heights = &f->solver->classes.by_height;
    TRY(sk_for_classes(team, sk_member_count(heights, height),
                       heights->members + heights->start[height], factor_box, f, error));
    for (size_t c = 0; c < f->solver->classes.boxes.count; c++)
        if (f->pending[c].last_height == height) {
            team->held -= f->pending[c].pool.bytes;
            sk_release(&f->pending[c].pool);
        }
    return STEKLOV_OK;
}

steklov_status sk_factor_boxes(steklov_solver *solver, factor_team *team, steklov_error *error)
{
    const size_t classes = solver->classes.boxes.count;
    solver->boxes = NEW(&solver->pool, box_solver, classes);
    REQUIRE_MEMORY(&solver->pool);
    TRY(reserve_boxes(solver, UP, error));
    TRY(reserve_boxes(solver, DOWN, error));
    memory_pool scratch = {0};
    box_factorization f = {solver, NEW(&scratch, pending_dtn, classes)};
    REQUIRE_MEMORY(&scratch);
    find_last_uses(&f);
    steklov_status status = STEKLOV_OK;
    for (size_t height = 0; height < solver->classes.by_height.count && status == STEKLOV_OK;
         height++)
        status = factor_height(&f, team, height, error);
    for (size_t c = 0; c < classes; c++)
        sk_release(&f.pending[c].pool);
    sk_release(&scratch);
    return status;
}
