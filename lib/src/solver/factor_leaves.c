/* Factors one leaf of each class: as a separable one where that works, and else as a dense one. */
#include "solver/factor.h"

typedef struct {
    steklov_solver *solver;
    line_list lines;
} leaf_factorization;

/* Inverts the first leaf of a class, unless it is separable. */
static steklov_status factor_dense(void *context, factor_task *task, steklov_error *error)
{
    const steklov_solver *solver = context;
    const leaf_solver *leaf = &solver->leaves[task->index];
    if (leaf->kind != LEAF_DENSE)
        return STEKLOV_OK;
    task->kept_bytes =
        sk_packed_bytes(leaf->dense.inverse) + sk_packed_bytes(leaf->dense.from_edges);
    return sk_factor_dense(&solver->system, sk_first_member(&solver->classes.leaves, task->index),
                           &leaf->dense, &task->scratch, error);
}

/* Gives the dense leaves their memory: one slab per pass, in the order of the solve, so that it
 * streams. */
static steklov_status reserve_dense(steklov_solver *solver, steklov_error *error)
{
    const steklov_mesh *mesh = solver->system.op->mesh;
    const size_t reals = solver->system.op->reals, n = mesh->leaf_nodes;
    const size_t edge_nodes = mesh->edges_per_leaf * mesh->face_nodes;
    const size_t classes = solver->classes.leaves.count;
    size_t rows = 0;
    for (size_t c = 0; c < classes; c++)
        if (solver->leaves[c].kind == LEAF_DENSE)
            rows += n;
    double *up = sk_slab(&solver->pool, sk_times(rows, reals * (n + edge_nodes)));
    REQUIRE_MEMORY(&solver->pool);
    double *down = up + rows * reals * n;
    for (size_t c = 0; c < classes; c++)
        if (solver->leaves[c].kind == LEAF_DENSE)
            solver->leaves[c].dense =
                (dense_leaf){sk_packed(&up, reals, n, n), sk_packed(&down, reals, n, edge_nodes)};
    return STEKLOV_OK;
}

/* Finds the eigenvectors of one grid line. */
static steklov_status factor_line(void *context, factor_task *task, steklov_error *error)
{
    const leaf_factorization *f = context;
    return sk_diagonalise_line(f->solver->system.op, f->lines.lines[task->index], &task->scratch,
                               error);
}

/* Makes a class separable, if its first leaf allows. */
static steklov_status factor_separable(void *context, factor_task *task, steklov_error *error)
{
    const steklov_solver *solver = context;
    leaf_solver *leaf = &solver->leaves[task->index];
    bool usable = false;
    TRY(sk_factor_separable(&solver->system, sk_first_member(&solver->classes.leaves, task->index),
                            &leaf->separable, &usable, &task->scratch, error));
    if (usable)
        leaf->kind = LEAF_SEPARABLE;
    task->kept_bytes = leaf->separable.pool.bytes;
    return STEKLOV_OK;
}

/* Diagonalises the distinct grid lines, and then tries each class with them. */
static steklov_status find_separable(steklov_solver *solver, factor_team *team,
                                     memory_pool *scratch, steklov_error *error)
{
    const steklov_operator *op = solver->system.op;
    const class_list *classes = &solver->classes.leaves;
    leaf_factorization f = {solver, sk_line_list(op, classes->count, scratch)};
    REQUIRE_MEMORY(scratch);
    const size_t bytes_before = solver->pool.bytes;
    for (size_t c = 0; c < classes->count; c++)
        TRY(sk_find_lines(op, sk_first_member(classes, c), &solver->leaves[c].separable, &f.lines,
                          &solver->pool, error));
    team->held += solver->pool.bytes - bytes_before;
    TRY(sk_for_classes(team, f.lines.count, NULL, factor_line, &f, error));
    return sk_for_classes(team, classes->count, NULL, factor_separable, solver, error);
}

steklov_status sk_factor_leaves(steklov_solver *solver, factor_team *team, steklov_error *error)
{
    const linear_system *system = &solver->system;
    const size_t classes = solver->classes.leaves.count;
    solver->leaves = NEW(&solver->pool, leaf_solver, classes);
    REQUIRE_MEMORY(&solver->pool);
    team->held = solver->pool.bytes;
    if (system->shift == 0 && system->scale == 0)
        return STEKLOV_OK; /* all are LEAF_EMPTY */
    for (size_t c = 0; c < classes; c++)
        solver->leaves[c].kind = LEAF_DENSE;
    if (!system->dense && system->scale != 0 && system->op->mesh->dimension == 2 &&
        !system->op->form->slanted) {
        memory_pool scratch = {0};
        const steklov_status status = find_separable(solver, team, &scratch, error);
        sk_release(&scratch);
        TRY(status);
    }
    TRY(reserve_dense(solver, error));
    return sk_for_classes(team, classes, NULL, factor_dense, solver, error);
}
