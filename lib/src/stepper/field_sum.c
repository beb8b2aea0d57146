#include "stepper/field_sum.h"

#include "algebra/vector.h"

#include <assert.h>
#include <string.h>

/* Nodes whose sums stay in the first-level cache. */
enum { BLOCK = 256 };

void sk_add_field(field_sum *sum, double complex weight, field_view field)
{
    if (weight == 0)
        return;
    assert(sum->terms < MOST_FIELD_TERMS);
    sum->weights[sum->terms] = weight;
    sum->fields[sum->terms++] = field;
}

/* total += weight x, for a real x and a complex total. */
static void add_real_values(size_t count, double complex weight, const double *restrict x,
                            double *restrict total)
{
    const double real = creal(weight), imag = cimag(weight);
    for (size_t i = 0; i < count; i++) {
        total[2 * i] += real * x[i];
        total[2 * i + 1] += imag * x[i];
    }
}

/* The same as sk_write_sum, for at most BLOCK nodes. */
static void write_block(const field_sum *sum, node_run nodes, size_t reals, double *out)
{
    double total[2 * BLOCK];
    memset(total, 0, 2 * nodes.count * sizeof *total);
    for (size_t k = 0; k < sum->terms; k++) {
        const field_view field = sum->fields[k];
        const double *x = field.values + field.reals * nodes.first;
        if (field.reals == 2)
            sk_axpy(2, nodes.count, sum->weights[k], x, total);
        else
            add_real_values(nodes.count, sum->weights[k], x, total);
    }
    if (reals == 2)
        memcpy(out + 2 * nodes.first, total, 2 * nodes.count * sizeof *total);
    else
        for (size_t i = 0; i < nodes.count; i++)
            out[nodes.first + i] = total[2 * i];
}

void sk_write_sum(const field_sum *sum, node_run nodes, size_t reals, double *out)
{
    for (size_t done = 0; done < nodes.count; done += BLOCK)
        write_block(sum, (node_run){nodes.first + done, sk_min(BLOCK, nodes.count - done)}, reals,
                    out);
}
