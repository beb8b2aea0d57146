#include "problem/guard.h"

bool guard_enter(guarded_call *call, guarded_pools *pools)
{
    call->pools = pools;
    call->outer_escape = pools->kept.escape;
    call->mark = pool_here(&pools->scratch);
    pools->kept.escape = pools->scratch.escape = &call->escape;
    call->plain_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (call->plain_locale)
        pools->callers_locale = uselocale(call->plain_locale);
    return call->plain_locale != (locale_t)0;
}

steklov_status guard_leave(guarded_call *call, steklov_status status, steklov_error *error)
{
    guarded_pools *pools = call->pools;
    if (call->plain_locale) {
        uselocale(pools->callers_locale);
        freelocale(call->plain_locale);
    }
    pool_rewind(&pools->scratch, call->mark);
    pools->kept.escape = pools->scratch.escape = call->outer_escape;
    if (status != STEKLOV_OK && error)
        *error = call->explanation;
    return status;
}
