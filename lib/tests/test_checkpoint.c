/* Stop and resume. The files go to the current folder. */
#include "flows.h"

#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>

static const char SAVED[] = "test_checkpoint.saved", CHANGED[] = "test_checkpoint.changed";

static int save_and_stop(double t, const double *u, void *user)
{
    (void)u;
    return t > 0.4 ? 1 + (int)steklov_stepper_save(((flow *)user)->stepper, SAVED, NULL) : 0;
}

TEST(a_resumed_run_has_the_bits_of_an_unbroken_one)
{
    for (int k = 0; k < 6; k++) {
        flow unbroken = {k == 3 ? FLETCHER : FRONT,
                         .options = {.iterated = k % 2,
                                     .method = k < 4 ? STEKLOV_ARK : (steklov_method)(k - 3),
                                     .start = 0.1,
                                     .dt = 0.02,
                                     .tolerance = k > 1 ? 1e-7 : 0}};
        flow first = unbroken, second = unbroken;
        first.options.monitor = save_and_stop;
        first.options.monitor_user = &first;
        open_flow(&unbroken), open_flow(&first), open_flow(&second);
        assert_fails(steklov_stepper_advance(first.stepper, 0.95, first.u, &error),
                     STEKLOV_CALLBACK_FAILED, "the monitor returned 1");
        assert_ok(steklov_stepper_load(second.stepper, SAVED, &error));
        assert_above(statistics_of(second.stepper).t, 0.4);
        advance_flow(&unbroken, 0.95), advance_flow(&second, 0.95);
        assert_memory_equal(unbroken.u, second.u,
                            second.unknowns * second.nodes * sizeof *second.u);
        assert_int_equal(statistics_of(unbroken.stepper).solves,
                         statistics_of(second.stepper).solves);
        close_flow(&unbroken), close_flow(&first), close_flow(&second);
    }
}

static const flow STORED = {FRONT, .options = {.iterated = 1, .tolerance = 1e-8}};

/* The files in data/ were saved by STORED at t = 0.5, one per format, and must open for ever. */
TEST(files_of_every_released_format_resume)
{
    const char *const files[] = {TEST_DATA_FOLDER "/front.format1.checkpoint",
                                 TEST_DATA_FOLDER "/front.format2.checkpoint"};
    for (size_t k = 0; k <= COUNT(files); k++) {
        flow f = STORED;
        f.options.by_range = k == COUNT(files); /* format 1 does not say, and serves both */
        open_flow(&f);
        assert_ok(steklov_stepper_load(f.stepper, files[k % COUNT(files)], &error));
        assert_near(statistics_of(f.stepper).t, 0.5, 0);
        assert_below(advance_flow(&f, 1), 30 * f.options.tolerance);
        close_flow(&f);
    }
}

static size_t read_saved(unsigned char *bytes, size_t capacity)
{
    FILE *file = fopen(SAVED, "rb");
    assert_non_null(file);
    const size_t length = fread(bytes, 1, capacity, file);
    fclose(file);
    return length;
}

static steklov_status load_bytes(flow *f, const unsigned char *bytes, size_t length,
                                 steklov_error *error)
{
    FILE *file = fopen(CHANGED, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, length, file), length);
    fclose(file);
    return steklov_stepper_load(f->stepper, CHANGED, error);
}

TEST(cut_and_damaged_files_are_refused_and_change_nothing)
{
    flow f = STORED;
    open_flow(&f);
    advance_flow(&f, 0.5);
    assert_ok(steklov_stepper_save(f.stepper, SAVED, &error));
    const double before = advance_flow(&f, 0.75);
    unsigned char bytes[4096] = {0};
    const size_t length = read_saved(bytes, sizeof bytes);
    for (size_t cut = 8; cut < length; cut += 7)
        assert_fails(load_bytes(&f, bytes, cut, &error), STEKLOV_BAD_INPUT, "cut short or damaged");
    assert_fails(load_bytes(&f, bytes, length + 1, &error), STEKLOV_BAD_INPUT, "damaged");
    assert_fails(load_bytes(&f, bytes, 0, &error), STEKLOV_BAD_INPUT, "not a Steklov checkpoint");
    for (size_t i = 0; i < length; i++) {
        bytes[i] ^= 0x10U;
        assert_fails(load_bytes(&f, bytes, length, &error), STEKLOV_BAD_INPUT,
                     i < 8    ? "not a Steklov checkpoint"
                     : i < 16 ? "newer than"
                              : "damaged");
        bytes[i] ^= 0x10U;
    }
    assert_fails(steklov_stepper_load(f.stepper, "no/such/file", &error), STEKLOV_FILE_ERROR,
                 "'no/such/file'");
    assert_near(advance_flow(&f, 0.75), before, 0);
    close_flow(&f);
}

TEST(a_file_of_another_problem_is_refused)
{
    flow saved = STORED, others[] = {STORED, STORED, STORED, STORED, STORED};
    const char *const causes[] = {"unknowns is 1, not 2", "order is 4, not 5", "tolerance is 1e-08",
                                  "operator differs", "method is not this Gauss"};
    others[0].kind = FLETCHER;
    others[1].options.order = 5;
    others[2].options.tolerance = 1e-7;
    others[3].condition = STEKLOV_NEUMANN;
    others[4].options.method = STEKLOV_GAUSS; /* of the same order */
    others[4].options.stages = 2;
    open_flow(&saved);
    assert_ok(steklov_stepper_save(saved.stepper, SAVED, &error));
    for (size_t k = 0; k < COUNT(others); k++) {
        open_flow(&others[k]);
        assert_fails(steklov_stepper_load(others[k].stepper, SAVED, &error), STEKLOV_BAD_INPUT,
                     causes[k]);
        close_flow(&others[k]);
    }
    close_flow(&saved);
}

/* A limit on the size of files stands in for a full disk. */
TEST(a_save_that_fails_leaves_the_older_file_whole)
{
    flow f = STORED;
    open_flow(&f);
    assert_ok(steklov_stepper_save(f.stepper, SAVED, &error));
    advance_flow(&f, 0.5);
    struct rlimit usual;
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &usual), 0);
    signal(SIGXFSZ, SIG_IGN);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){500, usual.rlim_max}), 0);
    steklov_error outcome;
    const steklov_status status = steklov_stepper_save(f.stepper, SAVED, &outcome);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &usual), 0);
    check_status(status, STEKLOV_FILE_ERROR, &outcome, "cannot write", __FILE__, __LINE__);
    assert_ok(steklov_stepper_load(f.stepper, SAVED, &error));
    assert_near(statistics_of(f.stepper).t, 0, 0);
    close_flow(&f);
}

int main(void)
{
    steklov_set_threads(1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_resumed_run_has_the_bits_of_an_unbroken_one),
        cmocka_unit_test(files_of_every_released_format_resume),
        cmocka_unit_test(cut_and_damaged_files_are_refused_and_change_nothing),
        cmocka_unit_test(a_file_of_another_problem_is_refused),
        cmocka_unit_test(a_save_that_fails_leaves_the_older_file_whole)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
