#include "solver/merge.h"

#include "solver/singular.h"

#include <math.h>

/* block[0][0] = T_ss, block[0][1] = T_se, block[1][0] = T_es and block[1][1] = T_ee. */
typedef struct {
    size_t face_values;
    const tree_box *box;
    dense_matrix block[2][2];
} front_matrix;

/* T += the block of a child's matrix that couples its face f to its face g. Its faces go to these
 * places of the front. */
static void add_block(const front_matrix *front, dense_matrix part, const size_t *placement,
                      size_t f, size_t g)
{
    const size_t n = front->face_values, s = front->box->eliminated;
    const bool row_kept = placement[f] >= s, column_kept = placement[g] >= s;
    const dense_matrix block = front->block[row_kept][column_kept];
    const size_t row = n * (placement[f] - row_kept * s);
    const size_t column = n * (placement[g] - column_kept * s);
    for (size_t j = 0; j < n; j++) {
        double *restrict to = sk_entry(block, row, column + j);
        const double *restrict from = sk_entry(part, n * f, n * g + j);
        for (size_t i = 0; i < part.reals * n; i++)
            to[i] += from[i];
    }
}

/* T += a child's matrix. */
static void add_part(const front_matrix *front, dense_matrix part, const size_t *placement)
{
    const size_t faces = part.rows / front->face_values;
    for (size_t g = 0; g < faces; g++)
        for (size_t f = 0; f < faces; f++)
            add_block(front, part, placement, f, g);
}

/* Multiplies the columns of edge e by the interpolation from the whole face to its half. */
static void interpolate_columns(const steklov_operator *op, size_t e, line_matrix to_half,
                                dense_matrix dtn)
{
    const size_t n = op->mesh->face_nodes;
    for (size_t i = 0; i < dtn.rows; i++) {
        double complex row[MAX_Q] = {0};
        for (size_t j = 0; j < n; j++)
            for (size_t k = 0; k < n; k++)
                row[j] += sk_get(op->reals, sk_entry(dtn, i, e * n + k), 0) *
                          *sk_line_entry(to_half, k, j);
        for (size_t j = 0; j < n; j++)
            sk_put(op->reals, sk_entry(dtn, i, e * n + j), 0, row[j]);
    }
}

/* Reverses the columns of each edge that runs against its face. */
static void turn_columns(const steklov_mesh *mesh, size_t leaf, dense_matrix dtn)
{
    const size_t n = mesh->face_nodes;
    for (size_t e = 0; e < mesh->edges_per_leaf; e++)
        for (size_t k = 0; sk_is_reversed(mesh, leaf, e) && k < n / 2; k++) {
            double *a = sk_entry(dtn, 0, e * n + k), *b = sk_entry(dtn, 0, e * n + n - 1 - k);
            for (size_t i = 0; i < dtn.reals * dtn.rows; i++) {
                const double value = a[i];
                a[i] = b[i];
                b[i] = value;
            }
        }
}

/* A hanging edge takes its values from the whole face, and projects its flux on it. */
static void join_hanging_edges(const steklov_operator *op, size_t leaf, dense_matrix dtn)
{
    const steklov_mesh *mesh = op->mesh;
    for (size_t e = 0; e < mesh->edges_per_leaf; e++) {
        const mesh_face *face = &mesh->faces[mesh->leaves[leaf].face[e]];
        if (face->kind == FACE_HANGING)
            interpolate_columns(op, e, mesh->basis.to_half[face->half], dtn);
    }
    for (size_t j = 0; j < dtn.columns; j++)
        sk_project_flux(op, leaf, sk_entry(dtn, 0, j));
}

