/* A solve: the leaves' fluxes go up the tree, and the values on the faces come down. Each edge
 * collects its own flux, so no two threads ever add to one number. */
#include "solver/solver.h"

#include <string.h>

typedef struct {
    const steklov_solver *solver;
    const steklov_operator *op;
    size_t count;
    const double *const *rhs;
    double *const *solutions;
    double *fluxes[RHS_AT_ONCE]; /* per edge */
    double *faces[RHS_AT_ONCE];  /* the face part of each solution */
    double *scratch;             /* for all threads */
    size_t face_length;          /* in doubles, like the next */
    size_t first_face;
} solve_state;

static size_t face_doubles(const steklov_operator *op)
{
    return op->reals * op->mesh->face_nodes * op->mesh->face_count;
}

size_t sk_workspace_doubles(const steklov_solver *solver, size_t count)
{
    const steklov_operator *op = solver->system.op;
    return sk_min(count, RHS_AT_ONCE) *
           (sk_flux_doubles(op) + face_doubles(op) + (size_t)solver->threads * solver->job_scratch);
}

/* Copies the values on a leaf's edges to `edges`. Each face's first edge also hands them out. */
static void collect_edges(const solve_state *s, size_t leaf, size_t r, double *edges)
{
    const steklov_mesh *mesh = s->op->mesh;
    const size_t length = s->face_length, bytes = length * sizeof *edges;
    for (size_t e = 0; e < mesh->edges_per_leaf; e++) {
        const size_t face = mesh->leaves[leaf].face[e];
        memcpy(edges + e * length, s->faces[r] + face * length, bytes);
        if (mesh->faces[face].edges[0] == EDGES * leaf + e)
            memcpy(s->solutions[r] + s->first_face + face * length, edges + e * length, bytes);
    }
}

