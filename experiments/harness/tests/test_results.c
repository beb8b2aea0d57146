#include "results.h"
#include "support/tests/unit.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static char folder[32];
static steklov_error error;

static const char *path_of(const char *name)
{
    static file_path path;
    assert_int_equal(folder_path(&path, folder, &error, "%s", name), STEKLOV_OK);
    return path.text;
}

static const char *contents(const char *name)
{
    static char text[64];
    FILE *file = fopen(path_of(name), "r");
    if (!file)
        return "missing";
    text[fread(text, 1, sizeof text - 1, file)] = '\0';
    fclose(file);
    return text;
}

static steklov_status publish(const char *main_text, const char *probes_text)
{
    result_set results = {.folder = folder, .name = "run"};
    if (probes_text)
        fputs(probes_text, results_add(&results, "probes"));
    else
        results_omit(&results, "probes");
    fputs(main_text, results_add(&results, NULL));
    const steklov_status status = results_publish(&results, &error);
    results_free(&results);
    return status;
}

static int publish_earlier_run(void **state)
{
    (void)state;
    snprintf(folder, sizeof folder, "results-XXXXXX");
    return !mkdtemp(folder) || publish("old", "old probes") != STEKLOV_OK;
}

/* Fails if a temporary file was left behind. */
static int remove_folder(void **state)
{
    (void)state;
    unlink(path_of("run.csv"));
    unlink(path_of("run_probes.csv"));
    return rmdir(folder);
}

static void a_run_replaces_all_of_the_earlier_one(void **state)
{
    (void)state;
    assert_string_equal(contents("run_probes.csv"), "old probes");
    assert_int_equal(publish("new", NULL), STEKLOV_OK);
    assert_string_equal(contents("run.csv"), "new");
    assert_string_equal(contents("run_probes.csv"), "missing");
}

static void a_full_disk_leaves_the_earlier_run_whole(void **state)
{
    (void)state;
    struct rlimit before;
    signal(SIGXFSZ, SIG_IGN); /* as program_begin does */
    getrlimit(RLIMIT_FSIZE, &before);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){8, before.rlim_max});
    const steklov_status status = publish("new", "more than there is room for");
    setrlimit(RLIMIT_FSIZE, &before);
    assert_int_equal(status, STEKLOV_FILE_ERROR);
    assert_non_null(strstr(error.message, "run_probes.csv"));
    assert_string_equal(contents("run.csv"), "old");
    assert_string_equal(contents("run_probes.csv"), "old probes");
}

static void folders_are_made_with_their_parents(void **state)
{
    (void)state;
    assert_int_equal(folder_make(path_of("a b/c/"), &error), STEKLOV_OK);
    assert_int_equal(folder_make(path_of("a b/c"), &error), STEKLOV_OK);
    assert_int_equal(rmdir(path_of("a b/c")), 0);
    assert_int_equal(rmdir(path_of("a b")), 0);
    assert_int_equal(folder_make(path_of("run.csv"), &error), STEKLOV_BAD_INPUT);
    assert_int_equal(folder_make("", &error), STEKLOV_BAD_INPUT);
}

#define IN_A_FOLDER(test) cmocka_unit_test_setup_teardown(test, publish_earlier_run, remove_folder)

int main(void)
{
    const struct CMUnitTest tests[] = {
        IN_A_FOLDER(a_run_replaces_all_of_the_earlier_one),
        IN_A_FOLDER(a_full_disk_leaves_the_earlier_run_whole),
        IN_A_FOLDER(folders_are_made_with_their_parents),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
