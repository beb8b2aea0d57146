/* Start reading at factor_leaf. */
#include "system/factor.h"

#include "base/blas.h"
#include "solver/factor.h"
#include "system/scales.h"
#include "system/tangent.h"

#include <math.h>
#include <string.h>

/* Where nothing diffuses, as ahead of a front in a porous medium, a flux has no derivative. This
 * keeps such a face as it is, and is lost beside any other row. */
static const double IDLE_FACE = 1e-100;

/* In 1D two conditions on one unknown, as at the free end of a beam, can leave the last leaf
 * singular though the whole is not. This share of the other unknown cures that, and the iteration
 * makes it good. */
static const double SPRING = 1e-9;

typedef struct {
    const system_jacobian *jacobian;
    const steklov_system *system;
    const matrix_choice *choice;
    system_factors *factors;
    double *scales;     /* per component, for the choice of pivots */
    double *leaf_sums;  /* per leaf, component of the columns, and row: the sum of |K| */
    dense_matrix *dtn;  /* per rate and leaf */
    double *edge_sizes; /* per rate, leaf and row on its edges */
} factorization;

/* The rows and columns of a leaf's matrix: inside, component by component; and then edge by edge,
 * each like a face of the tree. */
static size_t index_of(const steklov_system *system, size_t c, size_t point)
{
    const size_t inside = system->mesh->leaf_nodes, n = system->mesh->face_nodes;
    if (point < inside)
        return c * inside + point;
    return system->components * (point - (point - inside) % n) + c * n + (point - inside) % n;
}

/* column = the tangent's answer, in that order. */
static void take_answer(const leaf_tangent *tangent, double *column)
{
    const steklov_system *system = tangent->system;
    const size_t inside = system->mesh->leaf_nodes, n = system->mesh->face_nodes;
    for (size_t c = 0; c < system->components; c++) {
        memcpy(column + c * inside, tangent->rows[c], inside * sizeof *column);
        for (size_t point = inside; point < system->leaf_points; point += n)
            memcpy(column + system->components * point + c * n, tangent->rows[c] + point,
                   n * sizeof *column);
    }
}

/* One leaf's K, and of M and N one column per component: the sum of all of that component's. */
typedef struct {
    dense_matrix stiffness, rates[2];
    double *sums; /* per component and row */
} leaf_jacobian;

/* Fills the matrices of a leaf, which are zero. */
static void assemble(leaf_tangent *tangent, const leaf_jacobian *a)
{
    const steklov_system *system = tangent->system;
    const size_t m = system->components, rows = a->stiffness.rows;
    for (size_t point = 0; point < system->leaf_points; point++) {
        sk_change_point(tangent, point);
        for (size_t c = 0; c < m; c++) {
            double *restrict column = sk_entry(a->stiffness, 0, index_of(system, c, point));
            sk_find_answer(tangent, c);
            take_answer(tangent, column);
            for (size_t i = 0; i < rows; i++)
                a->sums[c * rows + i] += fabs(column[i]);
        }
    }
    for (size_t order = 0; order < 2; order++) {
        sk_change_everywhere(tangent, order ? STEKLOV_UTT : STEKLOV_UT);
        for (size_t c = 0; c < m; c++)
            if (system->traits[c].used[STEKLOV_UT + order]) {
                sk_find_answer(tangent, c);
                take_answer(tangent, sk_entry(a->rates[order], 0, c));
            }
    }
}

/* The entry of a leaf's four blocks. */
static double *entry_of(dense_matrix block[2][2], size_t row, size_t column)
{
    const size_t s = block[0][0].rows;
    return sk_entry(block[row >= s][column >= s], row >= s ? row - s : row,
                    column >= s ? column - s : column);
}

/* The blocks = K. */
static void copy_stiffness(dense_matrix stiffness, dense_matrix block[2][2])
{
    const size_t reals = block[0][0].reals, s = block[0][0].rows;
    for (size_t column = 0; column < stiffness.columns; column++)
        for (size_t part = 0; part < 2; part++) {
            const double *restrict from = sk_entry(stiffness, part * s, column);
            double *restrict to = entry_of(block, part * s, column);
            const size_t count = block[part][0].rows;
            if (reals == 1)
                memcpy(to, from, count * sizeof *to);
            for (size_t i = 0; reals == 2 && i < count; i++) {
                to[2 * i] = from[i];
                to[2 * i + 1] = 0;
            }
        }
}

