/* Problems in general form: their Jacobians, Newton's rate, and what they conserve. */
#include "kinds.h"

/* Reproducible values in [-1, 1). */
static double next_random(uint64_t *seed)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return ldexp((double)(*seed >> 11U), -52) - 1;
}

/* A copy of the problem's solution, with a random smooth wave of that size on each part. */
static double *disturbed(const problem_model *m, double size, uint64_t seed)
{
    const size_t reals = m->spec->reals;
    double *u = pool_array(&pool, m->spec->names.count * m->length, sizeof *u);
    for (size_t n = 0; n < m->spec->names.count * reals; n++) {
        const double a = 2 * next_random(&seed), b = 2 * next_random(&seed),
                     phase = 3 * next_random(&seed);
        for (size_t node = 0, i = n / reals * m->length + n % reals; node < m->nodes;
             node++, i += reals)
            u[i] = m->u[i] + size * sin(a * steklov_mesh_x(m->mesh)[node] +
                                        b * steklov_mesh_y(m->mesh)[node] + phase);
    }
    return u;
}

/* The differences are over 1e-5 of the state. They err by the square of that, and by 1e-11 for
 * rounding, times the condition of the rows. A wrong term shows as 1e-3 or more. */
static void each_jacobian_agrees_with_differences(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (size_t n = 0; n < COUNT(kinds) * COUNT(meshes); n++) {
        const problem_kind *kind = &kinds[n / COUNT(meshes)];
        const char *mesh = pool_format(&pool, "%s\np = %zu", meshes[n % COUNT(meshes)], 6 + n % 4);
        steklov_problem *problem =
            opened(text_of_kind(kind, mesh, "1 + t", "end = 1\nsteps = 1\nnonlinear = newton"));
        for (int draw = 0; draw < 3; draw++) {
            const double t = fabs(next_random(&seed)),
                         rate = kind->is_steady ? 0 : 3 + 2 * next_random(&seed);
            double miss = NAN;
            steklov_error error;
            require(steklov_system_check(problem->model->system, t,
                                         disturbed(problem->model, 0.3, seed), rate, &miss, &error),
                    &error, kind->name);
            if (!(miss < 1e-6))
                fail_msg("%s, mesh %zu: the Jacobian misses by %g", kind->name, n % COUNT(meshes),
                         miss);
        }
        steklov_problem_destroy(problem);
    }
}

typedef struct {
    size_t count;
    double sizes[64];
} correction_list;

static int note_correction(double correction, void *user)
{
    correction_list *list = user;
    list->sizes[list->count++] = correction;
    return list->count == COUNT(list->sizes);
}

/* From a share e of the solution the next correction is C e^2, so a tenth of the distance leaves a
 * hundredth. A Jacobian with any error would leave a tenth. */
static void newton_converges_quadratically(void **state)
{
    (void)state;
    const problem_kind steady[] = {
        {"conductivity", "((1 + u^2)*u_x)_x + ((1 + u^2)*u_y)_y = exp(u)",
         "left: u_n + u^3 = exact", "u = " WAVE, true},
        {"integral", "(1 + integral(u^2))*(u_xx + u_yy) = u*w\nw + w^3 = u", "",
         "u = " WAVE "\nw = " OTHER, true},
        kinds[4],
        kinds[8]};
    for (size_t n = 0; n < COUNT(steady); n++) {
        steklov_problem *problem = opened(text_of_kind(&steady[n], "p = 8", "", ""));
        double second[2];
        for (int k = 0; k < 2; k++) {
            correction_list list = {0};
            steklov_newton_report report = {sizeof report, note_correction, &list};
            steklov_error error;
            require(steklov_system_solve(problem->model->system,
                                         disturbed(problem->model, k ? 0.02 : 0.2, 7), &report,
                                         &error),
                    &error, steady[n].name);
            assert_true(list.count >= 2 && list.count <= 6 && report.pseudo_steps == 0);
            second[k] = list.sizes[1];
        }
        print_message("%s: order %.2f\n", steady[n].name, log10(second[0] / second[1]));
        assert_true(log10(second[0] / second[1]) > 1.7);
        steklov_problem_destroy(problem);
    }
}

