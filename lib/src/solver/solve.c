/* A solve, u = A \ rhs, in two passes over the merge tree; merge.h has the formulas.
 *
 *     leaves up     each leaf is solved with zero edge values, which gives its fluxes;
 *     boxes up      each box balances the fluxes on the faces that it eliminates, with zero on
 *                   those that it keeps, and adds to the fluxes through these;
 *     boxes down    each box corrects its eliminated faces for the true values on its kept ones;
 *     leaves down   each leaf corrects its inside for the true values on its edges.
 *
 * Each edge collects its own flux, so no two threads ever add to one number. */
#include "base/threads.h"
#include "solver/solver.h"

#include <assert.h>
#include <string.h>

/* One right-hand side on its way through the tree. */
typedef struct {
    const double *rhs;
    double *solution; /* between the passes, its leaves hold inv(A_ii) f */

    /* In the workspace, with the nodes of each face in the tree's order: */
    double *face_rhs;
    double *face_values; /* y on the way up, and u_s once down */
    double *fluxes;      /* per edge */
} solve_vectors;

typedef struct {
    const steklov_solver *solver;
    const steklov_operator *op;
    const mesh_view *view;
    size_t count;
    solve_vectors vectors[RHS_AT_ONCE];
    double *scratch;                     /* for all threads */
    size_t values_per_face, face_length; /* the second in doubles */
} solve_state;

/* ---- Leaves ---- */

/* One task per leaf and right-hand side, with room for its edges at the start of *scratch, which
 * moves on. Returns how many. */
static size_t list_tasks(const solve_state *s, const leaf_job *job, leaf_task *tasks,
                         double **scratch)
{
    size_t count = 0;
    for (size_t m = 0; m < job->count; m++)
        for (size_t r = 0; r < s->count; r++) {
            const size_t leaf = job->leaves[m],
                         inside = s->op->reals * leaf * s->op->mesh->leaf_nodes;
            tasks[count++] = (leaf_task){leaf, s->vectors[r].rhs + inside,
                                         s->vectors[r].solution + inside, *scratch};
            *scratch += EDGES * s->face_length;
        }
    return count;
}

/* Hands the tree a leaf's fluxes, and the right-hand side of each face whose first edge it has. */
static void hand_to_tree(const solve_state *s, const leaf_task *task, const solve_vectors *v)
{
    const steklov_mesh *mesh = s->op->mesh;
    const size_t reals = s->op->reals, length = s->face_length;
    sk_project_flux(s->op, task->leaf, task->edges);
    for (size_t e = 0; e < mesh->edges_per_leaf; e++) {
        const size_t edge = EDGES * task->leaf + e, face = sk_face_of_edge(mesh, edge);
        sk_copy_edge(s->view, reals, task->leaf, e, task->edges + e * length,
                     v->fluxes + edge * length);
        if (mesh->faces[face].edges[0] == edge)
            sk_copy_edge(s->view, reals, task->leaf, e, v->rhs + reals * sk_face_start(mesh, face),
                         v->face_rhs + face * length);
    }
}

/* Fetches a leaf's edge values from the tree. A face's first edge puts them in the solution. */
static void take_from_tree(const solve_state *s, const leaf_task *task, const solve_vectors *v)
{
    const steklov_mesh *mesh = s->op->mesh;
    const size_t reals = s->op->reals, length = s->face_length;
    for (size_t e = 0; e < mesh->edges_per_leaf; e++) {
        const size_t edge = EDGES * task->leaf + e, face = sk_face_of_edge(mesh, edge);
        double *values = task->edges + e * length;
        sk_copy_edge(s->view, reals, task->leaf, e, v->face_values + face * length, values);
        if (mesh->faces[face].edges[0] == edge)
            memcpy(v->solution + reals * sk_face_start(mesh, face), values,
                   length * sizeof *values);
    }
    sk_turn_edges(mesh, reals, task->leaf, task->edges);
}

/* fluxes = those of inv(A_ii) f. */
static void leaves_up(const solve_state *s, const leaf_job *job, double *scratch)
{
    leaf_task tasks[MEMBERS_PER_JOB * RHS_AT_ONCE];
    const size_t count = list_tasks(s, job, tasks, &scratch);
    if (count > 0) /* always, which the compiler cannot see */
        sk_leaves_up(s->op, job->solver, count, tasks, scratch);
    for (size_t t = 0; t < count; t++)
        hand_to_tree(s, &tasks[t], &s->vectors[t % s->count]);
}

/* u_i = inv(A_ii) (f - A_ie u_e). */
static void leaves_down(const solve_state *s, const leaf_job *job, double *scratch)
{
    leaf_task tasks[MEMBERS_PER_JOB * RHS_AT_ONCE];
    const size_t count = list_tasks(s, job, tasks, &scratch);
    assert(s->count > 0);
    for (size_t t = 0; t < count; t++)
        take_from_tree(s, &tasks[t], &s->vectors[t % s->count]);
    if (count > 0)
        sk_leaves_down(s->op, job->solver, count, tasks, scratch);
}

