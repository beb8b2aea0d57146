/* What the tests of the public calls share: an allocator that can fail, and checks of a status. */
#ifndef TESTS_PUBLIC_CALLS_H
#define TESTS_PUBLIC_CALLS_H

#include "support/tests/scratch.h"

#include <stdbool.h>

/* The linker sends these here, where they can fail on cue. */
void *system_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *system_malloc(size_t size) __asm__("__real_malloc");
void system_free(void *memory) __asm__("__real_free");
void *watched_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *watched_malloc(size_t size) __asm__("__wrap_malloc");
void watched_free(void *memory) __asm__("__wrap_free");

static long live, until_failure;

static bool grants_request(void)
{
    if (until_failure > 0 && --until_failure == 0)
        return false;
    live++;
    return true;
}

void *watched_calloc(size_t count, size_t size)
{
    return grants_request() ? system_calloc(count, size) : NULL;
}

void *watched_malloc(size_t size)
{
    return grants_request() ? system_malloc(size) : NULL;
}

void watched_free(void *memory)
{
    live -= memory != NULL;
    system_free(memory);
}

static steklov_error error;

#define assert_done(call)                                                                          \
    do {                                                                                           \
        if ((call) != STEKLOV_OK)                                                                  \
            fail_msg("%s", error.message);                                                         \
    } while (0)

#define assert_refused(call, status, cause)                                                        \
    do {                                                                                           \
        assert_int_equal(call, status);                                                            \
        assert_int_equal(steklov_error_cause(&error), cause);                                      \
    } while (0)

#endif
