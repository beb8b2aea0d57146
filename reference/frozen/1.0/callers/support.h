/* What the callers share. A failed check names its line and ends the program. */
#ifndef FROZEN_SUPPORT_H
#define FROZEN_SUPPORT_H

#include <steklov/steklov.h>

#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PI 3.14159265358979323846
#define CHECK(condition) check((condition) != 0, #condition, __FILE__, __LINE__)
#define OK(call) check((call) == STEKLOV_OK, error.message, __FILE__, __LINE__)
#define NEAR(value, expected, tolerance) check_near(value, expected, tolerance, __FILE__, __LINE__)

/* Fills the padding between two members with garbage, as a caller's stack may. */
#define SOIL_GAP(type, object, first, second)                                                      \
    soil(object, offsetof(type, first) + sizeof((object)->first), offsetof(type, second))

/* A canary is long enough to hold whatever a later release appends to a struct. */
enum { GARBAGE = 0xa5, CANARY_BYTES = 4096, MOST_VALUES = 40000 };

static steklov_error error;

static inline void check(int holds, const char *what, const char *file, int line)
{
    if (holds)
        return;
    fprintf(stderr, "%s:%d: failed: %s\n", file, line, what);
    exit(1);
}

static inline void check_near(double complex value, double complex expected, double tolerance,
                              const char *file, int line)
{
    const double miss = cabs(value - expected);
    char what[80];
    snprintf(what, sizeof what, "off by %.3g, and may be by %.3g", miss, tolerance);
    check(miss <= tolerance, what, file, line);
}

static inline void soil(void *object, size_t from, size_t to)
{
    memset((char *)object + from, GARBAGE, to - from);
}

/* A copy with a canary behind it, which the library must neither read nor write. */
static inline void *with_canary(const void *object, size_t bytes)
{
    void *copy = malloc(bytes + CANARY_BYTES);
    CHECK(copy);
    memcpy(copy, object, bytes);
    soil(copy, bytes, bytes + CANARY_BYTES);
    return copy;
}

/* Spoils the copy too, since the library must have taken what it needs. */
static inline void check_canary_and_free(void *copy, size_t bytes)
{
    for (size_t k = 0; k < CANARY_BYTES; k++)
        CHECK(((unsigned char *)copy)[bytes + k] == GARBAGE);
    for (size_t k = 0; k < bytes; k++)
        ((volatile unsigned char *)copy)[k] = GARBAGE;
    free(copy);
}

/* Sets the size unless it is given. */
static inline steklov_mesh *make_mesh(steklov_mesh_options options)
{
    steklov_mesh *mesh = NULL;
    options.size = options.size ? options.size : sizeof options;
    void *copy = with_canary(&options, options.size);
    OK(steklov_mesh_create(copy, &mesh, &error));
    check_canary_and_free(copy, options.size);
    CHECK(2 * steklov_mesh_node_count(mesh) <= MOST_VALUES);
    return mesh;
}

static inline steklov_operator *make_operator(const steklov_mesh *mesh,
                                              steklov_operator_options options)
{
    steklov_operator *op = NULL;
    options.size = sizeof options;
    steklov_operator_options *copy = with_canary(&options, sizeof options);
    SOIL_GAP(steklov_operator_options, copy, scalar, c11);
    SOIL_GAP(steklov_operator_options, copy, condition, robin);
    OK(steklov_operator_create(mesh, copy, &op, &error));
    check_canary_and_free(copy, sizeof options);
    return op;
}

static inline double complex get(steklov_scalar scalar, const double *field, size_t i)
{
    return scalar == STEKLOV_COMPLEX ? field[2 * i] + I * field[2 * i + 1] : field[i];
}

static inline void put(steklov_scalar scalar, double *field, size_t i, double complex value)
{
    field[scalar == STEKLOV_COMPLEX ? 2 * i : i] = creal(value);
    if (scalar == STEKLOV_COMPLEX)
        field[2 * i + 1] = cimag(value);
}

/* The largest distance between two arrays. */
static inline double distance(const double *a, const double *b, size_t count)
{
    double largest = 0;
    for (size_t i = 0; i < count; i++) {
        CHECK(isfinite(a[i] - b[i]));
        largest = fmax(largest, fabs(a[i] - b[i]));
    }
    return largest;
}

/* The largest error of a field over the nodes. */
static inline double field_error(const steklov_mesh *mesh, steklov_scalar scalar, const double *u,
                                 steklov_function exact, double t)
{
    static double expected[MOST_VALUES];
    OK(steklov_field_sample(mesh, scalar, &exact, t, expected, &error));
    return distance(u, expected,
                    steklov_mesh_node_count(mesh) * (scalar == STEKLOV_COMPLEX ? 2 : 1));
}

#endif
