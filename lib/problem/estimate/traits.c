#include "problem/estimate/traits.h"

#include "problem/estimate/grid.h"
#include "problem/model/sampling.h"

#include <float.h>
#include <math.h>

/* With each stage of a Radau or Gauss method, the weights of its modes grow by about this factor.
 */
static const double MODE_GROWTH = 3.5;

/* *stiffness = the mean of 1 / width^2 over the domain, along the grid lines in x and in y. */
static steklov_status mean_stiffness(const problem_model *m, double stiffness[2],
                                     steklov_error *error)
{
    leaf_grid grid;
    TRY(grid_sample(m, m->mesh, m->u, 3, &grid, error));
    double total = 0;
    stiffness[0] = stiffness[1] = 0;
    for (size_t leaf = 0; leaf < grid.leaves; leaf++) {
        const size_t first = leaf * 3 * grid.rows;
        const double area = cell_area(&grid, first);
        for (size_t d = 0; d < m->spec->dimension && d < 2; d++) {
            const size_t next = first + (d ? 3 : 1);
            stiffness[d] +=
                area /
                pow(2 * hypot(grid.x[next] - grid.x[first], grid.y[next] - grid.y[first]), 2);
        }
        total += area;
    }
    for (size_t d = 0; d < 2; d++)
        stiffness[d] /= total;
    return STEKLOV_OK;
}

/* How long an error in the rows of unknown k adds up, over |kappa|: until the run ends, or it has
 * diffused to a Dirichlet side. */
static double memory_of(const problem_model *m, size_t k, const steklov_points *at)
{
    const problem_spec *spec = m->spec;
    const unknown_spec *u = &spec->unknowns[k];
    if (spec->steady || !spec->has_operators)
        return m->response[k];
    double memory = reach_in(u, m->t - spec->start);
    for (size_t side = 0; side < 2 * spec->dimension; side++) {
        const size_t d = side / 2;
        if (spec->domain
                ? has_dirichlet_side(spec, u)
                : takes_conditions(spec, side) && u->sides[side].condition == STEKLOV_DIRICHLET)
            memory =
                fmin(memory, pow(extent_of(m, d), 2) / 4 /
                                 moduli_at(m, u->factors[d ? SYMBOL_UYY : SYMBOL_UXX], at).low);
    }
    return memory;
}

/* The time of the run over that of the briefest pulse, whose ends are rounded like any t. */
static double brevity(const problem_model *m)
{
    const stretch_list *steep = &m->survey->in_time;
    double most = 0;
    for (size_t k = 0; k < steep->count; k++) {
        const steep_stretch *s = &steep->items[k];
        const double lasts = s->scale > 0 ? width_of(s->span) : k > 0 ? s->at - s[-1].at : INFINITY;
        if (lasts > 1e-13 * fabs(s->at)) /* or it is one switch, found twice */
            most = fmax(most, fabs(s->at) / lasts);
    }
    return most;
}

/* A row of L u is off by about eps size |c11| (p / width)^2, with a random sign from leaf to leaf.
 * Each step rounds u again: at random, or to one side if an iteration ends it. A Radau or Gauss
 * step sums modes that are far larger than its change. */
steklov_status rounding_error(const problem_model *m, size_t k, double size, double *rounding,
                              steklov_error *error)
{
    const problem_spec *spec = m->spec;
    const steklov_points at = some_nodes(m);
    const double c11 = moduli_at(m, spec->unknowns[k].factors[SYMBOL_UXX], &at).high;
    const double c22 = moduli_at(m, spec->unknowns[k].factors[SYMBOL_UYY], &at).high;
    double stiffness[2];
    TRY(mean_stiffness(m, stiffness, error));
    const double rows = is_mapped(spec) ? fmax(c11, c22) * (stiffness[0] + stiffness[1])
                                        : c11 * stiffness[0] + c22 * stiffness[1];
    const double p = spec->mesh.p, leaves = (double)steklov_mesh_leaf_count(m->mesh);
    const double range = model_unknown_statistics(m, k).range,
                 steps = (double)model_statistics(m).steps;
    const double unit = DBL_EPSILON * size;
    const double of_rows = 0.15 * unit * p * p * rows * memory_of(m, k, &at) / sqrt(leaves);
    const double of_steps =
        spec->iterated ? steps * (16 * unit + 1e-13 * range) : sqrt(steps) * unit;
    const double of_modes = spec->method.stages ? pow(MODE_GROWTH, spec->method.stages) *
                                                      DBL_EPSILON * range * sqrt(steps)
                                                : 0;
    const double of_times = DBL_EPSILON * brevity(m) * range;
    const double of_newton =
        m->stepper && !spec->has_operators ? model_unknown_statistics(m, k).noise * spec->step : 0;
    *rounding = 8 * unit + of_rows + of_newton + of_steps + of_modes + of_times + m->rounding[k];
    return STEKLOV_OK;
}

/* A step dt cannot follow a wave number above 1 / (|c1| dt), which diffusion damps by exp(-c11 k^2
 * t). A wave or a complex equation may damp nothing. */
bool has_lasting_waves(const problem_model *m, size_t k)
{
    const problem_spec *spec = m->spec;
    const unknown_spec *u = &spec->unknowns[k];
    const steklov_points at = some_nodes(m);
    const steklov_stepper_statistics work = model_statistics(m);
    if (spec->reals == 2 || u->is_wave)
        return true;
    if (!spec->has_operators)
        return false;
    bool lasts = false;
    for (size_t d = 0; d < spec->dimension; d++) {
        const double travel =
            moduli_at(m, u->factors[SYMBOL_UX + d], &at).high * work.dt / cabs(u->kappa);
        const double spread = moduli_at(m, u->factors[d ? SYMBOL_UYY : SYMBOL_UXX], &at).low *
                              (m->t - spec->start) / cabs(u->kappa);
        lasts = lasts || spread < 10 * travel * travel;
    }
    return lasts;
}