/* A boundary face's row is u, or flux + robin u. */
static void impose_conditions(const steklov_operator *op, size_t leaf, dense_matrix dtn)
{
    const size_t n = op->mesh->face_nodes;
    for (size_t i = 0; i < dtn.rows; i++) {
        const size_t face = op->mesh->leaves[leaf].face[i / n];
        if (sk_is_dirichlet(op, face))
            for (size_t j = 0; j < dtn.columns; j++)
                sk_put(op->reals, sk_entry(dtn, i, j), 0, i == j);
        sk_add(op->reals, sk_entry(dtn, i, i), 0, sk_get(op->reals, op->robin, face * n + i % n));
    }
}

void sk_fit_to_faces(const steklov_operator *op, size_t leaf, dense_matrix dtn)
{
    turn_columns(op->mesh, leaf, dtn);
    join_hanging_edges(op, leaf, dtn);
    impose_conditions(op, leaf, dtn);
}

/* The weight of a face's own value in its row, before anything cancels. */
static double row_size(const steklov_operator *op, size_t face, size_t k)
{
    const steklov_mesh *mesh = op->mesh;
    const size_t edge = mesh->faces[face].edges[0];
    if (sk_is_dirichlet(op, face))
        return 1;
    const double weight = op->form->slanted ? op->flux_weights[0][edge * mesh->face_nodes + k] : 1;
    return weight * sk_conductivity(op, edge) * *sk_line_entry(mesh->basis.outward.ends, 0, 0) * 2 /
               mesh->leaves[edge / EDGES].width[edge % EDGES / 2] +
           cabs(sk_get(op->reals, op->robin, face * mesh->face_nodes + k));
}

steklov_status sk_eliminate(dense_matrix block[2][2], const double *sizes, const box_solver *solver,
                            double *amplification, memory_pool *scratch, steklov_error *error)
{
    const dense_matrix inverse = block[0][0];
    const size_t reals = inverse.reals, s = inverse.rows, e = block[1][1].rows;
    const dense_matrix up = sk_matrix(scratch, reals, e, s), down = sk_matrix(scratch, reals, s, e);
    REQUIRE_MEMORY(scratch);
    TRY(sk_invert(inverse, sizes, amplification, error));
    sk_gemm(-1, inverse, block[0][1], 0, down);    /* down = -inv(T_ss) T_se */
    sk_gemm(1, block[1][0], inverse, 0, up);       /* up = T_es inv(T_ss) */
    sk_gemm(1, block[1][0], down, 1, block[1][1]); /* T_ee += T_es down */
    sk_pack(solver->matrix[UP], inverse, up);
    sk_pack(solver->matrix[DOWN], down, (dense_matrix){.reals = reals});
    return STEKLOV_OK;
}

steklov_status sk_merge(const linear_system *system, const tree_box *box,
                        const dense_matrix parts[2], const box_solver *solver, dense_matrix schur,
                        memory_pool *scratch, steklov_error *error)
{
    const steklov_operator *op = system->op;
    const given_leaves *given = system->given;
    const size_t n = sk_values_per_face(system), s = n * box->eliminated, e = n * box->kept;
    front_matrix front = {.face_values = n, .box = box};
    front.block[0][0] = sk_matrix(scratch, op->reals, s, s);
    front.block[0][1] = sk_matrix(scratch, op->reals, s, e);
    front.block[1][0] = sk_matrix(scratch, op->reals, e, s);
    front.block[1][1] = schur;
    double *sizes = sk_doubles(scratch, s), amplification = 0;
    REQUIRE_MEMORY(scratch);
    add_part(&front, parts[0], box->placement);
    add_part(&front, parts[1], box->placement + parts[0].rows / n);
    for (size_t i = 0; i < s; i++) {
        const size_t face = box->faces[i / n];
        sizes[i] = given ? given->row_sizes[face * n + i % n] : row_size(op, face, i % n);
    }
    TRY(sk_eliminate(front.block, sizes, solver, &amplification, scratch, error));
    if (given) /* whose maker judges the whole */
        return isfinite(amplification) ? STEKLOV_OK : STEKLOV_SINGULAR;
    return amplification > SINGULAR_AMPLIFICATION ? sk_report_singular(system, box, error)
                                                  : STEKLOV_OK;
}
