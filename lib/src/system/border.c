/* Unknowns y that belong to no node border Newton's matrix:
 *
 *     A x + B y = r,    C x + D y = s,    so    y = inv(D - C X) (s - C inv(A) r),    X = inv(A) B.
 *
 *     y                           its column of B           its row
 *     the change of an integral   the rows' answer to it    C x - y = 0, with its gradient
 *     a floating one's constant   1 at the interior nodes   the integral of x = s
 *     the value at a pin          minus the pin             x there - y = 0
 *
 * Without its border, A may be singular. A *pin* adds to one entry of its diagonal, and the border
 * takes that away again. */
#include "algebra/vector.h"
#include "system/factor.h"
#include "system/tangent.h"

#include <math.h>

/* The number of floating components before this one. Their constants follow the integrals. */
static size_t floating_before(const steklov_system *system, size_t component)
{
    size_t count = 0;
    for (size_t c = 0; c < component; c++)
        count += system->traits[c].floats;
    return count;
}

bool sk_has_border(const steklov_system *system)
{
    return system->options.integrand_count + floating_before(system, system->components) > 0;
}

/* Adds one leaf's share to the rows and columns of the integrals. */
static void add_integrals(leaf_tangent *tangent, double **rows, double **columns)
{
    const steklov_system *system = tangent->system;
    const steklov_mesh *mesh = system->mesh;
    const size_t leaf = tangent->leaf, inside = mesh->leaf_nodes, n = mesh->face_nodes;
    sk_change_everywhere(tangent, STEKLOV_INTEGRAL);
    for (size_t j = 0; j < system->options.integrand_count; j++) {
        sk_find_answer(tangent, j);
        for (size_t c = 0; c < system->components; c++)
            sk_add_leaf_rows(system, leaf, c, sk_leaf_array(system, tangent->rows[c]), columns[j]);
    }
    for (size_t point = 0; point < system->leaf_points; point++) {
        const size_t node =
            point < inside ? leaf * inside + point
                           : sk_face_start(mesh, sk_whole_face(mesh, leaf, (point - inside) / n)) +
                                 (point - inside) % n;
        sk_change_point(tangent, point);
        for (size_t j = 0; j < system->options.integrand_count; j++)
            for (size_t c = 0; c < system->components; c++)
                rows[j][sk_position(system, c, node)] += sk_answer_of_integral(tangent, c, j);
    }
}

/* Fills C, B and D. */
static void fill_border(leaf_tangent *tangent, const system_factor *factor, double **columns)
{
    const steklov_system *system = factor->system;
    const system_border *border = &factor->border;
    const size_t integrals = system->options.integrand_count, m = system->components;
    for (tangent->leaf = 0; integrals > 0 && tangent->leaf < system->mesh->leaf_count;
         tangent->leaf++)
        add_integrals(tangent, border->rows, columns);
    for (size_t k = 0; k < border->count; k++)
        *sk_entry(border->inverse, k, k) = k < integrals || k >= border->count - m ? -1 : 0;
    for (size_t c = 0; c < m; c++) {
        const size_t constant = integrals + floating_before(system, c), pin = border->count - m + c;
        for (size_t i = 0; i < system->mesh->interior_nodes && system->traits[c].floats; i++) {
            border->rows[constant][sk_position(system, c, i)] = system->weights[i];
            columns[constant][sk_position(system, c, i)] = 1;
        }
        const size_t pinned = sk_position(system, c, sk_pinned_node(system->mesh));
        border->rows[pin][pinned] = 1;
        columns[pin][pinned] = -factor->pins[c];
    }
}

/* A row of C times a vector. */
static double complex row_times(const system_factor *factor, size_t k, const double *vector)
{
    const double *row = factor->border.rows[k];
    double complex sum = 0;
    for (size_t i = 0; i < factor->system->doubles; i++)
        sum += row[i] * sk_get(factor->reals, vector, i);
    return sum;
}

/* Fills the border, whose memory is there. */
static steklov_status eliminate_nodes(const system_jacobian *jacobian, const system_factor *factor,
                                      memory_pool *scratch, steklov_error *error)
{
    const system_border *border = &factor->border;
    const size_t reals = factor->reals;
    leaf_tangent tangent = sk_leaf_tangent(jacobian, scratch);
    double **columns = sk_arrays(scratch, border->count, factor->system->length);
    double *sizes = sk_doubles(scratch, border->count), amplification = 0;
    REQUIRE_MEMORY(scratch);
    fill_border(&tangent, factor, columns);
    for (size_t j = 0; j < border->count; j++) {
        for (size_t i = 0; i < factor->system->doubles; i++)
            border->responses[j][reals * i] = columns[j][i];
        sk_solve_nodes(factor, border->responses[j]);
        for (size_t k = 0; k < border->count; k++)
            sk_add(reals, sk_entry(border->inverse, k, j), 0,
                   -row_times(factor, k, border->responses[j]));
        sizes[j] = 1;
    }
    TRY(sk_invert(border->inverse, sizes, &amplification, error));
    return isfinite(amplification) ? STEKLOV_OK : STEKLOV_SINGULAR;
}

steklov_status sk_factor_border(const system_jacobian *jacobian, system_factor *factor,
                                memory_pool *pool, steklov_error *error)
{
    const steklov_system *system = factor->system;
    if (!sk_has_border(system))
        return STEKLOV_OK;
    system_border *border = &factor->border;
    border->count = system->options.integrand_count + floating_before(system, system->components) +
                    system->components;
    border->rows = sk_arrays(pool, border->count, system->length);
    border->responses = sk_arrays(pool, border->count, factor->reals * system->length);
    border->inverse = sk_matrix(pool, factor->reals, border->count, border->count);
    border->values = sk_doubles(pool, 2 * factor->reals * border->count);
    REQUIRE_MEMORY(pool);
    memory_pool scratch = {0};
    const steklov_status status = eliminate_nodes(jacobian, factor, &scratch, error);
    sk_release(&scratch);
    return status;
}

void sk_apply_border(const system_factor *factor, double *vector)
{
    const steklov_system *system = factor->system;
    const system_border *border = &factor->border;
    const size_t reals = factor->reals, count = border->count;
    if (count == 0)
        return;
    double *rhs = border->values + reals * count;
    for (size_t k = 0; k < count; k++)
        sk_put(reals, rhs, k, -row_times(factor, k, vector));
    for (size_t c = 0, k = system->options.integrand_count; c < system->components; c++)
        if (system->traits[c].floats)
            sk_add(reals, rhs, k++, sk_get(reals, vector, system->doubles + c));
    for (size_t k = 0; k < count; k++) {
        double complex y = 0;
        for (size_t j = 0; j < count; j++)
            y += sk_get(reals, sk_entry(border->inverse, k, j), 0) * sk_get(reals, rhs, j);
        sk_put(reals, border->values, k, y);
        sk_axpy(reals, system->doubles, -y, border->responses[k], vector);
    }
}

double complex sk_border_constant(const system_factor *factor, size_t component)
{
    const steklov_system *system = factor->system;
    if (!system->traits[component].floats)
        return 0;
    return sk_get(factor->reals, factor->border.values,
                  system->options.integrand_count + floating_before(system, component));
}
