/* Creates a solver, and answers for it in public. */
#include "base/blas.h"
#include "base/threads.h"
#include "solver/factor.h"

/* Whether a constant solves the homogeneous system. Rounding could hide that on a large mesh. */
static bool floats_freely(const linear_system *system)
{
    const steklov_operator *op = system->op;
    if (system->shift != 0 || system->scale == 0 || op->term[TERM_U])
        return false;
    for (size_t face = 0; face < op->mesh->face_count; face++)
        if (sk_is_dirichlet(op, face))
            return false;
    for (size_t i = 0; i < op->reals * (op->mesh->nodes - op->mesh->interior_nodes); i++)
        if (op->robin[i] != 0)
            return false;
    return true;
}

/* The tree, the leaves, the boxes, and a plan for the solves. */
static steklov_status build_solver(steklov_solver *solver, steklov_error *error)
{
    if (floats_freely(&solver->system))
        return FAILURE(
            STEKLOV_SINGULAR, STEKLOV_CAUSE_NULL_SPACE,
            "the problem is singular: with c = 0 and only Neumann or periodic sides, any "
            "constant can be added to a solution");
    TRY(sk_classify_leaves(&solver->system, &solver->pool, &solver->classes, error));
    TRY(sk_build_tree(&solver->classes.view, &solver->pool, &solver->tree, error));
    TRY(sk_classify_boxes(solver->system.op, &solver->tree, &solver->pool, &solver->classes,
                          error));
    factor_team team = {.threads = solver->threads};
    TRY(sk_prepare_blas(&team.threads, error));
    TRY(sk_factor_leaves(solver, &team, error));
    TRY(sk_factor_boxes(solver, &team, error));
    solver->peak_bytes = team.peak;
    return sk_plan_jobs(solver, error);
}

steklov_status sk_solver_create(const linear_system *system, int threads, steklov_solver **solver,
                                steklov_error *error)
{
    void *handle = NULL;
    TRY(sk_new_handle(sizeof **solver, &handle, error));
    steklov_solver *fresh = handle;
    fresh->system = *system;
    fresh->threads = threads;
    const steklov_status status = build_solver(fresh, error);
    if (status == STEKLOV_OK)
        *solver = fresh;
    else
        steklov_solver_destroy(fresh);
    return status;
}

steklov_status steklov_solver_create(const steklov_operator *op,
                                     const steklov_solver_options *options, steklov_solver **solver,
                                     steklov_error *error)
{
    REQUIRE_GIVEN(solver);
    *solver = NULL;
    REQUIRE_GIVEN(op);
    steklov_solver_options ours = {0};
    if (options)
        TRY(sk_read_options(&ours, sizeof ours, options, "steklov_solver_options", error));
    const linear_system system = {.op = op, .scale = 1, .dense = ours.dense};
    return sk_solver_create(&system, sk_threads_for(op->mesh->nodes), solver, error);
}

void steklov_solver_destroy(steklov_solver *solver)
{
    if (!solver)
        return;
    if (solver->leaves)
        for (size_t c = 0; c < solver->classes.leaves.count; c++)
            sk_release(&solver->leaves[c].separable.pool);
    sk_release(&solver->pool);
}

size_t steklov_solver_workspace_bytes(const steklov_solver *solver, size_t count)
{
    return sk_workspace_doubles(solver, count) * sizeof(double);
}

steklov_status steklov_solver_solve(const steklov_solver *solver, size_t count, const double *rhs,
                                    double *solutions, void *workspace, steklov_error *error)
{
    REQUIRE_GIVEN(solver);
    REQUIRE_GIVEN(rhs);
    REQUIRE_GIVEN(solutions);
    const size_t length = solver->system.op->reals * solver->system.op->mesh->nodes;
    REQUIRE(sk_times(count, length * sizeof *rhs) < PTRDIFF_MAX,
            "%zu right-hand sides are more than memory can hold", count);
    memory_pool scratch = {0};
    if (!workspace)
        workspace = sk_doubles(&scratch, sk_workspace_doubles(solver, count));
    REQUIRE_MEMORY(&scratch);
    for (size_t done = 0; done < count; done += RHS_AT_ONCE) {
        const size_t batch = sk_min(RHS_AT_ONCE, count - done);
        const double *from[RHS_AT_ONCE];
        double *to[RHS_AT_ONCE];
        for (size_t r = 0; r < batch; r++) {
            from[r] = rhs + (done + r) * length;
            to[r] = solutions + (done + r) * length;
        }
        sk_solve(solver, batch, from, to, workspace);
    }
    sk_release(&scratch);
    return STEKLOV_OK;
}

size_t sk_solver_bytes(const steklov_solver *solver)
{
    size_t bytes = solver->pool.bytes;
    for (size_t c = 0; c < solver->classes.leaves.count; c++)
        bytes += solver->leaves[c].separable.pool.bytes;
    return bytes;
}

/* The operations that eliminate s values beside e others. */
static double elimination_flops(size_t reals, size_t s, size_t e)
{
    return 2 * (double)(reals * reals * s) * (double)(s + e) * (double)(s + e);
}

void steklov_solver_get_statistics(const steklov_solver *solver,
                                   steklov_solver_statistics *statistics)
{
    const merge_tree *tree = &solver->tree;
    const steklov_mesh *mesh = solver->system.op->mesh;
    const size_t reals = solver->system.op->reals;
    steklov_solver_statistics ours = {.bytes = sk_solver_bytes(solver),
                                      .leaf_classes = solver->classes.leaves.count};
    ours.peak_bytes = sk_max(ours.bytes, solver->peak_bytes);
    for (size_t c = 0; c < solver->classes.leaves.count; c++) {
        ours.separable_classes += solver->leaves[c].kind == LEAF_SEPARABLE;
        if (solver->leaves[c].kind == LEAF_DENSE)
            ours.build_flops +=
                elimination_flops(reals, mesh->leaf_nodes, mesh->edges_per_leaf * mesh->face_nodes);
        ours.flops += sk_leaf_flops(solver->system.op, &solver->leaves[c]) *
                      (double)sk_member_count(&solver->classes.leaves, c);
    }
    for (size_t c = 0; c < solver->classes.boxes.count; c++) {
        ours.merge_classes += tree->boxes[sk_first_member(&solver->classes.boxes, c)].height > 0;
        const packed_matrix *down = &solver->boxes[c].matrix[DOWN];
        ours.build_flops += elimination_flops(reals, down->rows, down->columns);
        for (size_t pass = 0; pass < PASSES; pass++) {
            const packed_matrix m = solver->boxes[c].matrix[pass];
            ours.flops += (double)(2 * m.reals * m.reals * m.rows * m.columns *
                                   sk_member_count(&solver->classes.boxes, c));
        }
    }
    sk_write_statistics(statistics, &ours, sizeof ours);
}
