#include "solver/solver.h"

#include <string.h>

enum { JOBS_PER_THREAD = 4, FEWEST_ROWS = 96 };

/* The jobs that the members of a class make. */
static size_t batches(const class_list *list, size_t class_index)
{
    return (sk_member_count(list, class_index) + MEMBERS_PER_JOB - 1) / MEMBERS_PER_JOB;
}

/* The members in one of those jobs. */
static size_t batch_size(const class_list *list, size_t class_index, size_t batch)
{
    return sk_min(MEMBERS_PER_JOB, sk_member_count(list, class_index) - batch * MEMBERS_PER_JOB);
}

/* Lists the jobs on leaves, class by class. */
static steklov_status plan_leaves(steklov_solver *solver, steklov_error *error)
{
    const steklov_operator *op = solver->system.op;
    const class_list *list = &solver->classes.leaves;
    solve_plan *plan = &solver->plan;
    size_t count = 0;
    for (size_t c = 0; c < list->count; c++)
        count += batches(list, c);
    plan->leaf_jobs = NEW(&solver->pool, leaf_job, count);
    REQUIRE_MEMORY(&solver->pool);
    for (size_t c = 0; c < list->count; c++)
        for (size_t batch = 0; batch < batches(list, c); batch++)
            plan->leaf_jobs[plan->leaf_job_count++] =
                (leaf_job){&solver->leaves[c], batch_size(list, c, batch),
                           list->members + list->start[c] + batch * MEMBERS_PER_JOB};
    plan->scratch = MEMBERS_PER_JOB * op->reals * EDGES * op->mesh->face_nodes +
                    sk_leaf_scratch(op, MEMBERS_PER_JOB);
    return STEKLOV_OK;
}

/* The face at one place of the box's front. */
static face_link link_of(const steklov_solver *solver, const tree_box *box, size_t place)
{
    const size_t face = box->faces[place];
    const mesh_face *f = &solver->system.op->mesh->faces[face];
    face_link link = {face, {NONE, NONE}};
    if (place >= box->eliminated)
        link.edges[0] = box->edges[place];
    else if (f->kind == FACE_SHARED && f->edge_count == 2)
        memcpy(link.edges, f->edges, sizeof link.edges);
    return link;
}

/* fronts[c] = the fronts of all members of class c, unless it eliminates nothing. */
static steklov_status link_fronts(steklov_solver *solver, const face_link **fronts,
                                  steklov_error *error)
{
    const merge_tree *tree = &solver->tree;
    const class_list *list = &solver->classes.boxes;
    size_t count = 0;
    for (const tree_box *box = tree->boxes; box < tree->boxes + tree->box_count; box++)
        count += box->eliminated ? box->eliminated + box->kept : 0;
    face_link *link = NEW(&solver->pool, face_link, count);
    REQUIRE_MEMORY(&solver->pool);
    for (size_t k = 0; k < list->count; k++) {
        const size_t c = solver->classes.by_height.members[k];
        fronts[c] = link;
        for (size_t m = list->start[c]; m < list->start[c + 1]; m++) {
            const tree_box *box = &tree->boxes[list->members[m]];
            if (box->eliminated == 0)
                continue;
            for (size_t place = 0; place < box->eliminated + box->kept; place++)
                *link++ = link_of(solver, box, place);
        }
    }
    return STEKLOV_OK;
}

/* Appends the jobs of one class of boxes, with its matrix cut into at most `most_parts` runs of
 * rows. */
static void plan_class(steklov_solver *solver, size_t pass, size_t class_index, size_t most_parts,
                       const face_link *fronts, box_job_list *list)
{
    const class_list *boxes = &solver->classes.boxes;
    const tree_box *box = &solver->tree.boxes[sk_first_member(boxes, class_index)];
    const packed_matrix matrix = solver->boxes[class_index].matrix[pass];
    const size_t parts = sk_max(1, sk_min(most_parts, matrix.reals * matrix.rows / FEWEST_ROWS));
    if (matrix.rows == 0 || matrix.columns == 0)
        return;
    for (size_t batch = 0; batch < batches(boxes, class_index); batch++)
        for (size_t part = 0; part < parts; part++) {
            box_job job = {.count = batch_size(boxes, class_index, batch),
                           .eliminated = box->eliminated,
                           .kept = box->kept,
                           .fronts =
                               fronts + batch * MEMBERS_PER_JOB * (box->eliminated + box->kept)};
            job.matrix = sk_packed_part(matrix, part, parts, &job.first_row);
            list->jobs[list->count++] = job;
            solver->plan.scratch =
                sk_max(solver->plan.scratch,
                       matrix.reals * (job.count * (job.matrix.rows + matrix.columns) +
                                       sk_values_per_face(&solver->system)));
        }
}

/* Lists the jobs of one pass at one height: JOBS_PER_THREAD for each thread, if the rows allow. */
static steklov_status plan_height(steklov_solver *solver, size_t pass, size_t height,
                                  const face_link *const *fronts, steklov_error *error)
{
    const class_list *heights = &solver->classes.by_height;
    const size_t *classes = heights->members + heights->start[height];
    const size_t class_count = sk_member_count(heights, height);
    size_t whole_jobs = 0;
    for (size_t k = 0; k < class_count; k++)
        whole_jobs += batches(&solver->classes.boxes, classes[k]);
    const size_t wanted = solver->threads > 1 ? JOBS_PER_THREAD * (size_t)solver->threads : 1;
    const size_t most_parts = whole_jobs ? (wanted + whole_jobs - 1) / whole_jobs : 1;
    box_job_list *list = &solver->plan.box_jobs[pass][height];
    list->jobs = NEW(&solver->pool, box_job, whole_jobs * most_parts);
    REQUIRE_MEMORY(&solver->pool);
    for (size_t k = 0; k < class_count; k++)
        plan_class(solver, pass, classes[k], most_parts, fronts[classes[k]], list);
    return STEKLOV_OK;
}

steklov_status sk_plan_jobs(steklov_solver *solver, steklov_error *error)
{
    const size_t heights = solver->classes.by_height.count;
    const face_link **fronts = NEW(&solver->pool, const face_link *, solver->classes.boxes.count);
    TRY(plan_leaves(solver, error));
    TRY(link_fronts(solver, fronts, error));
    for (size_t pass = 0; pass < PASSES; pass++) {
        solver->plan.box_jobs[pass] = NEW(&solver->pool, box_job_list, heights);
        REQUIRE_MEMORY(&solver->pool);
        for (size_t height = 0; height < heights; height++)
            TRY(plan_height(solver, pass, height, fronts, error));
    }
    return STEKLOV_OK;
}
