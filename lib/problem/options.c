#include "problem/options.h"

#include <string.h>

enum { LARGEST_STRUCT = 1 << 14 };

steklov_status read_sized(const void *theirs, const char *type, void *ours, size_t our_size,
                          steklov_error *error)
{
    const size_t size = theirs ? *(const size_t *)theirs : 0;
    if (size <= sizeof size || size > LARGEST_STRUCT)
        return bad_usage(error, "the %s are NULL, or their size is not set", type);
    for (size_t i = our_size; i < size; i++)
        if (((const char *)theirs)[i] != 0)
            return bad_usage(error, "%s sets a member that Steklov %s does not have", type,
                             steklov_version());
    memset(ours, 0, our_size);
    memcpy(ours, theirs, size < our_size ? size : our_size);
    return STEKLOV_OK;
}

steklov_status read_problem_options(const steklov_problem_options *theirs,
                                    steklov_problem_options *ours, steklov_error *error)
{
    TRY(read_sized(theirs, "steklov_problem_options", ours, sizeof *ours, error));
    if (!ours->text)
        return bad_usage(error, "the problem's text is NULL");
    for (size_t k = 0; k < ours->setting_count; k++)
        if (!ours->settings || !ours->settings[k])
            return bad_usage(error, "setting %zu of the problem is NULL", k);
    return STEKLOV_OK;
}