static void run_leaf_job(const solve_state *s, const solve_job *job, size_t pass, double *scratch)
{
    const steklov_mesh *mesh = s->op->mesh;
    const size_t reals = s->op->reals, edge_length = EDGES * s->face_length;
    leaf_task tasks[MEMBERS_PER_JOB * RHS_AT_ONCE];
    size_t count = 0;
    for (size_t m = 0; m < job->member_count; m++)
        for (size_t r = 0; r < s->count; r++, count++) {
            const size_t leaf = job->members[m], inside = reals * leaf * mesh->leaf_nodes;
            tasks[count] = (leaf_task){leaf, s->rhs[r] + inside, s->solutions[r] + inside,
                                       s->fluxes[r] + leaf * edge_length};
            if (pass == DOWN) {
                tasks[count].edges = scratch;
                collect_edges(s, leaf, r, scratch);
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

/* rest = a face's right-hand side less its fluxes so far. */
static void find_unbalanced(const solve_state *s, const face_link *link, size_t r,
                            double *restrict rest)
{
    const size_t length = s->face_length;
    const double *rhs = s->rhs[r] + s->first_face + link->face * length;
    if (link->edges[0] == NONE) {
        memcpy(rest, rhs, length * sizeof *rest);
        sk_add_fluxes(s->op, link->face, s->fluxes[r], -1, rest);
        return;
    }
    const double *one = s->fluxes[r] + link->edges[0] * length;
    const double *other = s->fluxes[r] + link->edges[1] * length;
    for (size_t i = 0; i < length; i++)
        rest[i] = rhs[i] - one[i] - other[i];
}

/* Up: r_s, for the eliminated faces. Down: u_e. `rest` is room for one face. */
static void gather(const solve_state *s, const solve_job *job, const face_link *front, size_t pass,
                   size_t r, double *rest, double *column)
{
    const size_t n = s->op->mesh->face_nodes;
    const face_link *link = pass == UP ? front : front + job->eliminated;
    for (size_t k = 0; k < (pass == UP ? job->eliminated : job->kept); k++, link++) {
        if (pass == UP)
            find_unbalanced(s, link, r, rest);
        sk_stage_values(&job->matrix, n,
                        pass == UP ? rest : s->faces[r] + link->face * s->face_length,
                        link->reversed, column + k * n);
    }
}

/* Writes or adds `count` values to a face's nodes, from node `first` on in the order of the front.
 */
static inline void put_on_face(size_t reals, size_t n, bool reversed, size_t first, size_t count,
                               bool add, const double *restrict from, double *restrict face)
{
    if (!reversed)
        for (size_t i = 0; i < reals * count; i++)
            face[reals * first + i] = add ? face[reals * first + i] + from[i] : from[i];
    else if (reals == 1)
        for (size_t i = 0, k = n - 1 - first; i < count; i++, k--)
            face[k] = add ? face[k] + from[i] : from[i];
    else
        for (size_t i = 0, k = n - 1 - first; i < count; i++, k--)
            sk_put(2, face, k, add ? sk_get(2, face, k) + sk_get(2, from, i) : sk_get(2, from, i));
}

/* The rows of an eliminated face are its first values on the way up, and the rest of them on the
 * way down. Those of a kept face are flux. */
static void scatter(const solve_state *s, const solve_job *job, const face_link *front, size_t pass,
                    size_t r, const double *column)
{
    const size_t reals = s->op->reals, n = s->op->mesh->face_nodes, length = s->face_length;
    size_t place = job->first_row / n, first = job->first_row % n;
    for (size_t left = job->matrix.rows; left > 0; place++, first = 0) {
        const size_t count = sk_min(left, n - first);
        const face_link *link = &front[place];
        const bool is_flux = place >= job->eliminated;
        double *to =
            is_flux ? s->fluxes[r] + link->edges[0] * length : s->faces[r] + link->face * length;
        if (is_flux || pass == DOWN)
            put_on_face(reals, n, link->reversed, first, count, true, column, to);
        else
            put_on_face(reals, n, link->reversed, first, count, false, column, to);
        column += reals * count;
        left -= count;
    }
}

static void run_merge_job(const solve_state *s, const solve_job *job, size_t pass, double *scratch)
{
    const size_t columns = job->member_count * s->count, front = job->eliminated + job->kept;
    const size_t in_length = s->op->reals * job->matrix.columns;
    const size_t out_length = s->op->reals * job->matrix.rows;
    double *products = scratch + columns * in_length, *rest = products + columns * out_length;
    for (size_t m = 0, j = 0; m < job->member_count; m++)
        for (size_t r = 0; r < s->count; r++, j++)
            gather(s, job, job->fronts + m * front, pass, r, rest, scratch + j * in_length);
    sk_packed_multiply(job->matrix, columns, scratch, products);
    for (size_t m = 0, j = 0; m < job->member_count; m++)
        for (size_t r = 0; r < s->count; r++, j++)
            scatter(s, job, job->fronts + m * front, pass, r, products + j * out_length);
}

typedef void job_runner(const solve_state *s, const solve_job *job, size_t pass, double *scratch);

static void share_jobs(team_member *self, const solve_state *s, const job_list *list,
                       job_runner *run, size_t pass)
{
    double *scratch = s->scratch + self->index * s->count * s->solver->job_scratch;
    for (size_t j = 0; sk_next_item(self, list->count, &j);)
        run(s, &list->jobs[j], pass, scratch);
}

static void solve_in_team(team_member *self, void *context)
{
    const solve_state *s = context;
    const steklov_solver *solver = s->solver;
    const size_t heights = solver->tree.classes_by_height.count;
    const steklov_mesh *mesh = s->op->mesh;
    share_jobs(self, s, &solver->leaf_jobs, run_leaf_job, UP);
    for (size_t height = 0; height < heights; height++)
        share_jobs(self, s, &solver->merge_jobs[UP][height], run_merge_job, UP);
    for (size_t height = heights; height-- > 0;)
        share_jobs(self, s, &solver->merge_jobs[DOWN][height], run_merge_job, DOWN);
    for (size_t face = 0; sk_next_item(self, mesh->hanging_count ? mesh->face_count : 0, &face);)
        for (size_t r = 0; r < s->count; r++)
            sk_fill_hanging_face(mesh, s->op->reals, face, s->faces[r]);
    share_jobs(self, s, &solver->leaf_jobs, run_leaf_job, DOWN);
}

void sk_solve(const steklov_solver *solver, size_t count, const double *const *rhs,
              double *const *solutions, double *workspace)
{
    const steklov_operator *op = solver->system.op;
    for (size_t done = 0; done < count; done += RHS_AT_ONCE) {
        solve_state state = {.solver = solver,
                             .op = op,
                             .count = sk_min(RHS_AT_ONCE, count - done),
                             .rhs = rhs + done,
                             .solutions = solutions + done,
                             .face_length = op->reals * op->mesh->face_nodes,
                             .first_face = op->reals * op->mesh->interior_nodes};
        state.scratch = workspace;
        for (size_t r = 0; r < state.count; r++) {
            state.fluxes[r] = state.scratch;
            state.faces[r] = state.fluxes[r] + sk_flux_doubles(op);
            state.scratch = state.faces[r] + face_doubles(op);
        }
        sk_run_team(solver->threads, solve_in_team, &state);
    }
}
