/* How each language spells formulas, and the functions that hold them. */
#ifndef EXPORT_LANGUAGE_H
#define EXPORT_LANGUAGE_H

#include "problem/formula/formula.h"

typedef enum { IN_C, IN_FORTRAN, IN_PYTHON, IN_MATLAB, LANGUAGES } language;

typedef struct {
    const char *name, *comment;
    const char *times, *over, *power; /* the power is NULL where it takes a call */
    const char *pi, *i;
} language_signs;

extern const language_signs signs_of[LANGUAGES];

/* A call of the function, with @ for its arguments. Where @ stands twice, that must be a name. */
const char *call_pattern(memory_pool *pool, language in, const char *function, bool of_complex);

/* Whether the function is erf, erfc or one of Bessel's, which some languages keep apart. */
bool is_special(const char *function);

typedef struct {
    const char *name, *value;
    bool is_complex;
} local_value;

/* A function of x, y and t: its local values in order, then its result. */
typedef struct {
    const char *name, *comment;
    size_t local_count;
    local_value *locals;
    const char *result;
    unsigned uses; /* which of x, y and t */
    bool uses_pi, uses_i, uses_special;
} source_function;

typedef struct {
    language in;
    bool is_complex;
    word_list comments;
    size_t count;
    source_function *functions;
} source_file;

/* The whole file as text (layout.c). */
const char *source_text(memory_pool *pool, const source_file *file);

#endif
