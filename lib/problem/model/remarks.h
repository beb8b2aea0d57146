/* Notes and warnings for the user, which the caller of the library prints or not. */
#ifndef MODEL_REMARKS_H
#define MODEL_REMARKS_H

#include "support/pool.h"

#include <stdbool.h>
#include <steklov/problem.h>

/* Starts as {.pool = pool}. */
typedef struct {
    memory_pool *pool;
    size_t count;
    const steklov_remark **items;
} remark_list;

/* Keeps the pointer. A remark that the list has already is not added again. */
void remarks_add(remark_list *list, bool is_warning, steklov_cause cause, const char *text);

/* A warning, with its text as for printf. */
#define warn(list, cause, ...)                                                                     \
    remarks_add((list), true, (cause), pool_format((list)->pool, __VA_ARGS__))

#endif
