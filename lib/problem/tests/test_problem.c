/* The problem library, through its public header alone. */
#include "public_calls.h"

#include <locale.h>
#include <math.h>
#include <steklov/problem.h>

static const char HEAT[] =
    "[parameters]\nk = 0.5\n[mesh]\nx = 0, pi\nleaves = 2\n[equation]\nu_t = k*u_xx\n"
    "[exact]\nu = sin(x)*exp(-k*t)\n[time]\nend = 2\nsteps = 100\n"
    "[check]\nu(1) = 0.31 +- 1e-3\nerror = 1e-20\n";

/* The error in time is (k dt)^4 = 1e-8 times a constant below 0.01, and p = 16 leaves less. */
static const double ACCURACY = 1e-10;

static steklov_problem_options options_for(const char *text, const char *const *setting)
{
    return (steklov_problem_options){.size = sizeof(steklov_problem_options),
                                     .text = text,
                                     .settings = setting,
                                     .setting_count = *setting != NULL};
}

static steklov_problem *created(const char *text, const char *setting)
{
    const steklov_problem_options options = options_for(text, &setting);
    steklov_problem *problem = NULL;
    assert_done(steklov_problem_create(&options, &problem, &error));
    return problem;
}

static double value_of(steklov_problem *problem, const char *field, double x)
{
    double value = NAN;
    assert_done(steklov_problem_evaluate(problem, field, 1, &x, NULL, &value, &error));
    return value;
}

static void text_gives_values(void **state)
{
    (void)state;
    steklov_problem *problem = created(HEAT, NULL);
    const steklov_problem_info *info = steklov_problem_get_info(problem);
    assert_true(!info->mesh && info->unknown_count == 1 && info->snapshot_count == 11);
    assert_contains(info->description, "implicit: 0.5*u_xx");
    assert_done(steklov_problem_advance(problem, 0.333, &error));
    assert_true(fabs(value_of(problem, "u", 1) - sin(1) * exp(-0.5 * 0.333)) < ACCURACY);
    assert_int_equal(info->next_snapshot, 2);
    assert_done(steklov_problem_solve(problem, &error));
    assert_true(info->t == 2 && info->statistics->steps == 100 && info->remark_count == 0);
    assert_true(fabs(value_of(problem, "u_x", 1) - cos(1) / M_E) < ACCURACY);
    assert_true(info->unknowns[0]->error > 0 && info->unknowns[0]->error < ACCURACY);

    const steklov_check *check = NULL;
    assert_done(steklov_problem_check(problem, 0, &check, &error));
    assert_true(check->holds && fabs(check->distance - (0.31 - sin(1) / M_E)) < ACCURACY);
    assert_done(steklov_problem_check(problem, 1, &check, &error));
    assert_true(!check->holds && check->of_error && check->distance == info->unknowns[0]->error);
    steklov_problem_destroy(problem);
}

static void a_steady_complex_problem_gives_pairs(void **state)
{
    (void)state;
    steklov_problem *problem = created("[mesh]\nx = 0, 1\ny = 0, 1\n[equation]\nw_xx + w_yy = "
                                       "0\n[boundary]\nall: w = (x + i*y)^2\n",
                                       NULL);
    double values[4];
    assert_done(steklov_problem_solve(problem, &error));
    assert_done(steklov_problem_evaluate(problem, "w_y", 2, (double[]){0.5, 1}, (double[]){0.25, 0},
                                         values, &error));
    const double exact[4] = {-0.5, 1, 0, 2}; /* 2 i z: a polynomial, so only rounding is left */
    for (size_t k = 0; k < 4; k++)
        assert_true(fabs(values[k] - exact[k]) < 1e-10);
    steklov_problem_destroy(problem);
}

static steklov_status solved(const char *text, const char *setting, steklov_error *explanation)
{
    const steklov_problem_options options = options_for(text, &setting);
    steklov_problem *problem = NULL;
    steklov_status status = steklov_problem_create(&options, &problem, explanation);
    if (status == STEKLOV_OK)
        status = steklov_problem_solve(problem, explanation);
    steklov_problem_destroy(problem);
    return status;
}

