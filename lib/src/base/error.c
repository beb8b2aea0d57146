/* Messages, and the checks on what crosses the public interface. */
#include "base/base.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { LARGEST_STRUCT = 1 << 14 };

const char *steklov_version(void)
{
    return STEKLOV_VERSION;
}

void sk_explain(steklov_error *error, steklov_cause cause, const char *format, ...)
{
    if (!error)
        return;
    va_list values;
    va_start(values, format);
    (void)vsnprintf(error->message, sizeof error->message - 1, format, values);
    va_end(values);
    error->message[sizeof error->message - 1] = (char)cause;
}

steklov_cause steklov_error_cause(const steklov_error *error)
{
    return (steklov_cause)error->message[sizeof error->message - 1];
}

steklov_status sk_read_options(void *ours, size_t our_size, const void *theirs, const char *name,
                               steklov_error *error)
{
    REQUIRE(theirs, "the %s is NULL", name);
    const size_t their_size = *(const size_t *)theirs;
    REQUIRE(their_size > sizeof(size_t) && their_size <= LARGEST_STRUCT,
            "the size in %s is %zu; set it to sizeof(%s)", name, their_size, name);
    for (size_t i = our_size; i < their_size; i++)
        REQUIRE(((const char *)theirs)[i] == 0, "%s sets a member that Steklov %s does not have",
                name, STEKLOV_VERSION);
    memset(ours, 0, our_size);
    memcpy(ours, theirs, sk_min(our_size, their_size));
    return STEKLOV_OK;
}

void sk_write_statistics(void *theirs, const void *ours, size_t our_size)
{
    const size_t shared = sk_min(our_size, *(const size_t *)theirs);
    if (shared > sizeof(size_t))
        memcpy((size_t *)theirs + 1, (const size_t *)ours + 1, shared - sizeof(size_t));
}

steklov_status sk_reals_in(steklov_scalar scalar, size_t *reals, steklov_error *error)
{
    REQUIRE(scalar == STEKLOV_REAL || scalar == STEKLOV_COMPLEX,
            "the scalar is %d, neither STEKLOV_REAL nor STEKLOV_COMPLEX", (int)scalar);
    *reals = scalar == STEKLOV_COMPLEX ? 2 : 1;
    return STEKLOV_OK;
}
