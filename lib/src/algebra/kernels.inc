/* The kernels of kernels.h, for one instruction set. The including file defines
 *   KERNELS, NAME  the set to define,
 *   BLAS_SIZE      its blas_size,
 *   LANES          the doubles in a vector,
 *   ACCUMULATORS   the vector registers that a product may fill,
 *   PAIR(b)        a vector that repeats the two doubles at b,
 *   TARGET         the attribute that allows the instructions, and
 *   NARROW_PRODUCT what to do with fewer rows than LANES. */
#include <math.h>

#define INLINE static inline __attribute__((always_inline)) TARGET
#define UNROLLED _Pragma("GCC unroll 12")

typedef double vector __attribute__((vector_size(LANES * sizeof(double)), aligned(8), may_alias));

typedef float single_vector __attribute__((vector_size(sizeof(vector)), aligned(8), may_alias));
typedef int64_t bit_vector __attribute__((vector_size(sizeof(vector))));
typedef int64_t pair_bits __attribute__((may_alias));

/* What the entries of a product are; see matrix_product. */
typedef enum { DOUBLES, PAIRS, SINGLES } entry_kind;

enum { MOST_VECTORS = PANEL_ROWS / LANES, MOST_COLUMNS = 8, PREFETCH_DOUBLES = 512 };

/* A tile that is this deep has time to fetch its block of c meanwhile. */
enum { PREFETCH_DEPTH = 48 };

/* sum + a b, for the entry at b. */
INLINE vector add_term(entry_kind kind, vector sum, vector a, const double *b)
{
    if (kind == SINGLES) {
        const single_vector repeated = (single_vector)((bit_vector){0} + *(const pair_bits *)b);
        return (vector)((single_vector)sum + (single_vector)a * repeated);
    }
    if (kind == PAIRS)
        return sum + a * PAIR(b);
    return sum + a * *b;
}

/* One block of c, held in registers: the sizes are constants at every call. The last vector ends
 * at the last row and may overlap its neighbour, so nothing needs padding. */
INLINE void tile(const matrix_product *p, size_t vectors, size_t columns, entry_kind kind,
                 size_t first_column)
{
    const size_t last = p->rows - LANES, a_step = p->a_column_step, c_step = p->c_column_step;
    const size_t row_step = p->b_row_step, column_step = p->b_column_step;
    const double *a = p->a, *b = p->b + first_column * column_step, scale = p->scale;
    double *c = p->c + first_column * c_step;
    const bool prefetch = kind == DOUBLES && p->streams && first_column == 0;
    vector sum[MOST_COLUMNS][MOST_VECTORS];
#define ROW(v) ((v) + 1 < vectors ? (v)*LANES : last)
#define EACH_SUM                                                                                   \
    UNROLLED for (size_t j = 0; j < columns; j++) UNROLLED for (size_t v = 0; v < vectors; v++)
    EACH_SUM sum[j][v] = (vector){0};
    if (kind == DOUBLES && p->add && p->depth >= PREFETCH_DEPTH)
        EACH_SUM __builtin_prefetch(c + j * c_step + ROW(v) + LANES - 1, 1);
    for (size_t k = p->depth; k > 0; k--, a += a_step, b += row_step) {
        if (prefetch)
            UNROLLED for (size_t row = 0; row < vectors * LANES; row += WIDEST_VECTOR)
                __builtin_prefetch(a + row + PREFETCH_DOUBLES, 0, 2);
        EACH_SUM sum[j][v] =
            add_term(kind, sum[j][v], *(const vector *)(a + ROW(v)), b + j * column_step);
    }
    if (kind != SINGLES && p->add)
        EACH_SUM sum[j][v] = scale * sum[j][v] + *(const vector *)(c + j * c_step + ROW(v));
    else if (kind != SINGLES)
        EACH_SUM sum[j][v] *= scale;
    EACH_SUM *(vector *)(c + j * c_step + ROW(v)) = sum[j][v];
#undef ROW
#undef EACH_SUM
}

INLINE void row_of_tiles(const matrix_product *p, size_t vectors, entry_kind kind)
{
    size_t j = 0;
    for (; 8 * vectors <= ACCUMULATORS && j + 8 <= p->columns; j += 8)
        tile(p, vectors, 8, kind, j);
    for (; 6 * vectors <= ACCUMULATORS && j + 6 <= p->columns; j += 6)
        tile(p, vectors, 6, kind, j);
    for (; 4 * vectors <= ACCUMULATORS && j + 4 <= p->columns; j += 4)
        tile(p, vectors, 4, kind, j);
    for (; 2 * vectors <= ACCUMULATORS && j + 2 <= p->columns; j += 2)
        tile(p, vectors, 2, kind, j);
    for (; j < p->columns; j++)
        tile(p, vectors, 1, kind, j);
}