static void each_failure_has_its_cause(void **state)
{
    (void)state;
    const struct {
        const char *setting;
        steklov_status status;
        steklov_cause cause;
    } cases[] = {{"parameters.k=2x", STEKLOV_BAD_INPUT, STEKLOV_CAUSE_SYNTAX},
                 {"parameters.k=q", STEKLOV_BAD_INPUT, STEKLOV_CAUSE_NAME},
                 {"mesh.p=3", STEKLOV_BAD_INPUT, STEKLOV_CAUSE_VALUE},
                 {"manufactured.u=x", STEKLOV_BAD_INPUT, STEKLOV_CAUSE_CONFLICT},
                 {"equation.u_t=u_xxx", STEKLOV_BAD_INPUT, STEKLOV_CAUSE_UNSUPPORTED},
                 {"parameters.k=-1", STEKLOV_BAD_INPUT, STEKLOV_CAUSE_BACKWARD_DIFFUSION},
                 {"mesh.map=sin(x)", STEKLOV_BAD_INPUT, STEKLOV_CAUSE_MAP},
                 {"initial.u=sqrt(x-1)", STEKLOV_BAD_INPUT, STEKLOV_CAUSE_INITIAL_DATA},
                 {"boundary.left=u=sqrt(1-t)", STEKLOV_BAD_INPUT, STEKLOV_CAUSE_BOUNDARY_DATA},
                 {"equation.u_t=u_xx+log(x-1)*u", STEKLOV_BAD_INPUT, STEKLOV_CAUSE_COEFFICIENT},
                 {"equation.u_t=u_xx+log(x-1)", STEKLOV_BAD_INPUT, STEKLOV_CAUSE_FORCING},
                 {"equation.u_t=u_xx+1e3*u^3", STEKLOV_DIVERGED, STEKLOV_CAUSE_BLOW_UP}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        assert_refused(solved(HEAT, cases[k].setting, &error), cases[k].status, cases[k].cause);
        assert_int_equal(solved(HEAT, cases[k].setting, NULL), cases[k].status);
    }
    assert_refused(solved("", NULL, &error), STEKLOV_BAD_INPUT, STEKLOV_CAUSE_MISSING);
    assert_refused(solved(NULL, NULL, &error), STEKLOV_BAD_INPUT, STEKLOV_CAUSE_ARGUMENT);
    assert_refused(solved("[mesh]\nx=0,1\ny=0,1\nleaves=1e6\n[equation]\nu_xx+u_yy=0\n[exact]\nu=x",
                          NULL, &error),
                   STEKLOV_NO_MEMORY, STEKLOV_CAUSE_MEMORY);
}

static void calls_out_of_turn_are_refused(void **state)
{
    (void)state;
    steklov_problem *problem = created(HEAT, NULL);
    double x = 4, value = 0;
    assert_refused(steklov_problem_evaluate(problem, "u", 1, &x, NULL, &value, &error),
                   STEKLOV_BAD_INPUT, STEKLOV_CAUSE_ARGUMENT);
    assert_done(steklov_problem_advance(problem, 1, &error));
    assert_refused(steklov_problem_evaluate(problem, "u", 1, &x, NULL, &value, &error),
                   STEKLOV_BAD_INPUT, STEKLOV_CAUSE_OUTSIDE);
    assert_refused(steklov_problem_evaluate(problem, "u_y", 1, &x, NULL, &value, &error),
                   STEKLOV_BAD_INPUT, STEKLOV_CAUSE_NAME);
    const double times[] = {0.5, 3, NAN};
    for (size_t k = 0; k < 3; k++)
        assert_refused(steklov_problem_advance(problem, times[k], &error), STEKLOV_BAD_INPUT,
                       STEKLOV_CAUSE_ARGUMENT);
    assert_refused(steklov_problem_solve(NULL, &error), STEKLOV_BAD_INPUT, STEKLOV_CAUSE_ARGUMENT);
    steklov_problem_destroy(problem);
}

