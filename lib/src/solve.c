/* A solve: the leaves' fluxes go up the tree, and the values on the faces come down. Each edge
 * collects its own flux, so no two threads ever add to one number. */
#include "solver.h"

#include <string.h>

typedef struct {
    const steklov_solver *solver;
    const steklov_operator *op;
    size_t count;
    const double *const *loads;
    double *const *solutions;
    double *fluxes[LOADS_AT_ONCE]; /* per edge */
    double *faces[LOADS_AT_ONCE];  /* the face part of each solution */
    size_t face_length;            /* in doubles, like the next */
    size_t first_face;
} solve_state;

static size_t face_doubles(const steklov_operator *op)
{
    return op->width * op->mesh->face_nodes * op->mesh->face_count;
}

size_t sk_workspace_doubles(const steklov_solver *solver, size_t count)
{
    const steklov_operator *op = solver->system.op;
    return sk_min(count, LOADS_AT_ONCE) *
           (sk_flux_doubles(op) + face_doubles(op) + (size_t)solver->threads * solver->job_scratch);
}

static void run_leaf_job(const solve_state *s, const solve_job *job, size_t pass, double *scratch)
{
    const steklov_mesh *mesh = s->op->mesh;
    const size_t w = s->op->width, edge_length = EDGES * s->face_length;
    leaf_task tasks[MEMBERS_PER_JOB * LOADS_AT_ONCE];
    size_t count = 0;
    for (size_t m = 0; m < job->member_count; m++)
        for (size_t r = 0; r < s->count; r++, count++) {
            const size_t leaf = job->members[m], inside = w * leaf * mesh->leaf_nodes;
            tasks[count] = (leaf_task){leaf, s->loads[r] + inside, s->solutions[r] + inside,
                                       s->fluxes[r] + leaf * edge_length};
            if (pass == DOWN) {
                tasks[count].edges = scratch;
                sk_gather_leaf(mesh, w, leaf, s->solutions[r], scratch);
                scratch += edge_length;
            }
        }
    if (count == 0)
        return;
    const leaf_solver *leaves = &s->solver->leaves[job->class_index];
    (pass == UP ? sk_leaves_up : sk_leaves_down)(s->op, leaves, count, tasks, scratch);
    for (size_t t = 0; pass == UP && t < count; t++)
        sk_project_flux(s->op, tasks[t].leaf, tasks[t].edges);
}

/* Up: r_s, the eliminated faces' loads less their fluxes so far. Down: u_e. */
static double *gather(const solve_state *s, const tree_node *node, size_t pass, size_t r,
                      double *to)
{
    const size_t length = s->face_length;
    const size_t *faces = node->faces + (pass == UP ? 0 : node->eliminated);
    const double *from = pass == UP ? s->loads[r] + s->first_face : s->faces[r];
    for (size_t k = 0; k < (pass == UP ? node->eliminated : node->kept); k++, to += length) {
        memcpy(to, from + faces[k] * length, length * sizeof *to);
        if (pass == UP)
            sk_add_fluxes(s->op, faces[k], s->fluxes[r], -1, to);
    }
    return to;
}

/* The rows of an eliminated face are (part of) its values; those of a kept face are flux. */
static const double *scatter(const solve_state *s, const solve_job *job, const tree_node *node,
                             size_t pass, size_t r, const double *from)
{
    const size_t length = s->face_length, first = s->op->width * job->first_row;
    size_t place = first / length, offset = first % length;
    for (size_t left = s->op->width * job->matrix.rows; left > 0; place++, offset = 0) {
        const size_t run = sk_min(left, length - offset);
        const bool eliminated = place < node->eliminated;
        double *to = eliminated ? s->faces[r] + node->faces[place] * length + offset
                                : s->fluxes[r] + node->edges[place] * length + offset;
        if (eliminated && pass == UP)
            memcpy(to, from, run * sizeof *to);
        else
            for (size_t i = 0; i < run; i++)
                to[i] += from[i];
        from += run;
        left -= run;
    }
    return from;
}

static void run_merge_job(const solve_state *s, const solve_job *job, size_t pass, double *scratch)
{
    const tree_node *nodes = s->solver->tree.nodes;
    double *products = scratch;
    for (size_t m = 0; m < job->member_count; m++)
        for (size_t r = 0; r < s->count; r++)
            products = gather(s, &nodes[job->members[m]], pass, r, products);
    sk_packed_multiply(job->matrix, job->member_count * s->count, scratch, products);
    const double *from = products;
    for (size_t m = 0; m < job->member_count; m++)
        for (size_t r = 0; r < s->count; r++)
            from = scatter(s, job, &nodes[job->members[m]], pass, r, from);
}

typedef void job_runner(const solve_state *s, const solve_job *job, size_t pass, double *scratch);

/* Threads take runs of neighbouring jobs, whose matrices follow each other in memory. */
static void share_jobs(const solve_state *s, const job_list *list, job_runner *run, size_t pass,
                       double *scratch)
{
    OMP(for schedule(dynamic, 1 + list->count / (16 * (size_t)s->solver->threads)))
    for (size_t j = 0; j < list->count; j++)
        run(s, &list->jobs[j], pass, scratch);
}

static void publish_faces(const solve_state *s)
{
    const steklov_mesh *mesh = s->op->mesh;
    OMP(for schedule(static))
    for (size_t face = 0; face < mesh->face_count; face++)
        for (size_t r = 0; r < s->count; r++) {
            const size_t at = face * s->face_length;
            sk_fill_hanging_face(mesh, s->op->width, face, s->faces[r]);
            memcpy(s->solutions[r] + s->first_face + at, s->faces[r] + at,
                   s->face_length * sizeof(double));
        }
}

static void solve_batch(solve_state *s, double *workspace)
{
    const steklov_solver *solver = s->solver;
    const size_t heights = solver->tree.classes_by_height.count;
    for (size_t r = 0; r < s->count; r++) {
        s->fluxes[r] = workspace;
        s->faces[r] = workspace + sk_flux_doubles(s->op);
        workspace = s->faces[r] + face_doubles(s->op);
    }
    OMP(parallel num_threads(solver->threads))
    {
        const unsigned mode = sk_flush_subnormals();
        double *scratch = workspace + sk_thread_index() * s->count * solver->job_scratch;
        share_jobs(s, &solver->leaf_jobs, run_leaf_job, UP, scratch);
        for (size_t h = 0; h < heights; h++)
            share_jobs(s, &solver->merge_jobs[UP][h], run_merge_job, UP, scratch);
        for (size_t h = heights; h-- > 0;)
            share_jobs(s, &solver->merge_jobs[DOWN][h], run_merge_job, DOWN, scratch);
        publish_faces(s);
        share_jobs(s, &solver->leaf_jobs, run_leaf_job, DOWN, scratch);
        sk_restore_subnormals(mode);
    }
}

void sk_solve(const steklov_solver *solver, size_t count, const double *const *loads,
              double *const *solutions, double *workspace)
{
    const steklov_operator *op = solver->system.op;
    for (size_t done = 0; done < count; done += LOADS_AT_ONCE) {
        solve_state state = {.solver = solver,
                             .op = op,
                             .count = sk_min(LOADS_AT_ONCE, count - done),
                             .loads = loads + done,
                             .solutions = solutions + done,
                             .face_length = op->width * op->mesh->face_nodes,
                             .first_face = op->width * op->mesh->interior_nodes};
        solve_batch(&state, workspace);
    }
}