/* Adds sigma M + sigma^2 N and the diagonal to row k at one point, and returns that row's size. */
static double finish_row(const factorization *f, const leaf_jacobian *a, double complex rate,
                         size_t k, size_t point, dense_matrix block[2][2])
{
    const steklov_system *system = f->system;
    const size_t reals = block[0][0].reals, row = index_of(system, k, point);
    double size = 0;
    for (size_t c = 0; c < system->components; c++) {
        double complex term =
            rate * (*sk_entry(a->rates[0], row, c) + rate * *sk_entry(a->rates[1], row, c));
        if (c == k && point < system->mesh->leaf_nodes && f->choice->diagonal)
            term += f->choice->diagonal[c];
        sk_add(reals, entry_of(block, row, index_of(system, c, point)), 0, term);
        size += f->scales[c] *
                (a->sums[c * a->stiffness.rows + row] + fabs(creal(term)) + fabs(cimag(term)));
    }
    if (size > 0 || point < system->mesh->leaf_nodes)
        return size > 0 ? size : 1;
    *entry_of(block, row, row) = IDLE_FACE;
    return IDLE_FACE * f->scales[k];
}

/* Makes the diagonal of each component that diffuses about twice as large at the pinned node. */
static void pin(const factorization *f, system_factor *factor, const double *sizes,
                dense_matrix inner)
{
    const steklov_mesh *mesh = f->system->mesh;
    for (size_t c = 0; c < f->system->components; c++) {
        const size_t i = index_of(f->system, c, sk_pinned_node(mesh) % mesh->leaf_nodes);
        double *diagonal = sk_entry(inner, i, i);
        if (f->system->traits[c].diffuses)
            factor->pins[c] = *diagonal != 0 ? *diagonal : sizes[i] / f->scales[c];
        *diagonal += factor->pins[c];
    }
}

/* Adds a spring to each condition at an end of a leaf in 1D that lacks its own component. */
static void add_springs(const factorization *f, size_t leaf, const double *sizes,
                        dense_matrix block[2][2])
{
    const steklov_system *system = f->system;
    for (size_t n = 0; n < 2 * system->components; n++) {
        const size_t c = n / 2, edge = EDGES * leaf + n % 2;
        const size_t row = index_of(system, c, system->mesh->leaf_nodes + n % 2);
        if (system->traits[c].diffuses &&
            system->mesh->faces[sk_face_of_edge(system->mesh, edge)].kind == FACE_BOUNDARY &&
            system->is_unheld[f->jacobian->work.condition[c][system->place_on_side[edge]]])
            *entry_of(block, row, row) += SPRING * sizes[row] / f->scales[c];
    }
}

/* Eliminates the inside of a leaf, for one rate. */
static steklov_status eliminate_inside(const factorization *f, const leaf_jacobian *a, size_t leaf,
                                       size_t r, memory_pool *scratch, steklov_error *error)
{
    const steklov_system *system = f->system;
    const steklov_mesh *mesh = system->mesh;
    system_factor *factor = &f->factors->of[r];
    const size_t s = system->components * mesh->leaf_nodes, e = a->stiffness.rows - s;
    dense_matrix block[2][2] = {
        {sk_matrix(scratch, factor->reals, s, s), sk_matrix(scratch, factor->reals, s, e)},
        {sk_matrix(scratch, factor->reals, e, s), f->dtn[r * mesh->leaf_count + leaf]}};
    double *sizes = sk_doubles(scratch, s + e), amplification = 0;
    REQUIRE_MEMORY(scratch);
    copy_stiffness(a->stiffness, block);
    for (size_t k = 0; k < system->components; k++)
        for (size_t point = 0; point < system->leaf_points; point++)
            sizes[index_of(system, k, point)] =
                finish_row(f, a, f->choice->rates[r], k, point, block);
    if (mesh->dimension == 1 && f->choice->rates[r] == 0)
        add_springs(f, leaf, sizes, block);
    if (sk_has_border(system) && leaf == sk_pinned_node(mesh) / mesh->leaf_nodes)
        pin(f, factor, sizes, block[0][0]);
    memcpy(f->edge_sizes + (r * mesh->leaf_count + leaf) * e, sizes + s, e * sizeof *sizes);
    TRY(sk_eliminate(block, sizes, &factor->leaves[leaf], &amplification, scratch, error));
    return isfinite(amplification) ? STEKLOV_OK : STEKLOV_SINGULAR;
}