static void warnings_come_as_remarks(void **state)
{
    (void)state;
    const struct {
        const char *setting;
        bool is_warning;
        steklov_cause cause;
    } cases[] = {{"equation.u_t=K*u_xx", false, STEKLOV_CAUSE_NAME},
                 {"mesh.p=4", true, STEKLOV_CAUSE_UNRESOLVED_SOLUTION},
                 {"initial.u=1.001*sin(x)", true, STEKLOV_CAUSE_EXACT_SOLUTION},
                 {"equation.u_t=u_xx", true, STEKLOV_CAUSE_LARGE_ERROR}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        steklov_problem *problem = created(HEAT, cases[k].setting);
        const steklov_problem_info *info = steklov_problem_get_info(problem);
        assert_done(steklov_problem_solve(problem, &error));
        assert_done(steklov_problem_advance(problem, info->end, &error)); /* adds nothing */
        assert_int_equal(info->remark_count, 1);
        assert_int_equal(info->remarks[0]->cause, cases[k].cause);
        assert_int_equal(info->remarks[0]->is_warning, cases[k].is_warning);
        steklov_problem_destroy(problem);
    }
}

/* Stops the estimate's runs, which alone come without a solution. */
static int stop_the_estimate(double t, const double *u, void *stops)
{
    (void)t;
    return !u && *(bool *)stops;
}

static void the_estimate_holds_at_any_time_and_may_be_stopped(void **state)
{
    (void)state;
    bool stops = true;
    steklov_problem *problem = NULL;
    steklov_problem_options options = options_for(HEAT, &(const char *){"mesh.p=8"});
    options.monitor = stop_the_estimate;
    options.monitor_user = &stops;
    options.no_estimate = 1;
    assert_done(steklov_problem_create(&options, &problem, &error));
    const steklov_unknown *u = steklov_problem_get_info(problem)->unknowns[0];
    double x = 1, outside = 4, estimate = NAN;
    assert_done(steklov_problem_advance(problem, 0.77, &error));
    assert_refused(steklov_problem_estimate(problem, 1, &x, NULL, &estimate, &error),
                   STEKLOV_CALLBACK_FAILED, STEKLOV_CAUSE_MONITOR);
    assert_true(isnan(u->estimate));
    stops = false;
    assert_refused(steklov_problem_estimate(problem, 1, &outside, NULL, &estimate, &error),
                   STEKLOV_BAD_INPUT, STEKLOV_CAUSE_OUTSIDE);
    assert_done(steklov_problem_estimate(problem, 1, &x, NULL, &estimate, &error));
    const double off = fabs(value_of(problem, "u", x) - sin(x) * exp(-0.5 * 0.77));
    assert_true(off < 3 * estimate && estimate < 100 * u->error); /* as docs/estimate.md says */
    assert_true(u->estimate > 0 && fabs(u->range - 1) < 1e-4); /* a face value of sin, at p = 8 */
    assert_done(steklov_problem_solve(problem, &error));
    assert_true(isnan(u->estimate) && isnan(u->range));
    steklov_problem_destroy(problem);
}

/* Saves between two snapshots, and stops. */
static int save_and_stop(double t, const double *u, void *user)
{
    (void)u;
    steklov_problem *problem = *(steklov_problem **)user;
    if (t < 0.5)
        return 0;
    assert_refused(steklov_problem_solve(problem, &error), STEKLOV_BAD_INPUT,
                   STEKLOV_CAUSE_ARGUMENT);
    assert_done(steklov_problem_save(problem, ".", "# stopped\n", &error));
    return 1;
}

