/* Cuts a solve into jobs for the threads. No result depends on where the cuts fall. */
#include "solver/solver.h"

#include <string.h>

enum { JOBS_PER_THREAD = 4, FEWEST_ROWS = 96 };

static size_t batches(const class_list *list, size_t class_index)
{
    return (sk_member_count(list, class_index) + MEMBERS_PER_JOB - 1) / MEMBERS_PER_JOB;
}

static solve_job batch_job(const class_list *list, size_t class_index, size_t batch)
{
    const size_t first = batch * MEMBERS_PER_JOB;
    return (solve_job){.class_index = class_index,
                       .member_count =
                           sk_min(MEMBERS_PER_JOB, sk_member_count(list, class_index) - first),
                       .members = list->members + list->start[class_index] + first};
}

static steklov_status plan_leaves(steklov_solver *solver, steklov_error *error)
{
    const class_list *list = &solver->tree.leaves_by_class;
    size_t count = 0;
    for (size_t c = 0; c < list->count; c++)
        count += batches(list, c);
    job_list *jobs = &solver->leaf_jobs;
    jobs->jobs = NEW(&solver->pool, solve_job, count);
    REQUIRE_MEMORY(&solver->pool);
    for (size_t c = 0; c < list->count; c++)
        for (size_t batch = 0; batch < batches(list, c); batch++)
            jobs->jobs[jobs->count++] = batch_job(list, c, batch);
    const steklov_operator *op = solver->system.op;
    solver->job_scratch =
        MEMBERS_PER_JOB * (sk_leaf_scratch(op) + op->reals * EDGES * op->mesh->face_nodes);
    return STEKLOV_OK;
}

static face_link link_of(const steklov_solver *solver, const tree_box *box, size_t place)
{
    const size_t face = box->faces[place];
    const mesh_face *f = &solver->system.op->mesh->faces[face];
    face_link link = {face, {NONE, NONE}, solver->tree.reversed[face]};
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
    const class_list *list = &tree->boxes_by_class;
    size_t count = 0;
    for (const tree_box *box = tree->boxes; box < tree->boxes + tree->box_count; box++)
        count += box->eliminated ? box->eliminated + box->kept : 0;
    face_link *link = NEW(&solver->pool, face_link, count);
    REQUIRE_MEMORY(&solver->pool);
    for (size_t k = 0; k < list->count; k++) {
        const size_t c = tree->classes_by_height.members[k];
        fronts[c] = link;
        for (size_t m = list->start[c]; m < list->start[c + 1]; m++) {
            const tree_box *box = &tree->boxes[list->members[m]];
            for (size_t place = 0; box->eliminated && place < box->eliminated + box->kept; place++)
                *link++ = link_of(solver, box, place);
        }
    }
    return STEKLOV_OK;
}

/* Near the root there are few boxes, so threads share one by its rows. */
static steklov_status plan_height(steklov_solver *solver, size_t pass, size_t height,
                                  const face_link *const *fronts, steklov_error *error)
{
    const class_list *list = &solver->tree.boxes_by_class,
                     *heights = &solver->tree.classes_by_height;
    const size_t *classes = heights->members + heights->start[height];
    const size_t class_count = sk_member_count(heights, height);
    const size_t face_nodes = solver->system.op->mesh->face_nodes;
    size_t whole_jobs = 0;
    for (size_t k = 0; k < class_count; k++)
        whole_jobs += batches(list, classes[k]);
    const size_t wanted = solver->threads > 1 ? JOBS_PER_THREAD * (size_t)solver->threads : 1;
    const size_t most_parts = whole_jobs ? (wanted + whole_jobs - 1) / whole_jobs : 1;
    job_list *jobs = &solver->merge_jobs[pass][height];
    jobs->jobs = NEW(&solver->pool, solve_job, whole_jobs * most_parts);
    REQUIRE_MEMORY(&solver->pool);

    for (size_t k = 0; k < class_count; k++) {
        const packed_matrix matrix = solver->merges[classes[k]].matrix[pass];
        const size_t parts =
            sk_max(1, sk_min(most_parts, matrix.reals * matrix.rows / FEWEST_ROWS));
        const tree_box *box = &solver->tree.boxes[sk_first_member(list, classes[k])];
        if (matrix.rows == 0 || matrix.columns == 0)
            continue;
        for (size_t batch = 0; batch < batches(list, classes[k]); batch++)
            for (size_t part = 0; part < parts; part++) {
                solve_job job = batch_job(list, classes[k], batch);
                job.matrix = sk_packed_part(matrix, part, parts, &job.first_row);
                job.eliminated = box->eliminated;
                job.kept = box->kept;
                job.fronts =
                    fronts[classes[k]] + batch * MEMBERS_PER_JOB * (job.eliminated + job.kept);
                jobs->jobs[jobs->count++] = job;
                solver->job_scratch =
                    sk_max(solver->job_scratch,
                           matrix.reals * (job.member_count * (job.matrix.rows + matrix.columns) +
                                           face_nodes));
            }
    }
    return STEKLOV_OK;
}

steklov_status sk_plan_jobs(steklov_solver *solver, steklov_error *error)
{
    const size_t heights = solver->tree.classes_by_height.count;
    const face_link **fronts =
        NEW(&solver->pool, const face_link *, solver->tree.boxes_by_class.count);
    TRY(plan_leaves(solver, error));
    TRY(link_fronts(solver, fronts, error));
    for (size_t pass = 0; pass < PASSES; pass++) {
        solver->merge_jobs[pass] = NEW(&solver->pool, job_list, heights);
        REQUIRE_MEMORY(&solver->pool);
        for (size_t height = 0; height < heights; height++)
            TRY(plan_height(solver, pass, height, fronts, error));
    }
    return STEKLOV_OK;
}
