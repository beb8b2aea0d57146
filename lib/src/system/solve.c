/* A solve with Newton's matrix: up from the leaves, through the tree, and down to the leaves. */
#include "algebra/vector.h"
#include "base/threads.h"
#include "system/factor.h"

#include <string.h>

typedef struct {
    const system_factor *factor;
    double *vector;
} leaf_pass;

/* The doubles that one thread needs on a leaf: a matrix's input, twice, and its output. */
static size_t scratch_doubles(const system_factor *factor)
{
    return 3 * factor->reals * factor->system->components * factor->system->leaf_points;
}

/* The doubles on one face. */
static size_t face_length(const system_factor *factor)
{
    return factor->reals * sk_values_per_face(&factor->tree->system);
}

void sk_reserve_solve(system_factor *factor, memory_pool *pool)
{
    const steklov_system *system = factor->system;
    const steklov_mesh *mesh = system->mesh;
    const size_t threads = (size_t)system->threads, length = face_length(factor);
    factor->faces.rhs = sk_doubles(pool, mesh->face_count * length);
    factor->faces.values = sk_doubles(pool, mesh->face_count * length);
    factor->faces.fluxes = sk_doubles(pool, EDGES * mesh->leaf_count * length);
    factor->faces.scratch = sk_doubles(pool, threads * factor->tree->plan.scratch);
    factor->insides = sk_doubles(pool, factor->reals * system->components * mesh->interior_nodes);
    factor->scratch = sk_doubles(pool, threads * scratch_doubles(factor));
}

typedef enum { FROM_VECTOR, TO_VECTOR } copy_way;

/* Copies between `count` nodes of a vector and a block, which holds component after component. */
static void copy_nodes(const leaf_pass *pass, copy_way way, size_t first, size_t count,
                       double *block)
{
    const steklov_system *system = pass->factor->system;
    const size_t reals = pass->factor->reals, run = system->reals == 1 ? count : 1;
    for (size_t c = 0; c < system->components; c++)
        for (size_t i = 0; i < count; i += run) {
            double *there = pass->vector + reals * sk_position(system, c, first + i);
            double *here = block + reals * (c * count + i);
            memcpy(way == TO_VECTOR ? there : here, way == TO_VECTOR ? here : there,
                   reals * run * sizeof *block);
        }
}

/* [insides; fluxes] = [inv(A_ii); A_ei inv(A_ii)] f. */
static void leaves_up(team_member *self, void *context)
{
    const leaf_pass *pass = context;
    const system_factor *factor = pass->factor;
    const steklov_mesh *mesh = factor->system->mesh;
    const size_t room = scratch_doubles(factor) / 3;
    double *rhs = factor->scratch + 3 * room * self->index, *in = rhs + room, *out = in + room;
    for (size_t leaf = 0; sk_next_item(self, mesh->leaf_count, &leaf);) {
        const packed_matrix *up = &factor->leaves[leaf].matrix[UP];
        const size_t inside = factor->reals * up->columns;
        copy_nodes(pass, FROM_VECTOR, leaf * mesh->leaf_nodes, mesh->leaf_nodes, rhs);
        sk_put_input(up, up->columns, rhs, in);
        sk_packed_multiply(*up, 1, in, out);
        memcpy(factor->insides + leaf * inside, out, inside * sizeof *out);
        memcpy(factor->faces.fluxes + EDGES * leaf * face_length(factor), out + inside,
               (room - inside) * sizeof *out);
    }
}

/* u_i = insides - inv(A_ii) A_ie u_e. */
static void leaves_down(team_member *self, void *context)
{
    const leaf_pass *pass = context;
    const system_factor *factor = pass->factor;
    const steklov_mesh *mesh = factor->system->mesh;
    const size_t room = scratch_doubles(factor) / 3, n = face_length(factor) / factor->reals;
    double *in = factor->scratch + 3 * room * self->index, *out = in + room;
    for (size_t leaf = 0; sk_next_item(self, mesh->leaf_count, &leaf);) {
        const packed_matrix *down = &factor->leaves[leaf].matrix[DOWN];
        const size_t inside = factor->reals * down->rows;
        for (size_t e = 0; e < mesh->edges_per_leaf; e++)
            sk_put_input(down, n,
                         factor->faces.values + sk_whole_face(mesh, leaf, e) * face_length(factor),
                         in + e * n);
        sk_packed_multiply(*down, 1, in, out);
        sk_add_to(inside, factor->insides + leaf * inside, out);
        copy_nodes(pass, TO_VECTOR, leaf * mesh->leaf_nodes, mesh->leaf_nodes, out);
    }
}

/* NOLINTNEXTLINE(readability-non-const-parameter): `vector` is written through the struct */
void sk_solve_nodes(const system_factor *factor, double *vector)
{
    const steklov_system *system = factor->system;
    const steklov_mesh *mesh = system->mesh;
    const size_t length = face_length(factor), n = mesh->face_nodes;
    leaf_pass pass = {factor, vector};
    sk_run_team(system->threads, leaves_up, &pass);
    for (size_t face = 0; face < mesh->face_count; face++)
        copy_nodes(&pass, FROM_VECTOR, sk_face_start(mesh, face), n,
                   factor->faces.rhs + face * length);
    sk_solve_faces(factor->tree, factor->faces);
    sk_run_team(system->threads, leaves_down, &pass);
    for (size_t face = 0; face < mesh->face_count; face++) {
        const mesh_face *f = &mesh->faces[face];
        double *values = factor->faces.values + face * length;
        if (f->kind == FACE_HANGING)
            sk_along((grid_lines){factor->reals, STEKLOV_X, system->components},
                     &mesh->basis.to_half[f->half], 1, factor->faces.values + f->whole * length,
                     ASSIGN, values);
        copy_nodes(&pass, TO_VECTOR, sk_face_start(mesh, face), n, values);
    }
}

void sk_solve_system(const system_factor *factor, double *vector)
{
    if (!factor->leaves) { /* a stand-in */
        sk_solve(factor->tree, 1, &(const double *){vector}, &vector, factor->scratch);
        return;
    }
    sk_solve_nodes(factor, vector);
    sk_apply_border(factor, vector);
}
