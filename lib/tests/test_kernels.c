/* Every set of kernels that this processor runs, against plain loops. */
#include "algebra/block.h"
#include "algebra/packed.h"
#include "base/blas.h"
#include "problem.h"

/* Sums of up to 140 products of numbers below 1, in another order. */
static const double ROUNDING = 1e-13;

static void check_product(const kernel_set *kernels, size_t rows, size_t columns, bool add,
                          bool pairs)
{
    enum { DEPTH = 7, STEP = 29, ROOM = STEP * 20 };
    double *a = random_array(ROOM, 1), *b = random_array(ROOM, 2);
    double *c = random_array(ROOM, 3), *expected = random_array(ROOM, 3);
    for (size_t j = 0; j < columns; j++)
        for (size_t i = 0; i < rows; i++) {
            expected[i + STEP * j] *= add;
            for (size_t k = 0; k < DEPTH; k++)
                expected[i + STEP * j] -=
                    0.5 * a[i + STEP * k] * b[2 * k + 15 * j + pairs * (i % 2)];
        }
    kernels->panel_product(&(matrix_product){rows, DEPTH, columns, a, STEP, b, 2, 15, c, STEP, -0.5,
                                             add, .pairs = pairs});
    assert_below(largest_difference(ROOM, c, expected), ROUNDING);
    free(a), free(b), free(c), free(expected);
}

TEST(products_of_every_shape_touch_their_block_alone)
{
    for (const kernel_set *const *set = sk_usable_kernels(); *set; set++)
        for (size_t rows = 1; rows <= PANEL_ROWS; rows++)
            for (size_t columns = 1; columns < 20; columns++)
                for (size_t pairs = 0; pairs <= 1 - rows % 2; pairs++)
                    check_product(*set, rows, columns, (rows + columns / 2) % 2, pairs);
}

static void check_band(const kernel_set *kernels, size_t panels, size_t columns)
{
    enum { DEPTH = 9, STEP = BAND_PANELS * PANEL_ROWS + 3, ROOM = STEP * DEPTH };
    double *a = random_array(ROOM, 1), *b = random_array(ROOM, 2);
    double *c = random_array(ROOM, 3), *expected = random_array(ROOM, 3);
    matrix_product product = {
        panels * PANEL_ROWS, DEPTH, columns, a, PANEL_ROWS, b, 1, DEPTH, c, STEP, .scale = 1};
    kernels->band_product(&product);
    product.rows = PANEL_ROWS;
    for (size_t s = 0; s < panels; s++) {
        product.a = a + s * PANEL_ROWS * DEPTH;
        product.c = expected + s * PANEL_ROWS;
        kernels->panel_product(&product);
    }
    assert_memory_equal(c, expected, ROOM * sizeof *c);
    free(a), free(b), free(c), free(expected);
}

TEST(a_band_gives_the_same_bits_as_its_panels)
{
    for (const kernel_set *const *set = sk_usable_kernels(); *set; set++)
        for (size_t panels = 2; panels <= BAND_PANELS; panels++)
            for (size_t columns = 1; columns <= BAND_COLUMNS; columns++)
                check_band(*set, panels, columns);
}

static void check_pointwise(const kernel_set *kernels, size_t w, size_t count)
{
    double *a = random_array(w * count, 4), *b = random_array(w * count, 5);
    double *out = new_array(w * count), *expected = new_array(w * count), largest = 0;
    const double complex factor = w == 2 ? 0.5 - 2 * I : 0.5;
    for (size_t i = 0; i < count; i++) {
        const double complex x = get_value(w, a, i), y = get_value(w, b, i);
        put_value(w, expected, i, factor * (3 * x - y + x * y) * y + factor * x);
        largest = fmax(largest, cabs(x));
    }
    kernels->combine(w * count, 2, (double[]){3, -1}, (const double *[]){a, b}, out);
    kernels->multiply(w, count, a, b, true, out);
    kernels->multiply(w, count, b, out, false, out);
    kernels->scale(w, count, factor, out, false, out);
    kernels->scale(w, count, factor, a, true, out);
    assert_below(largest_difference(w * count, out, expected), ROUNDING);
    assert_near(kernels->largest(w, count, a), largest, ROUNDING);
    a[w * count / 2] = -NAN;
    assert_true(isnan(kernels->largest(w, count, a)));
    free(a), free(b), free(out), free(expected);
}