INLINE void wide_product(const matrix_product *p, entry_kind kind)
{
    const size_t vectors = (p->rows + LANES - 1) / LANES;
#define CASE(count)                                                                                \
    if ((count) <= MOST_VECTORS && vectors == (count))                                             \
    row_of_tiles(p, (count) <= MOST_VECTORS ? (count) : 1, kind)
    CASE(1);
    CASE(2);
    CASE(3);
    CASE(4);
    CASE(5);
    CASE(6);
    CASE(7);
    CASE(8);
    CASE(9);
    CASE(10);
    CASE(11);
    CASE(12);
#undef CASE
}

static TARGET void panel_product(const matrix_product *p)
{
    if (p->rows < LANES)
        NARROW_PRODUCT(p);
    else if (p->pairs)
        wide_product(p, PAIRS);
    else if (p->singles)
        wide_product(p, SINGLES);
    else
        wide_product(p, DOUBLES);
}

/* Each row is summed in the same order as in a tile. */
INLINE void band(const matrix_product *p, size_t first, size_t panels, size_t columns)
{
    const size_t panel_step = PANEL_ROWS * p->depth, column_step = p->b_column_step;
    const double *a = p->a + first * panel_step, *b = p->b;
    vector sum[BAND_COLUMNS][BAND_PANELS][MOST_VECTORS];
#define EACH_SUM                                                                                   \
    UNROLLED for (size_t s = 0; s < panels; s++)                                                   \
        UNROLLED for (size_t v = 0; v < MOST_VECTORS; v++)                                         \
            UNROLLED for (size_t j = 0; j < columns; j++)
    EACH_SUM sum[j][s][v] = (vector){0};
    for (size_t k = p->depth; k > 0; k--, a += PANEL_ROWS, b++) {
        UNROLLED for (size_t s = 0; s < panels; s++)
            UNROLLED for (size_t row = 0; row < PANEL_ROWS; row += WIDEST_VECTOR)
                __builtin_prefetch(a + s * panel_step + row + PREFETCH_DOUBLES / 2, 0, 2);
        EACH_SUM sum[j][s][v] +=
            *(const vector *)(a + s * panel_step + v * LANES) * b[j * column_step];
    }
    double *c = p->c + first * PANEL_ROWS;
    const size_t c_step = p->c_column_step;
    EACH_SUM *(vector *)(c + j * c_step + s * PANEL_ROWS + v * LANES) = sum[j][s][v];
#undef EACH_SUM
}

/* As many panels at a time as the registers hold. */
INLINE void row_of_bands(const matrix_product *p, size_t columns)
{
    const size_t panels = p->rows / PANEL_ROWS, most = ACCUMULATORS / MOST_VECTORS / columns;
    size_t s = 0;
    for (; most >= 4 && s + 4 <= panels; s += 4)
        band(p, s, 4, columns);
    for (; most >= 3 && s + 3 <= panels; s += 3)
        band(p, s, 3, columns);
    for (; most >= 2 && s + 2 <= panels; s += 2)
        band(p, s, 2, columns);
    for (; s < panels; s++) {
        matrix_product panel = *p;
        panel.rows = PANEL_ROWS;
        panel.a += s * PANEL_ROWS * p->depth;
        panel.c += s * PANEL_ROWS;
        panel_product(&panel);
    }
}

static TARGET void band_product(const matrix_product *p)
{
    if (p->columns == 1)
        row_of_bands(p, 1);
    else
        row_of_bands(p, 2);
}

/* i times each complex number in a vector. */
INLINE vector times_i(vector z)
{
    vector exchanged, signs;
    UNROLLED for (size_t i = 0; i < LANES; i++)
    {
        exchanged[i] = z[i ^ 1];
        signs[i] = i % 2 ? 1 : -1;
    }
    return signs * exchanged;
}

/* The last vector of a column may overlap its neighbour, as in a tile. */
static TARGET void fill_panel(size_t reals, size_t rows, size_t columns, const double *a,
                              size_t step, double *panel)
{
    if (rows < LANES) {
        for (size_t j = 0; j < columns; j++, a += step, panel += reals * PANEL_ROWS)
            for (size_t i = 0; i < rows; i++) {
                panel[i] = a[i];
                if (reals == 2)
                    panel[PANEL_ROWS + i] = i % 2 ? a[i - 1] : -a[i + 1];
            }
        return;
    }
    for (size_t j = 0; j < columns; j++, a += step, panel += reals * PANEL_ROWS) {
        UNROLLED for (size_t v = 0; v < MOST_VECTORS; v++)
        {
            const size_t i = sk_min(v * LANES, rows - LANES);
            const vector values = *(const vector *)(a + i);
            *(vector *)(panel + i) = values;
            if (reals == 2)
                *(vector *)(panel + PANEL_ROWS + i) = times_i(values);
        }
    }
}

