/* What stands around each public call: a way out when memory runs out, the C locale for numbers,
 * and an error to write to even if the caller has none. */
#ifndef PROBLEM_GUARD_H
#define PROBLEM_GUARD_H

#include "support/pool.h"

#include <locale.h>
#include <stdbool.h>

typedef struct {
    memory_pool kept;        /* as long as the handle lives */
    memory_pool scratch;     /* to the end of a call */
    locale_t callers_locale; /* during a call */
} guarded_pools;

typedef struct {
    jmp_buf escape;
    steklov_error explanation;

    guarded_pools *pools;
    jmp_buf *outer_escape; /* of the call whose monitor makes this one */
    pool_mark mark;
    locale_t plain_locale;
} guarded_call;

/* False if it failed. */
bool guard_enter(guarded_call *call, guarded_pools *pools);

/* Frees the call's scratch, and hands on its status and error. */
steklov_status guard_leave(guarded_call *call, steklov_status status, steklov_error *error);

/* Returns `work` from the caller, or STEKLOV_NO_MEMORY if a pool runs out. The work writes to
 * &call.explanation. */
#define RETURN_GUARDED(pools, error, work)                                                         \
    do {                                                                                           \
        guarded_call call;                                                                         \
        if (!guard_enter(&call, (pools)))                                                          \
            return guard_leave(&call, out_of_memory(&call.explanation), (error));                  \
        if (setjmp(call.escape))                                                                   \
            return guard_leave(&call, out_of_memory(&call.explanation), (error));                  \
        return guard_leave(&call, (work), (error));                                                \
    } while (0)

#endif