static void a_monitor_saves_what_another_problem_resumes(void **state)
{
    (void)state;
    steklov_problem *stopped = NULL, *unbroken = created(HEAT, NULL),
                    *resumed = created(HEAT, NULL);
    steklov_problem *other = created(HEAT, "parameters.k=0.25");
    steklov_problem_options options = options_for(HEAT, &(const char *){NULL});
    options.monitor = save_and_stop;
    options.monitor_user = &stopped;
    assert_done(steklov_problem_create(&options, &stopped, &error));
    assert_refused(steklov_problem_solve(stopped, &error), STEKLOV_CALLBACK_FAILED,
                   STEKLOV_CAUSE_MONITOR);
    assert_true(steklov_problem_get_info(stopped)->t == 0.5);
    assert_true(fabs(value_of(stopped, "u", 1) - sin(1) * exp(-0.25)) < ACCURACY);
    assert_refused(steklov_problem_resume(other, ".", &error), STEKLOV_BAD_INPUT,
                   STEKLOV_CAUSE_OTHER_PROBLEM);
    assert_done(steklov_problem_resume(resumed, ".", &error));
    const steklov_problem_info *info = steklov_problem_get_info(resumed);
    assert_true(info->t == 0.5 && info->next_snapshot == 3 && info->output_count == 3);
    assert_done(steklov_problem_solve(resumed, &error));
    assert_done(steklov_problem_solve(unbroken, &error));
    assert_true(value_of(resumed, "u", 1) == value_of(unbroken, "u", 1) &&
                info->output_count == 11);
    steklov_problem *const all[] = {stopped, unbroken, resumed, other};
    for (size_t k = 0; k < 4; k++)
        steklov_problem_destroy(all[k]);
}

static void comments_cannot_spoil_the_saved_table(void **state)
{
    (void)state;
    steklov_problem *problem = created(HEAT, NULL);
    assert_done(steklov_problem_solve(problem, &error));
    const char *const bad[] = {"# no end", "no mark\n", "# one\ntwo\n", "# one\rtwo\n"};
    for (size_t k = 0; k < 4; k++)
        assert_refused(steklov_problem_save(problem, ".", bad[k], &error), STEKLOV_BAD_INPUT,
                       STEKLOV_CAUSE_ARGUMENT);
    steklov_problem_destroy(problem);
}

/* u = 1 / (1 - t) is infinite at t = 1. */
static void a_diverged_problem_stays_so_until_it_is_resumed(void **state)
{
    (void)state;
    steklov_problem *problem =
        created("[mesh]\nx = 0, 1\n[equation]\nu_t = u_xx + u^2\n[initial]\nu = "
                "1\n[boundary]\nall: u_n = 0\n[time]\nend = 2\nsteps = 200\n",
                NULL);
    const steklov_problem_info *info = steklov_problem_get_info(problem);
    assert_done(steklov_problem_advance(problem, 0.5, &error));
    assert_done(steklov_problem_save(problem, ".", NULL, &error));
    const double saved = value_of(problem, "u", 0.5);
    assert_refused(steklov_problem_advance(problem, 2, &error), STEKLOV_DIVERGED,
                   STEKLOV_CAUSE_BLOW_UP);
    assert_true(info->t == 0.5 && value_of(problem, "u", 0.5) == saved);
    assert_refused(steklov_problem_advance(problem, 0.6, &error), STEKLOV_DIVERGED,
                   STEKLOV_CAUSE_BLOW_UP);
    assert_refused(steklov_problem_save(problem, ".", NULL, &error), STEKLOV_DIVERGED,
                   STEKLOV_CAUSE_BLOW_UP);
    assert_done(steklov_problem_resume(problem, ".", &error));
    assert_done(steklov_problem_advance(problem, 0.6, &error));
    /* The fourth-order error is about (dt u)^4 = 4e-7, times a constant below 1. */
    assert_true(fabs(value_of(problem, "u", 0.5) - 2.5) < 1e-6);
    steklov_problem_destroy(problem);
}

/* The estimate comes last. */
static steklov_status use_every_call(const char *text, bool *reached_estimate, double *estimate)
{
    steklov_problem_options options = options_for(text, &(const char *){"mesh.p=6"});
    options.no_estimate = 1;
    steklov_problem *problem = NULL;
    const steklov_check *check = NULL;
    double x = 1, value = 0;
    steklov_status status = steklov_problem_create(&options, &problem, &error);
    status = status ? status : steklov_problem_solve(problem, &error);
    status =
        status ? status : steklov_problem_evaluate(problem, "u_x", 1, &x, NULL, &value, &error);
    status = status ? status : steklov_problem_check(problem, 0, &check, &error);
    status = status ? status : steklov_problem_save(problem, ".", NULL, &error);
    if (!status && !steklov_problem_get_info(problem)->steady)
        status = steklov_problem_resume(problem, ".", &error);
    status = status ? status : steklov_constant("2^-6", &value, &error);
    *reached_estimate = !status;
    status = status ? status : steklov_problem_estimate(problem, 1, &x, NULL, estimate, &error);
    steklov_problem_destroy(problem);
    return status;
}