/* The integral of the first unknown, times a capacity that is `heavy` for x > 0.5 and else 1. */
static double mass_of(const problem_model *m, double heavy)
{
    double *density = pool_array(&pool, m->nodes, sizeof *density), mass = NAN;
    for (size_t i = 0; i < m->nodes; i++)
        density[i] = m->u[i] * (steklov_mesh_x(m->mesh)[i] > 0.5 ? heavy : 1);
    assert_int_equal(steklov_field_integral(m->mesh, STEKLOV_REAL, density, &mass, NULL),
                     STEKLOV_OK);
    return mass;
}

/* The integral of (c^2 - 1)^2 / 4 + eps |grad c|^2 / 2. */
static double free_energy(const problem_model *m, double eps)
{
    double *density = pool_array(&pool, 2 * m->nodes, sizeof *density), *slope = density + m->nodes,
           energy = NAN;
    for (size_t i = 0; i < m->nodes; i++)
        density[i] = pow(m->u[i] * m->u[i] - 1, 2) / 4;
    for (size_t d = 0; d < m->spec->dimension; d++) {
        assert_int_equal(steklov_field_derivative(m->mesh, STEKLOV_REAL, m->u, (steklov_direction)d,
                                                  slope, NULL),
                         STEKLOV_OK);
        for (size_t i = 0; i < m->nodes; i++)
            density[i] += eps * slope[i] * slope[i] / 2;
    }
    assert_int_equal(steklov_field_integral(m->mesh, STEKLOV_REAL, density, &energy, NULL),
                     STEKLOV_OK);
    return energy;
}

/* Holds the mass at each snapshot to 1e-11 of itself; with an eps, the energy must fall too. */
static void assert_conserves(const char *mesh, const char *rest, double heavy, double eps)
{
    const char *text =
        pool_format(&pool, "[mesh]\nx = 0, 0.5, 1\n%s\n%s\n[output]\nsnapshots = 20", mesh, rest);
    steklov_problem *problem = opened(text);
    const steklov_problem_info *info = steklov_problem_get_info(problem);
    const double first = mass_of(problem->model, heavy),
                 first_energy = free_energy(problem->model, eps);
    double energy = first_energy, drift = 0;
    for (size_t k = 1; k < info->snapshot_count; k++) {
        steklov_error error;
        require(steklov_problem_advance(problem, info->snapshot_times[k], &error), &error, text);
        drift = fmax(drift, fabs(mass_of(problem->model, heavy) / first - 1));
        const double now = free_energy(problem->model, eps);
        assert_true(eps == 0 ||
                    now < energy + 1e-9 * first_energy); /* at rest, the steps' error shows */
        energy = now;
    }
    print_message("%zu steps: the mass drifts by %.1e\n", info->statistics->steps, drift);
    assert_true(drift < 1e-11);
    assert_true(eps == 0 || energy < 0.8 * first_energy);
    steklov_problem_destroy(problem);
}

/* The meshes are coarse, so that no error in space could hide below the bound. */
static void mass_stays_in_flux_form(void **state)
{
    (void)state;
    for (size_t n = 0; n < COUNT(meshes); n++) {
        const char *mesh = pool_format(&pool, "y = 0, 0.5, 1\np = 7\nform = flux\n%s", meshes[n]);
        assert_conserves(
            mesh,
            "[parameters]\nfx = u_x - 3*sin(5*y + t)*u\nfy = u_y - 4*cos(7*x)*u\n[equation]\n"
            "u_t = fx_x + fy_y\n[boundary]\nall: fx*nx + fy*ny = 0\n[initial]\nu = 1 + x*y\n"
            "[time]\nend = 100\nsteps = 500\nstages = 2",
            1, 0);
        assert_conserves(
            mesh,
            "[parameters]\nk = 1 - 0.99*step(x - 0.5)\n[equation]\n(1 + 2*step(x - 0.5))*u_t = "
            "(k*u_x)_x + (k*u_y)_y\n[boundary]\nall: u_n = 0\n[initial]\nu = exp(-9*(x + y))\n"
            "[time]\nend = 100\nsteps = 1000\nstages = 2",
            3, 0);
    }
}