/* Assembles one leaf, and eliminates its inside for each rate. */
static steklov_status factor_leaf(void *context, factor_task *task, steklov_error *error)
{
    const factorization *f = context;
    const size_t m = f->system->components, rows = m * f->system->leaf_points;
    leaf_tangent tangent = sk_leaf_tangent(f->jacobian, &task->scratch);
    const leaf_jacobian a = {
        sk_matrix(&task->scratch, 1, rows, rows),
        {sk_matrix(&task->scratch, 1, rows, m), sk_matrix(&task->scratch, 1, rows, m)},
        f->leaf_sums + task->index * m * rows};
    REQUIRE_MEMORY(&task->scratch);
    tangent.leaf = task->index;
    assemble(&tangent, &a);
    for (size_t r = 0; r < f->choice->count; r++) {
        memory_pool scratch = {0};
        const steklov_status status = eliminate_inside(f, &a, task->index, r, &scratch, error);
        sk_release(&scratch);
        TRY(status);
    }
    return STEKLOV_OK;
}

/* Gives the factor for one rate its memory, and its leaves' Schur complements theirs. */
static steklov_status reserve(const factorization *f, size_t r, memory_pool *scratch,
                              steklov_error *error)
{
    const steklov_system *system = f->system;
    const size_t leaves = system->mesh->leaf_count, reals = cimag(f->choice->rates[r]) != 0 ? 2 : 1;
    const size_t s = system->components * system->mesh->leaf_nodes;
    const size_t e = system->components * system->edge_points;
    memory_pool *pool = &f->factors->pool;
    system_factor *factor = &f->factors->of[f->factors->count++];
    *factor = (system_factor){system, reals, NEW(pool, box_solver, leaves),
                              .pins = sk_doubles(pool, system->components)};
    double *up = sk_slab(pool, sk_times(leaves, reals * s * (s + 2 * e)));
    double *dtn = sk_slab(scratch, sk_times(leaves, reals * e * e));
    REQUIRE_MEMORY(pool);
    REQUIRE_MEMORY(scratch);
    double *down = up + leaves * reals * s * (s + e);
    for (size_t leaf = 0; leaf < leaves; leaf++) {
        factor->leaves[leaf] =
            (box_solver){{sk_packed(&up, reals, s + e, s), sk_packed(&down, reals, s, e)}};
        f->dtn[r * leaves + leaf] = (dense_matrix){reals, e, e, dtn + leaf * reals * e * e};
    }
    return STEKLOV_OK;
}

/* Factors the faces for one rate. To the tree, every row on them is a sum of fluxes. */
static steklov_status factor_faces(const factorization *f, size_t r, memory_pool *scratch,
                                   steklov_error *error)
{
    const steklov_mesh *mesh = f->system->mesh;
    const size_t n = f->system->components * mesh->face_nodes, edges = mesh->edges_per_leaf;
    system_factor *factor = &f->factors->of[r];
    double *sizes = sk_doubles(scratch, mesh->face_count * n);
    factor->shell =
        (steklov_operator){.mesh = mesh, .reals = factor->reals, .form = &sk_plain_form};
    factor->shell.robin = sk_doubles(&f->factors->pool, sk_face_doubles(&factor->shell));
    factor->shell.condition = NEW(&f->factors->pool, steklov_condition, mesh->side_count);
    REQUIRE_MEMORY(scratch);
    REQUIRE_MEMORY(&f->factors->pool);
    for (size_t side = 0; side < mesh->side_count; side++)
        factor->shell.condition[side] = STEKLOV_NEUMANN;
    const double *edge_sizes = f->edge_sizes + r * mesh->leaf_count * edges * n;
    for (size_t edge = 0; edge < mesh->leaf_count * edges; edge++)
        for (size_t i = 0; i < n; i++)
            sizes[sk_whole_face(mesh, edge / edges, edge % edges) * n + i] +=
                edge_sizes[edge * n + i];
    factor->given = (given_leaves){f->system->components, f->dtn + r * mesh->leaf_count, sizes};
    const linear_system faces = {.op = &factor->shell, .dense = true, .given = &factor->given};
    TRY(sk_solver_create(&faces, f->system->threads, &factor->tree, error));
    sk_reserve_solve(factor, &f->factors->pool);
    REQUIRE_MEMORY(&f->factors->pool);
    return sk_factor_border(f->jacobian, factor, &f->factors->pool, error);
}

