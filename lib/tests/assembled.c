#include "assembled.h"

void zgesv_(const int *, const int *, double complex *, const int *, int *, double complex *,
            const int *, int *);
void zgeev_(const char *, const char *, const int *, double complex *, const int *,
            double complex *, double complex *, const int *, double complex *, const int *,
            double complex *, const int *, double *, int *, size_t, size_t);

/* A spare row: OpenBLAS 0.3.21 reads one stride past the vectors of zgemv. */
double complex *new_complex_array(size_t length)
{
    return (double complex *)new_array(2 * (length + (size_t)sqrt((double)length) + 1));
}

static int add_entry(size_t row, size_t column, steklov_complex value, void *user)
{
    assembled *a = user;
    a->entries[row + a->size * column] += value.real + I * value.imag;
    return 0;
}

assembled assemble(const problem *p)
{
    assembled a = {p->nodes, steklov_mesh_interior_count(p->mesh),
                   new_complex_array(p->nodes * p->nodes)};
    assert_ok(steklov_operator_entries(p->op, add_entry, &a, &error));
    return a;
}

void solve_assembled(const assembled *a, double complex shift, double complex scale, size_t count,
                     double complex *all_rhs)
{
    double complex *matrix = new_complex_array(a->size * a->size);
    for (size_t j = 0; j < a->size; j++)
        for (size_t i = 0; i < a->size; i++) {
            const double complex entry = a->entries[i + a->size * j];
            matrix[i + a->size * j] = i < a->interior ? scale * entry + (i == j) * shift : entry;
        }
    const int n = (int)a->size, columns = (int)count;
    int info = 0, *pivots = (int *)new_array(a->size);
    zgesv_(&n, &columns, matrix, &n, pivots, all_rhs, &n, &info);
    free(pivots);
    free(matrix);
    assert_int_equal(info, 0);
}

void multiply_assembled(const assembled *a, const double complex *u, double complex *rows)
{
    memset(rows, 0, a->size * sizeof *rows);
    for (size_t j = 0; j < a->size; j++)
        for (size_t i = 0; u[j] != 0 && i < a->size; i++)
            if (a->entries[i + a->size * j] != 0)
                rows[i] += a->entries[i + a->size * j] * u[j];
}

double complex *reduced_operator(const assembled *a)
{
    const size_t n = a->interior;
    double complex *extended = new_complex_array(a->size * n), *rows = new_complex_array(a->size);
    double complex *reduced = new_complex_array(n * n);
    for (size_t j = 0; j < n; j++)
        extended[j + a->size * j] = 1;
    solve_assembled(a, 1, 0, n, extended);
    for (size_t j = 0; j < n; j++) {
        multiply_assembled(a, extended + a->size * j, rows);
        memcpy(reduced + n * j, rows, n * sizeof *rows);
    }
    free(rows);
    free(extended);
    return reduced;
}

double complex *spectrum(const assembled *a)
{
    const int n = (int)a->interior, one = 1, work_length = 64 * n;
    double complex *matrix = reduced_operator(a), *values = new_complex_array(a->interior);
    double complex *work = new_complex_array(65 * a->interior);
    double *real_work = new_array(2 * a->interior);
    int info = 0;
    zgeev_("N", "N", &n, matrix, &n, values, NULL, &one, NULL, &one, work, &work_length, real_work,
           &info, 1, 1);
    free(real_work);
    free(work);
    free(matrix);
    assert_int_equal(info, 0);
    return values;
}