static void cahn_hilliard_keeps_its_mass_and_loses_energy(void **state)
{
    (void)state;
    const char *const form = "[equation]\nc_t = mu_xx%s\nmu = c^3 - c - "
                             "%g*(c_xx%s)\n[boundary]\nall: c_n = 0\nall: mu_n = 0\n"
                             "[initial]\nc = 0.2 + cos(3*pi*x)%s/10 + cos(pi*x)/50\n[time]\nend = "
                             "%g\ntolerance = 1e-5\nstages = 3";
    assert_conserves("leaves = 6\np = 12", pool_format(&pool, form, "", 1e-3, "", "", 50.0), 1,
                     1e-3);
    assert_conserves("y = 0, 0.5, 1\np = 12",
                     pool_format(&pool, form, " + mu_yy", 5e-3, " + c_yy", "*cos(pi*y)", 2.0), 1,
                     5e-3);
}

static void constant_layers_keep_their_separable_leaves(void **state)
{
    (void)state;
    steklov_problem *problem = opened(
        "[parameters]\nk = " LAYERS "\n[mesh]\nx = 0, 0.5, 1\ny = 0, 1\nleaves = 4\n[equation]\n"
        "(k*u_x)_x + (k*u_y)_y = 0\n[exact]\nu = sinh(x - 0.5)*cos(y)/k");
    steklov_solver *solver = NULL;
    steklov_solver_statistics statistics = {.size = sizeof statistics};
    assert_int_equal(steklov_solver_create(problem->model->operators[0], NULL, &solver, NULL),
                     STEKLOV_OK);
    steklov_solver_get_statistics(solver, &statistics);
    assert_int_equal(statistics.leaf_classes, 2);
    assert_int_equal(statistics.separable_classes, 2);
    assert_true(steklov_problem_get_info(problem)->unknowns[0]->error <
                1e-12); /* rounding, at p = 16 */
    steklov_solver_destroy(solver);
    steklov_problem_destroy(problem);
}

/* The statistics at the end of a run, whose error must be at most `bound`. */
static steklov_stepper_statistics work_for(const char *equation, double bound)
{
    const char *text =
        pool_format(&pool,
                    "[mesh]\nx = 0, 1\ny = 0, 1\nleaves = 3\np = "
                    "12\n[equation]\n%s\n[boundary]\nleft: u_n = exact\n"
                    "[manufactured]\nu = cos(t)*" WAVE "\n[time]\nend = 1\nsteps = 8",
                    equation);
    steklov_problem *problem = opened(text);
    const steklov_problem_info *info = steklov_problem_get_info(problem);
    steklov_error error;
    require(steklov_problem_advance(problem, 1, &error), &error, text);
    const steklov_stepper_statistics work = *info->statistics;
    assert_true(info->unknowns[0]->error < bound);
    steklov_problem_destroy(problem);
    return work;
}

/* Nine dense leaves keep 8 bytes times 100^2 for each of five stages. Sixth order with dt = 1/8 and
 * p = 12 both leave less than 1e-8. */
static void a_stand_in_serves_until_only_the_exact_jacobian_will(void **state)
{
    (void)state;
    const size_t dense = (size_t)9 * 8 * 100 * 100 * 5;
    assert_true(work_for("u_t = (exp(u)*u_x)_x + (exp(u)*u_y)_y", 1e-8).bytes < dense / 4);
    assert_true(work_for("u_t = (exp(u)*u_x)_x + 1000*(exp(u)*u_y)_y", 1e-8).bytes > dense);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(each_jacobian_agrees_with_differences),
        scratch_test(newton_converges_quadratically),
        scratch_test(mass_stays_in_flux_form),
        scratch_test(a_stand_in_serves_until_only_the_exact_jacobian_will),
        scratch_test(cahn_hilliard_keeps_its_mass_and_loses_energy),
        scratch_test(constant_layers_keep_their_separable_leaves)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
