/* What the command's tests share: a scratch folder as working directory, and a memory pool. */
#ifndef TESTS_SCRATCH_H
#define TESTS_SCRATCH_H

#include "support/pool.h"

#include <ftw.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

/* cmocka itself reads this variable only from version 1.1.6 on. */
__attribute__((constructor)) static void select_tests(void)
{
    if (getenv("CMOCKA_TEST_FILTER"))
        cmocka_set_test_filter(getenv("CMOCKA_TEST_FILTER"));
}

static memory_pool pool;
static char *scratch_folder;

static inline int enter_scratch(void **state)
{
    (void)state;
    scratch_folder = pool_format(&pool, "scratch XXXXXX");
    return mkdtemp(scratch_folder) ? chdir(scratch_folder) : -1;
}

static inline int remove_entry(const char *path, const struct stat *status, int type,
                               struct FTW *place)
{
    (void)status, (void)type, (void)place;
    return remove(path);
}

static inline int leave_scratch(void **state)
{
    (void)state;
    const int failed = chdir("..") || nftw(scratch_folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
    pool_free(&pool);
    return failed;
}

#define scratch_test(test) cmocka_unit_test_setup_teardown(test, enter_scratch, leave_scratch)

static inline void write_file(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");
    assert_true(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

static inline void assert_contains(const char *text, const char *part)
{
    if (!strstr(text, part))
        fail_msg("'%s' is not in:\n%s", part, text);
}

/* The text with the first `old` replaced; there must be one. */
static inline const char *replaced(const char *text, const char *old, const char *replacement)
{
    assert_contains(text, old);
    const char *at = strstr(text, old);
    return pool_format(&pool, "%.*s%s%s", (int)(at - text), text, replacement, at + strlen(old));
}

#endif