/* Fails the first allocation, then the second, and so on until all calls get through. If it is a
 * companion that lacks memory, the solution stands, and the estimate does without that one. */
static void any_allocation_may_fail_without_a_leak_or_an_exit(void **state)
{
    (void)state;
    const char *const texts[] = {
        "[mesh]\nx=0,2\n[equation]\nu_t=(1+x)*u_xx-u^2\n[manufactured]\nu=x*t\n[time]\nend="
        "1\nsteps=1\n[check]\nerror=1\n",
        "[mesh]\nx=0,2\nmap=x+x^2\n[equation]\nu_xx=u\n[exact]\nu=exp(x)\n[check]\nu(1)=2+-1\n",
        "[mesh]\nx=0,2\n[equation]\nu_t=((1+u^2)*u_x)_x\n[manufactured]\nu=x*t\n[time]\nend="
        "1\nsteps=1\nstages=2\n[check]\nerror=1\n",
        "[mesh]\nx=0,2\n[equation]\nu_xx=1+integral(u)/"
        "9\n[boundary]\nall:u=0\n[check]\nu(1)=0+-1\n"};
    for (size_t k = 0; k < sizeof texts / sizeof *texts; k++) {
        const long before = live;
        long turn = 0;
        for (bool failed = true, in_estimate = false; failed;) {
            turn += in_estimate ? 23 : 1; /* its five companions repeat the same allocations */
            until_failure = turn;
            double estimate = NAN;
            const steklov_status status = use_every_call(texts[k], &in_estimate, &estimate);
            failed = until_failure == 0;
            until_failure = 0;
            if (status == STEKLOV_OK ? !(estimate > 0) : !failed || status != STEKLOV_NO_MEMORY)
                fail_msg("at allocation %ld: status %d, %s", turn, (int)status, error.message);
            assert_int_equal(live, before);
        }
        assert_true(turn > 100);
    }
}

#ifdef STEKLOV_HAVE_ARPACK
enum { EIGENVALUES = 2 };
#else
enum { EIGENVALUES = 0 };
#endif

static void so_may_any_for_a_domain_or_an_eigenvalue(void **state)
{
    (void)state;
    write_file("m.msh",
               "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n"
               "$EndNodes\n$Elements\n1\n1 2 1 5 1 2 3\n$EndElements\n");
    const char *const meshes[] = {"mesh.disc=0,0,1", "mesh.polygon=0,0,2,0,0,2,0.5,1",
                                  "mesh.file=m.msh"};
    for (size_t k = 0; k < 3; k++) {
        const size_t eigenvalues = k == 2 ? EIGENVALUES : 0;
        const char *text =
            pool_format(&pool, "[mesh]\np=4\n[equation]\nu_xx+u_yy=%s\n[boundary]\nall:u=0",
                        eigenvalues ? "lambda*u" : "1");
        steklov_problem_options options = options_for(text, &meshes[k]);
        options.no_estimate = 1;
        options.eigenvalues = eigenvalues;
        const long before = live;
        long turn = 0;
        for (bool failed = true; failed;) {
            steklov_problem *problem = NULL;
            until_failure = ++turn;
            steklov_status status = steklov_problem_create(&options, &problem, &error);
            status = status ? status : steklov_problem_solve(problem, &error);
            steklov_problem_destroy(problem);
            failed = until_failure == 0;
            until_failure = 0;
            if (status != (failed ? STEKLOV_NO_MEMORY : STEKLOV_OK))
                fail_msg("at allocation %ld: status %d, %s", turn, (int)status, error.message);
            assert_int_equal(live, before);
        }
        assert_true(turn > 100);
    }
}