/* ---- Boxes: a job is one matrix product, with a column for each box and right-hand side ---- */

/* The faces of the box that column j belongs to: the eliminated ones, then the kept. */
static const face_link *front_of(const solve_state *s, const box_job *job, size_t j)
{
    const size_t box = j / s->count;
    return job->fronts + box * (job->eliminated + job->kept);
}

/* The right-hand side that column j belongs to. */
static const solve_vectors *vectors_of(const solve_state *s, size_t j)
{
    return &s->vectors[j % s->count];
}

/* column = r_s: the right-hand side of the eliminated faces, less their fluxes so far. */
static void read_residuals(const solve_state *s, const box_job *job, const face_link *front,
                           const solve_vectors *v, double *restrict residual, double *column)
{
    const size_t n = s->values_per_face, length = s->face_length;
    for (size_t k = 0; k < job->eliminated; k++) {
        const face_link *link = &front[k];
        const double *rhs = v->face_rhs + link->face * length;
        if (link->edges[0] != NONE) {
            const double *one = v->fluxes + link->edges[0] * length;
            const double *other = v->fluxes + link->edges[1] * length;
            for (size_t i = 0; i < length; i++)
                residual[i] = rhs[i] - one[i] - other[i];
        } else { /* on the boundary, or beside two finer leaves */
            memcpy(residual, rhs, length * sizeof *residual);
            sk_add_fluxes(s->op, link->face, length, v->fluxes, -1, residual);
        }
        sk_put_input(&job->matrix, n, residual, column + k * n);
    }
}

/* column = u_e, the values on the kept faces. */
static void read_kept_values(const solve_state *s, const box_job *job, const face_link *front,
                             const solve_vectors *v, double *column)
{
    const size_t n = s->values_per_face;
    const face_link *kept = front + job->eliminated;
    for (size_t k = 0; k < job->kept; k++)
        sk_put_input(&job->matrix, n, v->face_values + kept[k].face * s->face_length,
                     column + k * n);
}

/* Threads may split a large matrix by rows, and then a job has those from first_row on. A piece is
 * the part of one face that they cover, in doubles; with all rows, it is the whole face. */
typedef struct {
    size_t place, start, length;
    size_t done; /* the doubles of the column before it */
} face_piece;

/* The first piece, which may start within a face. */
static face_piece first_piece(const solve_state *s, const box_job *job)
{
    const size_t reals = s->op->reals, n = s->values_per_face, node = job->first_row % n;
    return (face_piece){job->first_row / n, reals * node,
                        reals * sk_min(n - node, job->matrix.rows), 0};
}

/* The piece after this one; after the last, its length is 0. */
static face_piece next_piece(const solve_state *s, const box_job *job, face_piece piece)
{
    const size_t done = piece.done + piece.length, left = s->op->reals * job->matrix.rows - done;
    return (face_piece){piece.place + 1, 0, sk_min(s->face_length, left), done};
}

/* to += from, inline, because a face is too short for a kernel's call. */
static inline void add_values(size_t length, const double *restrict from, double *restrict to)
{
    for (size_t i = 0; i < length; i++)
        to[i] += from[i];
}

/* The column is y on the eliminated faces, and then more flux through the kept ones. */
static void store_up(const solve_state *s, const box_job *job, const face_link *front,
                     const solve_vectors *v, const double *column)
{
    for (face_piece at = first_piece(s, job); at.length > 0; at = next_piece(s, job, at)) {
        const face_link *link = &front[at.place];
        if (at.place < job->eliminated)
            memcpy(v->face_values + link->face * s->face_length + at.start, column + at.done,
                   at.length * sizeof *column);
        else
            add_values(at.length, column + at.done,
                       v->fluxes + link->edges[0] * s->face_length + at.start);
    }
}

/* u_s = y + the column. */
static void store_down(const solve_state *s, const box_job *job, const face_link *front,
                       const solve_vectors *v, const double *column)
{
    for (face_piece at = first_piece(s, job); at.length > 0; at = next_piece(s, job, at))
        add_values(at.length, column + at.done,
                   v->face_values + front[at.place].face * s->face_length + at.start);
}

/* [y; flux_e] = [inv(T_ss); T_es inv(T_ss)] r_s. */
static void boxes_up(const solve_state *s, const box_job *job, double *scratch)
{
    const size_t columns = job->count * s->count;
    const size_t in_length = s->op->reals * job->matrix.columns;
    const size_t out_length = s->op->reals * job->matrix.rows;
    double *face = scratch, *in = face + s->face_length, *out = in + columns * in_length;
    for (size_t j = 0; j < columns; j++)
        read_residuals(s, job, front_of(s, job, j), vectors_of(s, j), face, in + j * in_length);
    sk_packed_multiply(job->matrix, columns, in, out);
    for (size_t j = 0; j < columns; j++)
        store_up(s, job, front_of(s, job, j), vectors_of(s, j), out + j * out_length);
}