TEST(pointwise_kernels_agree_with_complex_arithmetic)
{
    for (const kernel_set *const *set = sk_usable_kernels(); *set; set++)
        for (size_t count = 1; count < 70; count++) {
            check_pointwise(*set, 1, count);
            check_pointwise(*set, 2, count);
        }
}

/* Floats have seven digits. */
static const double SINGLE_ROUNDING = 2e-6;

static void check_single_product(const kernel_set *kernels, size_t rows, size_t columns)
{
    enum { DEPTH = 7, STEP = 29, ROOM = STEP * 20 };
    double *a = random_array(2UL * ROOM, 1), *b = random_array(2UL * ROOM, 2);
    single_pair single_a[ROOM], single_b[ROOM], c[ROOM] = {{{0}}};
    kernels->to_singles(2, ROOM, 1, a, single_a);
    kernels->to_singles(2, ROOM, 1, b, single_b);
    kernels->panel_product(&(matrix_product){rows, DEPTH, columns, &single_a->both, STEP,
                                             &single_b->both, 2, 15, &c->both, STEP,
                                             .singles = true});
    for (size_t n = 0; n < 2UL * ROOM; n++) {
        const size_t part = n % 2, i = n / 2 % STEP, j = n / 2 / STEP;
        double expected = 0;
        for (size_t k = 0; k < DEPTH && i < rows && j < columns; k++)
            expected += a[2 * (i + STEP * k) + part] * b[2 * (2 * k + 15 * j) + part];
        assert_near(c[n / 2].parts[part], expected, SINGLE_ROUNDING);
    }
    free(a), free(b);
}

/* sum = a + (3 a b + b) b / 2. */
static void check_single_pointwise(const kernel_set *kernels, size_t count)
{
    double *a = random_array(2 * count, 4), *b = random_array(2 * count, 5);
    double *sum = random_array(2 * count, 4);
    single_pair x[PANEL_ROWS], y[PANEL_ROWS], z[PANEL_ROWS];
    kernels->to_singles(2, count, 3, a, x);
    kernels->to_singles(2, count, 1, b, y);
    kernels->multiply_singles(count, x, y, y, z);
    kernels->multiply_singles(count, z, y, NULL, x);
    kernels->add_singles(count, 0.5, x, sum);
    for (size_t i = 0; i < count; i++) {
        const double complex u = get_value(2, a, i), v = get_value(2, b, i);
        assert_below(cabs(get_value(2, sum, i) - u - (3 * u * v + v) * v / 2), SINGLE_ROUNDING);
    }
    kernels->to_singles(1, count, 2, a, x);
    for (size_t i = 0; i < 2 * count; i++)
        assert_near(x[i / 2].parts[i % 2], 2 * a[i / 2], SINGLE_ROUNDING);
    free(a), free(b), free(sum);
}

TEST(kernels_in_single_precision_agree_to_seven_digits)
{
    for (const kernel_set *const *set = sk_usable_kernels(); *set; set++)
        for (size_t rows = WIDEST_VECTOR; rows <= PANEL_ROWS; rows++) {
            check_single_pointwise(*set, rows);
            for (size_t columns = 1; columns < 20; columns++)
                check_single_product(*set, rows, columns);
        }
}

