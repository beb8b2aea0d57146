/* Operators for the shifts of Radau and Gauss steps. A copy has the structure of its original, and
 * so gets the same fast leaves and the same sharing. */
#include "operator/operator.h"

/* `count` real values as complex ones; NULL for NULL. */
static double *widened(memory_pool *pool, size_t count, const double *values)
{
    double *wide = values ? sk_doubles(pool, sk_times(2, count)) : NULL;
    if (wide)
        for (size_t i = 0; i < count; i++)
            wide[2 * i] = values[i];
    return wide;
}

const steklov_operator *sk_as_complex(const steklov_operator *op, memory_pool *pool)
{
    if (op->reals == 2)
        return op;
    const steklov_mesh *mesh = op->mesh;
    steklov_operator *copy = NEW(pool, steklov_operator, 1);
    if (!copy)
        return NULL;
    *copy = *op;
    copy->pool = (memory_pool){0};
    copy->reals = 2;
    for (size_t term = 0; term < TERMS; term++) {
        const size_t count = op->term_step[term] ? mesh->interior_nodes : mesh->leaf_nodes;
        copy->term[term] = widened(pool, count, op->term[term]);
        copy->term_step[term] *= 2;
    }
    copy->robin = widened(pool, sk_face_doubles(op), op->robin);
    copy->divergence.factor = widened(pool, mesh->interior_nodes, op->divergence.factor);
    return copy;
}

const steklov_operator *sk_with_plain_term(const steklov_operator *op, double complex weight,
                                           size_t reals, const double *values, memory_pool *pool)
{
    const size_t n = op->mesh->leaf_nodes;
    steklov_operator *copy = NEW(pool, steklov_operator, 1);
    double *c = sk_doubles(pool, op->reals * op->mesh->interior_nodes);
    if (!c)
        return NULL;
    *copy = *op;
    copy->pool = (memory_pool){0};
    copy->term[TERM_U] = c;
    copy->term_step[TERM_U] = op->reals * n;
    for (size_t i = 0; i < op->mesh->interior_nodes; i++)
        sk_put(op->reals, c, i,
               sk_term_at(op, TERM_U, i / n, i % n) + weight * sk_get(reals, values, i));
    return copy;
}
