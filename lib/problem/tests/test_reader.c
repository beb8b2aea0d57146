/* Problem files: how they are split, what is refused, and the forms in which people save them. */
#include "problem/file/spec.h"
#include "support/tests/scratch.h"

#include <assert.h>
#include <iconv.h>

static const char sample[] = "[parameters]\n"
                             "eps = 0.05\n"
                             "[mesh]\n"
                             "x = -1, 1   # the two ends\n"
                             "y = 0, 2*pi\n"
                             "leaves = 8, 4\n"
                             "[equation]\n"
                             "u_t = eps*(u_xx + u_yy) - u*u_x\n"
                             "[boundary]\n"
                             "left: u = sin(t)\n"
                             "right: u_n + 2*u = 0\n"
                             "bottom, top: periodic\n"
                             "[initial]\n"
                             "u = (1 - x^2)^2 * cos(y)\n"
                             "[time]\n"
                             "end = 1\n"
                             "steps = 200\n";

/* Reads p.ini, which becomes the text unless that is NULL. */
static steklov_status try_load(const char *text, const char *setting, problem_spec *spec,
                               steklov_error *error)
{
    static memory_pool scratch;
    steklov_problem_options options = {
        .origin = "p.ini", .settings = &setting, .setting_count = setting != NULL};
    char *bytes = NULL;
    if (text)
        write_file("p.ini", text);
    TRY(bytes_read(&pool, "p.ini", (size_t)2 * MOST_FILE_BYTES, &bytes, &options.length, error));
    options.text = bytes;
    return problem_read(&pool, &scratch, &options, spec, error);
}

static problem_spec loaded(const char *text, const char *setting)
{
    problem_spec spec = {0};
    steklov_error error;
    if (try_load(text, setting, &spec, &error) != STEKLOV_OK)
        fail_msg("%s", error.message);
    return spec;
}

static const char *description(problem_spec spec)
{
    return problem_describe(&pool, &spec);
}

static const char *text_of(const problem_spec *spec, const formula *f)
{
    return formula_text(&pool, f, &spec->names, 200);
}

static const char *with_equation(const char *equation)
{
    return replaced(sample, "u_t = eps*(u_xx + u_yy) - u*u_x", equation);
}

static void terms_are_split_as_documented(void **state)
{
    (void)state;
    const char *const splits[][2] = {
        {"u_t = eps*(u_xx + u_yy) - u*u_x",
         "u_t =\n    implicit: 0.05*u_xx + 0.05*u_yy\n    explicit: -u*u_x\n"},
        {"u_xx + u_yy + x*u = 2*u_t + sin(t)",
         "2*u_t =\n    implicit: u_xx + u_yy + x*u - sin(t)\n"},
        {"u_t = u_xx + u_yy + t*(u + x)", "implicit: u_xx + u_yy + t*x\n    explicit: t*u\n"},
        {"-i*u_t = (u_xx + u_yy)/2 - abs(u)^2*u",
         "i*u_t =\n    implicit: -0.5*u_xx - 0.5*u_yy\n    explicit: abs(u)^2*u\n"},
        {"u_t - u_yx = (2 + x)*(u_xx + u_yy - u_y)",
         "(2 + x)*u_xx + u_xy + (2 + x)*u_yy - (2 + x)*u_y\n"}};
    for (size_t k = 0; k < sizeof splits / sizeof *splits; k++)
        assert_contains(description(loaded(with_equation(splits[k][0]), NULL)), splits[k][1]);
}

static void conditions_are_normalised_and_named_sides_win(void **state)
{
    (void)state;
    const problem_spec spec =
        loaded(replaced(sample, "left: u = sin(t)\nright: u_n + 2*u = 0\nbottom, top: periodic",
                        "left: 2*u_x = t\nright: y*u = 1 - 2*u_n\nall: 2*u = x"),
               "boundary.top=u_y = 3");
    assert(spec.unknowns);
    const side_rule *sides = spec.unknowns[0].sides;
    const steklov_condition kinds[] = {STEKLOV_NEUMANN, STEKLOV_ROBIN, STEKLOV_DIRICHLET,
                                       STEKLOV_NEUMANN};
    const char *const data[] = {"-(-t/-2)", "0.5", "-(-x/2)", "3"};
    for (size_t side = 0; side < 4; side++) {
        assert_int_equal(sides[side].condition, kinds[side]);
        assert_string_equal(text_of(&spec, sides[side].data), data[side]);
    }
    assert_string_equal(text_of(&spec, sides[STEKLOV_RIGHT].robin), "y/2");
}