static void check_packed(size_t w, size_t rows, size_t columns, size_t count, size_t parts)
{
    const size_t above = rows / 3;
    const dense_matrix upper = {w, above, columns, random_array(w * above * columns, 6)};
    const dense_matrix lower = {w, rows - above, columns, random_array(w * rows * columns, 7)};
    double *memory = new_array(w * rows * columns), *slab = memory;
    double *in = random_array(w * columns * count, 8), *out = new_array(w * rows * count);
    double *staged = new_array(w * columns * count);
    const packed_matrix packed = sk_packed(&slab, w, rows, columns);
    sk_pack(packed, upper, lower);
    for (size_t part = 0, row = 0, first = 0; part < parts; part++) {
        const packed_matrix piece = sk_packed_part(packed, part, parts, &first);
        assert_int_equal(first, row);
        for (size_t j = 0; j < count; j++)
            sk_put_input(&piece, columns, in + w * columns * j, staged + w * columns * j);
        sk_packed_multiply(piece, count, staged, out);
        for (size_t n = 0; n < piece.rows * count; n++) {
            const size_t i = first + n % piece.rows;
            double complex miss = get_value(w, out, n);
            for (size_t k = 0; k < columns; k++)
                miss -=
                    get_value(w, i < above ? sk_entry(upper, i, k) : sk_entry(lower, i - above, k),
                              0) *
                    get_value(w, in, k + columns * (n / piece.rows));
            assert_below(cabs(miss), ROUNDING);
        }
        row += piece.rows;
        assert_true(part + 1 < parts || row == rows);
    }
    free(upper.entries), free(lower.entries), free(memory), free(in), free(staged), free(out);
}

TEST(packed_matrices_multiply_whole_and_in_parts)
{
    for (size_t w = 1; w <= 2; w++)
        for (size_t rows = 1; rows < 230; rows++) {
            const size_t parts = rows < 72 ? 1 : 1 + rows % 3;
            check_packed(w, rows, 5, 1 + rows % 11, parts);
            check_packed(w, rows, 70, 1 + rows / 3 % 2, parts); /* in bands */
        }
}

static double complex entry_of(matrix_block a, size_t row, size_t column)
{
    return sk_get(a.reals, sk_block_entry(a, row, column), 0);
}

/* With a scalar to spare after each column. */
static matrix_block random_block(size_t w, size_t rows, size_t columns, uint64_t seed)
{
    const size_t step = w * (rows + 1);
    return (matrix_block){w, rows, columns, step, random_array(step * columns, seed)};
}

static void check_block(const kernel_set *kernels, size_t w, size_t rows, size_t depth,
                        size_t columns, bool add)
{
    const matrix_block a = random_block(w, rows, depth, 1), b = random_block(w, depth, columns, 2);
    const matrix_block c = random_block(w, rows, columns, 3);
    const matrix_block expected = random_block(w, rows, columns, 3);
    for (size_t j = 0; j < columns; j++)
        for (size_t i = 0; i < rows; i++) {
            double complex sum = add ? entry_of(c, i, j) : 0;
            for (size_t k = 0; k < depth; k++)
                sum -= 0.5 * entry_of(a, i, k) * entry_of(b, k, j);
            sk_put(w, sk_block_entry(expected, i, j), 0, sum);
        }
    sk_block_product(kernels, -0.5, a, b, add, c);
    assert_below(largest_difference(c.step * columns, c.entries, expected.entries), ROUNDING);
    free(a.entries), free(b.entries), free(c.entries), free(expected.entries);
}

TEST(block_products_agree_with_plain_loops_with_and_without_the_blas)
{
    for (const kernel_set *const *set = sk_usable_kernels(); *set; set++)
        for (size_t blas = 0; blas <= 1; blas++) {
            kernel_set kernels = **set;
            kernels.blas_size = blas ? 0 : SIZE_MAX;
            for (size_t w = 1; w <= 2; w++) {
                for (size_t rows = 1; rows < 60; rows++) {
                    check_block(&kernels, w, rows, 1 + rows % 7, 1 + rows % 13, rows % 2);
                    check_block(&kernels, w, rows, 3, 67, rows % 3); /* a is copied */
                }
                check_block(&kernels, w, 27, 101, 259, false); /* in several pieces */
                check_block(&kernels, w, 27, 101, 259, true);
            }
        }
}

/* a = inv(a); false if that fails. */
static bool invert(const kernel_set *kernels, dense_matrix a)
{
    size_t *pivots = calloc(a.rows, sizeof *pivots);
    double *work = new_array(sk_inversion_work(a.reals, a.rows));
    const bool inverted = pivots && sk_gauss_jordan(kernels, a, pivots, work);
    free(pivots), free(work);
    return inverted;
}

