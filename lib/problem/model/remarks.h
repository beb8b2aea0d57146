/* Notes and warnings for the user, which the caller of the library prints or not. */
#ifndef MODEL_REMARKS_H
#define MODEL_REMARKS_H

#include "problem/file/spec.h"

/* Starts as {.pool = pool}. */
typedef struct {
    memory_pool *pool;
    size_t count;
    const steklov_remark **items;
} remark_list;

/* Keeps the pointer. A remark that the list has already is not added again. */
void remarks_add(remark_list *list, bool is_warning, steklov_cause cause, const char *text);

/* "(X, Y)", or "x = X" in 1D, in the scratch pool. */
const char *point_text(const problem_spec *spec, const double at[2]);

/* A warning, with its text as for printf. */
#define warn(list, cause, ...)                                                                     \
    remarks_add((list), true, (cause), pool_format((list)->pool, __VA_ARGS__))

#endif
