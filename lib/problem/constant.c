/* A formula of constants, for callers that read numbers as people write them. */
#include "problem/formula/parse.h"
#include "problem/guard.h"

#include <steklov/problem.h>

/* steklov_constant, within its guard. */
static steklov_status read_constant(memory_pool *pool, const char *text, double *value,
                                    steklov_error *error)
{
    if (!text || !value)
        return bad_usage(error, "steklov_constant: text or value is NULL");
    return formula_constant(pool, text, value, error);
}

steklov_status steklov_constant(const char *text, double *value, steklov_error *error)
{
    guarded_pools pools = {0};
    RETURN_GUARDED(&pools, error, read_constant(&pools.scratch, text, value, &call.explanation));
}
