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
    double *scratch;               /* for all threads */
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
static void gather(const solve_state *s, const solve_job *job, const tree_node *node, size_t pass,
                   size_t r, double *column)
{
    const size_t length = s->face_length, n = s->op->mesh->face_nodes;
    const size_t *faces = node->faces + (pass == UP ? 0 : node->eliminated);
    for (size_t k = 0; k < (pass == UP ? node->eliminated : node->kept); k++) {
        double rest[EDGE_DOUBLES / EDGES];
        const double *from = s->faces[r] + faces[k] * length;
        if (pass == UP) {
            from = memcpy(rest, s->loads[r] + s->first_face + faces[k] * length,
                          length * sizeof *rest);
            sk_add_fluxes(s->op, faces[k], s->fluxes[r], -1, rest);
        }
        sk_stage_values(&job->matrix, n, from, s->solver->tree.reversed[faces[k]], column + k * n);
    }
}

/* Adds `count` values to a face's nodes, from node `first` on in the order of the front. */
static void add_to_face(size_t width, size_t n, bool reversed, size_t first, size_t count,
                        const double *restrict from, double *restrict face)
{
    if (!reversed)
        for (size_t i = 0; i < width * count; i++)
            face[width * first + i] += from[i];
    else if (width == 1)
        for (size_t i = 0; i < count; i++)
            face[n - 1 - first - i] += from[i];
    else
        for (size_t i = 0; i < count; i++)
            sk_add(2, face, n - 1 - first - i, sk_get(2, from, i));
}

/* The rows of an eliminated face are a part of its values; those of a kept face are flux. */
static void scatter(const solve_state *s, const solve_job *job, const tree_node *node, size_t r,
                    const double *column)
{
    const size_t w = s->op->width, n = s->op->mesh->face_nodes, length = s->face_length;
    size_t place = job->first_row / n, first = job->first_row % n;
    for (size_t left = job->matrix.rows; left > 0; place++, first = 0) {
        const size_t count = sk_min(left, n - first), face = node->faces[place];
        add_to_face(w, n, s->solver->tree.reversed[face], first, count, column,
                    place < node->eliminated ? s->faces[r] + face * length
                                             : s->fluxes[r] + node->edges[place] * length);
        column += w * count;
        left -= count;
    }
}

static void run_merge_job(const solve_state *s, const solve_job *job, size_t pass, double *scratch)
{
    const tree_node *nodes = s->solver->tree.nodes;
    const size_t columns = job->member_count * s->count;
    const size_t in_length = s->op->width * job->matrix.columns;
    const size_t out_length = s->op->width * job->matrix.rows;
    double *products = scratch + columns * in_length;
    for (size_t m = 0, j = 0; m < job->member_count; m++)
        for (size_t r = 0; r < s->count; r++, j++)
            gather(s, job, &nodes[job->members[m]], pass, r, scratch + j * in_length);
    sk_packed_multiply(job->matrix, columns, scratch, products);
    for (size_t m = 0, j = 0; m < job->member_count; m++)
        for (size_t r = 0; r < s->count; r++, j++)
            scatter(s, job, &nodes[job->members[m]], r, products + j * out_length);
}

typedef void job_runner(const solve_state *s, const solve_job *job, size_t pass, double *scratch);

static void share_jobs(team_member *self, const solve_state *s, const job_list *list,
                       job_runner *run, size_t pass)
{
    double *scratch = s->scratch + self->index * s->count * s->solver->job_scratch;
    for (size_t j = 0; sk_next_item(self, list->count, &j);)
        run(s, &list->jobs[j], pass, scratch);
}

static void publish_face(const solve_state *s, size_t face)
{
    const size_t at = face * s->face_length;
    for (size_t r = 0; r < s->count; r++) {
        sk_fill_hanging_face(s->op->mesh, s->op->width, face, s->faces[r]);
        memcpy(s->solutions[r] + s->first_face + at, s->faces[r] + at,
               s->face_length * sizeof(double));
    }
}

static void solve_in_team(team_member *self, void *context)
{
    const solve_state *s = context;
    const steklov_solver *solver = s->solver;
    const size_t heights = solver->tree.classes_by_height.count;
    for (size_t r = 0; sk_next_item(self, s->count, &r);)
        memset(s->faces[r], 0, face_doubles(s->op) * sizeof(double));
    share_jobs(self, s, &solver->leaf_jobs, run_leaf_job, UP);
    for (size_t h = 0; h < heights; h++)
        share_jobs(self, s, &solver->merge_jobs[UP][h], run_merge_job, UP);
    for (size_t h = heights; h-- > 0;)
        share_jobs(self, s, &solver->merge_jobs[DOWN][h], run_merge_job, DOWN);
    for (size_t face = 0; sk_next_item(self, s->op->mesh->face_count, &face);)
        publish_face(s, face);
    share_jobs(self, s, &solver->leaf_jobs, run_leaf_job, DOWN);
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
        state.scratch = workspace;
        for (size_t r = 0; r < state.count; r++) {
            state.fluxes[r] = state.scratch;
            state.faces[r] = state.fluxes[r] + sk_flux_doubles(op);
            state.scratch = state.faces[r] + face_doubles(op);
        }
        sk_run_team(solver->threads, solve_in_team, &state);
    }
}
