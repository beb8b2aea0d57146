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
    formula_store store = {.pool = pool, .scratch = pool};
    name_scope scope = scope_create(&store);
    const source_place start = {"constant", 1, text, text};
    formula_source source = {&scope, start, 0, "in a constant"};
    const formula *f = NULL;
    TRY(formula_parse(&source, &f, error));
    if (*source.place.at)
        return fail_at(source.place, STEKLOV_CAUSE_SYNTAX, error, "one value is expected here");
    if (scope.saw_i)
        return fail_at(start, STEKLOV_CAUSE_VALUE, error, "this must be a real number");
    *value = creal(f->number);
    return STEKLOV_OK;
}

steklov_status steklov_constant(const char *text, double *value, steklov_error *error)
{
    guarded_pools pools = {0};
    RETURN_GUARDED(&pools, error, read_constant(&pools.scratch, text, value, &call.explanation));
}