/* u_s = y - inv(T_ss) T_se u_e. */
static void boxes_down(const solve_state *s, const box_job *job, double *scratch)
{
    const size_t columns = job->count * s->count;
    const size_t in_length = s->op->reals * job->matrix.columns;
    const size_t out_length = s->op->reals * job->matrix.rows;
    double *in = scratch, *out = scratch + columns * in_length;
    for (size_t j = 0; j < columns; j++)
        read_kept_values(s, job, front_of(s, job, j), vectors_of(s, j), in + j * in_length);
    sk_packed_multiply(job->matrix, columns, in, out);
    for (size_t j = 0; j < columns; j++)
        store_down(s, job, front_of(s, job, j), vectors_of(s, j), out + j * out_length);
}

/* ---- The two passes ---- */

/* Every thread runs these two. Each loop with sk_next_item is shared among them, and ends before
 * the next begins. */
static void through_boxes(team_member *self, void *context)
{
    const solve_state *s = context;
    const solve_plan *plan = &s->solver->plan;
    const box_job_list *up = plan->box_jobs[UP], *down = plan->box_jobs[DOWN];
    const size_t heights = s->solver->classes.by_height.count;
    double *scratch = s->scratch + self->index * s->count * plan->scratch;
    for (size_t height = 0; height < heights; height++)
        for (size_t j = 0; sk_next_item(self, up[height].count, &j);)
            boxes_up(s, &up[height].jobs[j], scratch);
    for (size_t height = heights; height-- > 0;)
        for (size_t j = 0; sk_next_item(self, down[height].count, &j);)
            boxes_down(s, &down[height].jobs[j], scratch);
}

/* Up from the leaves, through the boxes, and down to the leaves. */
static void two_passes(team_member *self, void *context)
{
    const solve_state *s = context;
    const steklov_mesh *mesh = s->op->mesh;
    const solve_plan *plan = &s->solver->plan;
    double *scratch = s->scratch + self->index * s->count * plan->scratch;
    for (size_t j = 0; sk_next_item(self, plan->leaf_job_count, &j);)
        leaves_up(s, &plan->leaf_jobs[j], scratch);
    through_boxes(self, context);
    if (mesh->hanging_count > 0)
        for (size_t face = 0; sk_next_item(self, mesh->face_count, &face);)
            for (size_t r = 0; r < s->count; r++)
                sk_fill_hanging_face(mesh, s->op->reals, face, s->vectors[r].face_values);
    for (size_t j = 0; sk_next_item(self, plan->leaf_job_count, &j);)
        leaves_down(s, &plan->leaf_jobs[j], scratch);
}

size_t sk_workspace_doubles(const steklov_solver *solver, size_t count)
{
    const steklov_operator *op = solver->system.op;
    const size_t vectors = 2 * sk_face_doubles(op) + sk_flux_doubles(op);
    return sk_min(count, RHS_AT_ONCE) * (vectors + (size_t)solver->threads * solver->plan.scratch);
}

void sk_solve(const steklov_solver *solver, size_t count, const double *const *rhs,
              double *const *solutions, double *workspace)
{
    const steklov_operator *op = solver->system.op;
    for (size_t done = 0; done < count; done += RHS_AT_ONCE) {
        solve_state state = {.solver = solver,
                             .op = op,
                             .view = &solver->classes.view,
                             .count = sk_min(RHS_AT_ONCE, count - done),
                             .scratch = workspace,
                             .values_per_face = op->mesh->face_nodes,
                             .face_length = op->reals * op->mesh->face_nodes};
        for (size_t r = 0; r < state.count; r++) {
            solve_vectors *v = &state.vectors[r];
            v->rhs = rhs[done + r];
            v->solution = solutions[done + r];
            v->face_rhs = state.scratch;
            v->face_values = v->face_rhs + sk_face_doubles(op);
            v->fluxes = v->face_values + sk_face_doubles(op);
            state.scratch = v->fluxes + sk_flux_doubles(op);
        }
        sk_run_team(solver->threads, two_passes, &state);
    }
}

void sk_solve_faces(const steklov_solver *solver, face_problem faces)
{
    const size_t n = sk_values_per_face(&solver->system);
    solve_state state = {
        .solver = solver,
        .op = solver->system.op,
        .count = 1,
        .vectors = {{.face_rhs = faces.rhs, .face_values = faces.values, .fluxes = faces.fluxes}},
        .scratch = faces.scratch,
        .values_per_face = n,
        .face_length = solver->system.op->reals * n};
    sk_run_team(solver->threads, through_boxes, &state);
}