/* A string of length pi has the modes sin(n x), which p = 16 resolves to 1e-8 for n = 2. */
static void eigenvalues_and_modes_come_through_the_info(void **state)
{
    (void)state;
    if (!EIGENVALUES)
        skip();
    steklov_problem_options options =
        options_for("[mesh]\nx=0,pi\n[equation]\n-u_xx=lambda*u\n[boundary]\nall:u=0",
                    &(const char *){"mesh.leaves=2"});
    options.eigenvalues = EIGENVALUES;
    options.near = "2^2 - 1";
    steklov_problem *problem = NULL;
    assert_done(steklov_problem_create(&options, &problem, &error));
    assert_int_equal(steklov_problem_select_mode(problem, 0, &error), STEKLOV_BAD_INPUT);
    assert_done(steklov_problem_solve(problem, &error));
    const steklov_problem_info *info = steklov_problem_get_info(problem);
    assert_int_equal(info->eigenvalue_count, 2);
    for (size_t k = 0; k < 2; k++) {
        const double n = 2 - (double)k;
        assert_true(fabs(info->eigenvalues[k]->value.real - n * n) < 1e-8);
        assert_done(steklov_problem_select_mode(problem, k, &error));
        const double ratio = value_of(problem, "u", 1) / value_of(problem, "u", 0.5);
        assert_true(fabs(ratio - sin(n) / sin(n / 2)) < 1e-8);
    }
    assert_int_equal(steklov_problem_select_mode(problem, 2, &error), STEKLOV_BAD_INPUT);
    steklov_problem_destroy(problem);
}

/* CMakeLists.txt makes this locale, whose decimal mark is a comma. */
static void the_locale_plays_no_part(void **state)
{
    (void)state;
    if (!setlocale(LC_NUMERIC, "comma"))
        skip();
    steklov_problem *problem = created(HEAT, NULL);
    assert_contains(steklov_problem_get_info(problem)->description, "0.5*u_xx");
    assert_done(steklov_problem_solve(problem, &error));
    assert_true(fabs(value_of(problem, "u", 1) - sin(1) / M_E) < ACCURACY);
    assert_string_equal(pool_format(&pool, "%g", 0.5), "0,5");
    steklov_problem_destroy(problem);
    setlocale(LC_NUMERIC, "C");
}

static void constants_are_read_whole(void **state)
{
    (void)state;
    double value = 0;
    assert_done(steklov_constant("2^-6*1d1", &value, &error));
    assert_true(value == 0.15625);
    assert_refused(steklov_constant("1, 2", &value, &error), STEKLOV_BAD_INPUT,
                   STEKLOV_CAUSE_SYNTAX);
    assert_refused(steklov_constant("2*x", &value, &error), STEKLOV_BAD_INPUT, STEKLOV_CAUSE_NAME);
    assert_refused(steklov_constant("i", &value, &error), STEKLOV_BAD_INPUT, STEKLOV_CAUSE_VALUE);
}

int main(void)
{
    steklov_set_threads(1);
    const struct CMUnitTest tests[] = {
        scratch_test(text_gives_values),
        scratch_test(a_steady_complex_problem_gives_pairs),
        scratch_test(each_failure_has_its_cause),
        scratch_test(calls_out_of_turn_are_refused),
        scratch_test(warnings_come_as_remarks),
        scratch_test(the_estimate_holds_at_any_time_and_may_be_stopped),
        scratch_test(a_monitor_saves_what_another_problem_resumes),
        scratch_test(comments_cannot_spoil_the_saved_table),
        scratch_test(a_diverged_problem_stays_so_until_it_is_resumed),
        scratch_test(any_allocation_may_fail_without_a_leak_or_an_exit),
        scratch_test(so_may_any_for_a_domain_or_an_eigenvalue),
        scratch_test(eigenvalues_and_modes_come_through_the_info),
        scratch_test(the_locale_plays_no_part),
        scratch_test(constants_are_read_whole)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