/* Random but for a zero diagonal, so that rows must be exchanged. */
static dense_matrix hollow_matrix(size_t w, size_t n)
{
    const dense_matrix a = {w, n, n, random_array(w * n * n, n)};
    for (size_t i = 0; i < n && n > 1; i++)
        sk_put(w, sk_entry(a, i, i), 0, 0);
    return a;
}

/* The residual is a rounding of the terms that are summed into it. */
static void check_inverse(const kernel_set *kernels, size_t w, size_t n)
{
    const dense_matrix a = hollow_matrix(w, n), inverse = hollow_matrix(w, n);
    assert_true(invert(kernels, inverse));
    const double size = largest_difference(w * n * n, inverse.entries, NULL);
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i < n; i++) {
            double complex residual = i == j;
            for (size_t k = 0; k < n; k++)
                residual -= entry_of(sk_whole(inverse), i, k) * entry_of(sk_whole(a), k, j);
            assert_below(cabs(residual) / size, 5 * ROUNDING);
        }
    free(a.entries), free(inverse.entries);
}

TEST(inverses_of_every_size_pivot)
{
    for (const kernel_set *const *set = sk_usable_kernels(); *set; set++)
        for (size_t n = 1; n < 140; n += n < 36 ? 1 : 33) {
            check_inverse(*set, 1, n);
            check_inverse(*set, 2, n);
        }
}

TEST(a_zero_column_is_found_wherever_it_lies)
{
    enum { N = 21 };
    for (const kernel_set *const *set = sk_usable_kernels(); *set; set++)
        for (size_t w = 1; w <= 2; w++)
            for (size_t j = 0; j < N; j++) {
                const dense_matrix a = hollow_matrix(w, N);
                memset(sk_entry(a, 0, j), 0, w * N * sizeof(double));
                assert_false(invert(*set, a));
                free(a.entries);
            }
}

TEST(equal_rows_and_values_that_are_not_finite_count_as_singular)
{
    enum { N = 21 };
    const double faults[] = {0, NAN, INFINITY};
    for (size_t w = 1; w <= 2; w++)
        for (size_t f = 0; f < COUNT(faults); f++) {
            const dense_matrix a = hollow_matrix(w, N);
            double sizes[N], amplification = 0;
            for (size_t j = 0; j < N; j++) {
                sizes[j] = 1;
                if (f == 0)
                    memcpy(sk_entry(a, 17, j), sk_entry(a, 2, j), w * sizeof(double));
            }
            *sk_entry(a, 5, 9) += faults[f];
            assert_ok(sk_invert(a, sizes, &amplification, &error));
            assert_above(amplification, SINGULAR_AMPLIFICATION);
            free(a.entries);
        }
}

/* A plain sum would lose the 1 of each row. */
TEST(row_sums_are_found_without_cancellation)
{
    enum { ROWS = 70 };
    double entries[4][ROWS], sums[ROWS];
    for (size_t i = 0; i < ROWS; i++) {
        entries[0][i] = 1e30, entries[1][i] = 1, entries[2][i] = -1e30, entries[3][i] = 0;
        sums[i] = 1 + 4 * (double)i;
    }
    sk_impose_row_sums((dense_matrix){1, ROWS, 4, (double *)entries}, sums);
    for (size_t i = 0; i < ROWS; i++)
        assert_near(entries[3][i], (double)i, 0);
}

int main(void)
{
    if (sk_prepare_blas(&(int){1}, NULL) != STEKLOV_OK)
        return 1;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(products_of_every_shape_touch_their_block_alone),
        cmocka_unit_test(a_band_gives_the_same_bits_as_its_panels),
        cmocka_unit_test(pointwise_kernels_agree_with_complex_arithmetic),
        cmocka_unit_test(kernels_in_single_precision_agree_to_seven_digits),
        cmocka_unit_test(packed_matrices_multiply_whole_and_in_parts),
        cmocka_unit_test(block_products_agree_with_plain_loops_with_and_without_the_blas),
        cmocka_unit_test(inverses_of_every_size_pivot),
        cmocka_unit_test(a_zero_column_is_found_wherever_it_lies),
        cmocka_unit_test(equal_rows_and_values_that_are_not_finite_count_as_singular),
        cmocka_unit_test(row_sums_are_found_without_cancellation)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