static void mistakes_are_named_with_their_place(void **state)
{
    (void)state;
    const char *const mistakes[][3] = {
        {"eps*(", "epz*(", "p.ini:8:7: unknown name 'epz'; did you mean 'eps'?"},
        {"leaves", "leafs", "p.ini:6:1: unknown key 'leafs' in [mesh]; did you mean 'leaves'?"},
        {"[initial]", "[inital]", "p.ini:13:2: unknown section [inital]; did you mean 'initial'?"},
        {"end = 1", "end = 1\nEND = 2",
         "p.ini:17:1: 'end' is given twice in [time], first on line 16"},
        {"left:", "lfet:", "p.ini:10:1: unknown side 'lfet'; did you mean 'left'?"},
        {"left: u = sin(t)\n", "", "u has no boundary condition on the left side"},
        {"left:", "left, right:", "p.ini:11:8: a second condition for u on the right side"},
        {"bottom, top: periodic", "bottom: periodic\ntop: u = 0", "the top side must be too"},
        {"0.05", "0,05", "p.ini:2:8: a comma between digits"},
        {"-1, 1", "-1, 1,5", "p.ini:4:10: a comma between digits"},
        {"200", "1.000", "may separate thousands"},
        {"200", "2.5", "steps must be a whole number"},
        {"200", "200\ntolerance = 1e-6", "either steps or a tolerance"},
        {"u*u_x", "u_xxx", "no higher ones"},
        {"u_t =", "0 =", "'t' cannot be used in a boundary condition of a steady problem"},
        {" + u_yy", "", "has no u_yy"},
        {"eps*(u_xx + u_yy)", "0", "p.ini:8:1: the equation has no u_xx"},
        {"u*u_x", "(step(x)*u)_xx", "this differentiates a jump"},
        {"u*u_x", "integral(u_xx)", "integrate by parts"},
        {"(1 - x^2)^2", "integral(x)", "'integral' cannot be used in [initial]"},
        {"left:", "left where y:", "p.ini:10:11: 'where' needs a comparison"},
        {"left:", "where y < 1:", "'where' stands between sides and a condition"},
        {"top: periodic", "top: periodic\ntop where x < 0: u = 0", "makes periodic"},
        {"end = 1", "end = 0", "the end must differ from the start"},
        {"200", "200\nnonlinear = newtom", "explicit or iterated or newton"},
        {"leaves", "form = weak\nleaves", "form is expanded or flux"},
        {"y = 0, 2*pi\nleaves = 8, 4\n", "",
         "'y' cannot be used in [initial] of this problem, whose [mesh] has no y"},
        {"u = (1", "v = (1", "'v' is not one of the unknowns: u"},
        {"eps = 0.05", "t = 3", "'t' is taken"},
        {"[parameters]\n", "", "before the first section"}};
    for (size_t k = 0; k < sizeof mistakes / sizeof *mistakes; k++) {
        problem_spec spec;
        steklov_error error;
        write_file("p.ini", replaced(sample, mistakes[k][0], mistakes[k][1]));
        assert_int_equal(try_load(NULL, NULL, &spec, &error), STEKLOV_BAD_INPUT);
        assert_contains(error.message, mistakes[k][2]);
    }
}

static void settings_replace_entries(void **state)
{
    (void)state;
    assert_contains(description(loaded(sample, "parameters.eps=1/4")), "0.25*u_xx");
    assert_contains(description(loaded(sample, "TIME.Tolerance=1e-6")), "tolerance 1e-06");
    assert_contains(description(loaded(sample, "equation.u_t=u_xx+u_yy+1")), "u_xx + u_yy + 1\n");
    assert_int_equal(loaded(sample, "mesh.p=9").mesh.p, 9);
    problem_spec spec;
    steklov_error error;
    assert_int_equal(try_load(NULL, "parameters.esp=1", &spec, &error), STEKLOV_BAD_INPUT);
    assert_contains(error.message, "no 'esp' in [parameters]; did you mean 'eps'?");
}

static void save_as(const char *encoding, const char *text)
{
    char *in = pool_format(&pool, "%s", text), *bytes = pool_array(&pool, 4, strlen(text)),
         *out = bytes;
    size_t left = strlen(text), room = 4 * left;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    assert_int_equal(iconv(converter, &in, &left, &out, &room), 0);
    iconv_close(converter);
    FILE *file = fopen("p.ini", "wb");
    assert_true(file && fwrite(bytes, (size_t)(out - bytes), 1, file) == 1 && fclose(file) == 0);
}

static void files_as_people_save_them_mean_the_same(void **state)
{
    (void)state;
    const char *expected = description(loaded(sample, NULL));
    const char *typed = replaced(
        replaced(sample, "[mesh]\nx = -1,", "\t[ MESH ] \r\n; Appel\u00f6\r\n\r\nX\t=\t-1,"),
        "0.05\n", "5d-2\r");
    const char *pasted =
        replaced(replaced(typed, "- u*u_x", "\u2212 u\u00d7u_x"), "2*pi", "2*\u03c0");
    const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"};
    for (size_t k = 0; k < 8; k++) {
        save_as(encodings[k / 2], pool_format(&pool, "%s%s", k % 2 ? "\ufeff" : "", pasted));
        assert_string_equal(description(loaded(NULL, NULL)), expected);
    }
    save_as("WINDOWS-1252", replaced(replaced(typed, "u_t", "U_T"), "eps =", "EPS ="));
    assert_string_equal(description(loaded(NULL, NULL)), expected);
}

static void limits_are_named(void **state)
{
    (void)state;
    const char *equations = "";
    for (int k = 0; k <= MOST_UNKNOWNS; k++)
        equations = pool_format(&pool, "%sw%d_t = w%d_xx\n", equations, k, k);
    const char *const files[][2] = {
        {with_equation(equations), "limit of 64"},
        {pool_format(&pool, "%s#%*s", sample, MOST_FILE_BYTES, ""), "limit of 1 MiB"}};
    for (size_t k = 0; k < 2; k++) {
        problem_spec spec;
        steklov_error error;
        write_file("p.ini", files[k][0]);
        assert_int_equal(try_load(NULL, NULL, &spec, &error), STEKLOV_BAD_INPUT);
        assert_contains(error.message, files[k][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {scratch_test(terms_are_split_as_documented),
                                       scratch_test(conditions_are_normalised_and_named_sides_win),
                                       scratch_test(mistakes_are_named_with_their_place),
                                       scratch_test(settings_replace_entries),
                                       scratch_test(files_as_people_save_them_mean_the_same),
                                       scratch_test(limits_are_named)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