static TARGET void combine(size_t length, size_t terms, const double *weights,
                           const double *const *vectors, double *out)
{
    size_t i = 0;
    for (; i + 2 * LANES <= length; i += 2 * LANES) {
        vector low = {0}, high = {0};
        for (size_t k = 0; k < terms; k++) {
            low += weights[k] * *(const vector *)(vectors[k] + i);
            high += weights[k] * *(const vector *)(vectors[k] + i + LANES);
        }
        *(vector *)(out + i) = low;
        *(vector *)(out + i + LANES) = high;
    }
    for (; i < length; i++) {
        double sum = 0;
        for (size_t k = 0; k < terms; k++)
            sum += weights[k] * vectors[k][i];
        out[i] = sum;
    }
}

/* out (+)= a b, where a advances by a_step scalars: 1, or 0 for a constant. */
INLINE void pointwise(size_t reals, size_t count, const double *a, size_t a_step, const double *b,
                      bool add, double *out)
{
    if (reals == 1) {
        for (size_t i = 0; i < count; i++)
            out[i] = add ? out[i] + a[i * a_step] * b[i] : a[i * a_step] * b[i];
        return;
    }
    for (size_t i = 0; i < 2 * count; i += 2) {
        const double real = a[i * a_step] * b[i] - a[i * a_step + 1] * b[i + 1];
        const double imag = a[i * a_step] * b[i + 1] + a[i * a_step + 1] * b[i];
        out[i] = add ? out[i] + real : real;
        out[i + 1] = add ? out[i + 1] + imag : imag;
    }
}

static TARGET void multiply(size_t reals, size_t count, const double *a, const double *b, bool add,
                            double *out)
{
    if (add)
        pointwise(reals, count, a, 1, b, true, out);
    else
        pointwise(reals, count, a, 1, b, false, out);
}

static TARGET void scale(size_t reals, size_t count, double complex factor, const double *in,
                         bool add, double *out)
{
    const double parts[2] = {creal(factor), cimag(factor)};
    if (add)
        pointwise(reals, count, parts, 0, in, true, out);
    else
        pointwise(reals, count, parts, 0, in, false, out);
}

/* Squares order like their bit patterns, with NaN above infinity, and integer maxima vectorise. */
static TARGET double largest(size_t reals, size_t count, const double *values)
{
    typedef union {
        double value;
        int64_t bits;
    } pattern;
    pattern most = {0};
    int64_t bits = 0;
    for (size_t i = 0; i < count; i++) {
        const pattern square = {reals == 1 ? values[i] * values[i]
                                           : values[2 * i] * values[2 * i] +
                                                 values[2 * i + 1] * values[2 * i + 1]};
        const int64_t magnitude = square.bits & INT64_MAX;
        bits = magnitude > bits ? magnitude : bits;
    }
    most.bits = bits;
    return sqrt(most.value);
}

static TARGET void to_singles(size_t reals, size_t count, double scale, const double *in,
                              single_pair *out)
{
    if (reals == 1) {
        for (size_t i = 0; i < count; i++)
            out[i].parts[0] = out[i].parts[1] = (float)(scale * in[i]);
        return;
    }
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < 2; k++)
            out[i].parts[k] = (float)(scale * in[2 * i + k]);
}

static TARGET void add_singles(size_t count, double scale, const single_pair *in, double *out)
{
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < 2; k++)
            out[2 * i + k] += scale * in[i].parts[k];
}

/* The products of the complex numbers in two vectors of floats. */
INLINE single_vector complex_singles(single_vector a, single_vector b)
{
    single_vector real, imag, exchanged, signs;
    _Pragma("GCC unroll 16") for (size_t i = 0; i < 2 * LANES; i++)
    {
        real[i] = a[i - i % 2];
        imag[i] = a[i | 1];
        exchanged[i] = b[i ^ 1];
        signs[i] = i % 2 ? 1 : -1;
    }
    return real * b + signs * imag * exchanged;
}

/* The last vector may overlap its neighbour. */
static TARGET void multiply_singles(size_t count, const single_pair *a, const single_pair *b,
                                    const single_pair *c, single_pair *out)
{
    for (size_t next = 0; next < count; next += LANES) {
        const size_t i = sk_min(next, count - LANES);
        single_vector sum =
            complex_singles(*(const single_vector *)(a + i), *(const single_vector *)(b + i));
        if (c)
            sum += *(const single_vector *)(c + i);
        *(single_vector *)(out + i) = sum;
    }
}

const kernel_set KERNELS = {.name = NAME,
                            .blas_size = BLAS_SIZE,
                            .panel_product = panel_product,
                            .band_product = band_product,
                            .fill_panel = fill_panel,
                            .combine = combine,
                            .multiply = multiply,
                            .scale = scale,
                            .largest = largest,
                            .to_singles = to_singles,
                            .add_singles = add_singles,
                            .multiply_singles = multiply_singles};