/* row_sums = those of all leaves together. */
static void collect_row_sums(const factorization *f, double *rows)
{
    const steklov_system *system = f->system;
    const size_t m = system->components;
    for (size_t n = 0; n < system->mesh->leaf_count * m; n++)
        for (size_t k = 0; k < m; k++) {
            for (size_t point = 0; point < system->leaf_points; point++)
                rows[point] =
                    f->leaf_sums[n * m * system->leaf_points + index_of(system, k, point)];
            sk_add_leaf_rows(system, n / m, k, sk_leaf_array(system, rows),
                             f->factors->row_sums[n % m]);
        }
}

/* The leaves, and then the faces. */
static steklov_status factor_all(factorization *f, memory_pool *scratch, steklov_error *error)
{
    const steklov_system *system = f->system;
    const size_t m = system->components, leaves = system->mesh->leaf_count,
                 rates = f->choice->count;
    double *rows = sk_doubles(scratch, system->leaf_points);
    f->scales = sk_doubles(scratch, m);
    f->leaf_sums = sk_doubles(scratch, sk_times(m * m, system->points));
    f->dtn = NEW(scratch, dense_matrix, rates * leaves);
    f->edge_sizes = sk_doubles(scratch, rates * leaves * m * system->edge_points);
    f->factors->row_sums = sk_arrays(&f->factors->pool, m, system->length);
    REQUIRE_MEMORY(scratch);
    for (size_t c = 0; c < m; c++)
        f->scales[c] = sk_unit_of(
            sk_extent_of(1, system->points, f->jacobian->work.argument[STEKLOV_U][c]).size);
    for (size_t r = 0; r < rates; r++)
        TRY(reserve(f, r, scratch, error));

    factor_team team = {.threads = system->threads};
    TRY(sk_prepare_blas(&team.threads, error));
    TRY(sk_for_classes(&team, leaves, NULL, factor_leaf, f, error));
    collect_row_sums(f, rows);
    for (size_t r = 0; r < rates; r++)
        TRY(factor_faces(f, r, scratch, error));
    return STEKLOV_OK;
}

steklov_status sk_factor_system(const system_jacobian *jacobian, const matrix_choice *choice,
                                system_factors *factors, steklov_error *error)
{
    sk_release_factors(factors);
    factorization f = {jacobian, jacobian->work.system, choice, .factors = factors};
    memory_pool scratch = {0};
    const steklov_status status = factor_all(&f, &scratch, error);
    sk_release(&scratch);
    if (status != STEKLOV_OK)
        sk_release_factors(factors);
    if (status == STEKLOV_SINGULAR)
        return FAILURE(status, STEKLOV_CAUSE_NULL_SPACE, "the Jacobian is singular");
    return status;
}

void sk_release_factors(system_factors *factors)
{
    for (size_t r = 0; r < factors->count; r++)
        steklov_solver_destroy(factors->of[r].tree);
    steklov_operator_destroy(factors->stand_in);
    sk_release(&factors->pool);
    factors->stand_in = NULL;
    factors->count = 0;
}

size_t sk_factors_bytes(const system_factors *factors)
{
    size_t bytes = factors->pool.bytes;
    for (size_t r = 0; r < factors->count; r++)
        bytes += sk_solver_bytes(factors->of[r].tree);
    return bytes;
}
