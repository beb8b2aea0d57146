/* An unknown that starts from rest has no range yet, and judged by what it has, the far tail of a
 * pulse would be resolved as finely as its peak. So we look ahead in the data. Data that change by
 * F move the unknown by at least F tau, if it cannot relax in the time tau. This aims low: too
 * little costs some steps, and too much would loosen the tolerance. */
#include "problem/model/sampling.h"

#include <math.h>

enum { EVEN_TIMES = 16, STEEP_TIMES = 16, LONGEST_CHAIN = 4 };

/* The share of its range in a rough run that an unknown is sure to reach. */
static const double PILOT_SHARE = 1e-2;

typedef struct {
    size_t count;
    double t[1 + EVEN_TIMES + 2 * STEEP_TIMES];
    double briefest; /* of the data's changes */
} time_samples;

/* The start, times that fit no period, and times in and after the first steep stretches. */
static time_samples choose_times(const problem_model *m)
{
    const problem_spec *spec = m->spec;
    const stretch_list *steep = &m->survey->in_time;
    const double span = spec->end - spec->start, golden = (sqrt(5) - 1) / 2;
    time_samples times = {1, {spec->start}, span / 100};
    for (int k = 1; k <= EVEN_TIMES; k++)
        times.t[times.count++] = spec->start + span * fmod(k * golden, 1);
    for (size_t k = 0; k < steep->count && k < STEEP_TIMES; k++) {
        const steep_stretch *s = &steep->items[k];
        const double next = k + 1 < steep->count ? steep->items[k + 1].at : spec->end;
        const double lasts = s->scale > 0 ? s->scale : next - s->at;
        times.t[times.count++] = s->at;
        times.t[times.count++] = (s->at + next) / 2;
        if (lasts > 1e-12 * span) /* or it is one switch, found twice */
            times.briefest = fmin(times.briefest, lasts);
    }
    return times;
}

/* max |a - b|, over the doubles for which that is finite. */
static double finite_distance(size_t length, const double *a, const double *b)
{
    double largest = 0;
    for (size_t i = 0; i < length; i++) {
        const double distance = fabs(a[i] - b[i]);
        largest = distance > largest && isfinite(distance) ? distance : largest;
    }
    return largest;
}

/* The time in which the shortest wave of an even mesh relaxes or swings, or the data change. */
static double relaxation_time(const problem_model *m, const unknown_spec *u,
                              const steklov_points *at, double briefest)
{
    double rate = moduli_at(m, u->factors[SYMBOL_U], at).high;
    for (size_t d = 0; d < m->spec->dimension; d++) {
        const double k = pow((double)m->nodes, 1 / (double)m->spec->dimension) / extent_of(m, d);
        rate += k * k * moduli_at(m, u->factors[d ? SYMBOL_UYY : SYMBOL_UXX], at).high +
                k * moduli_at(m, u->factors[SYMBOL_UX + d], at).high;
    }
    return fmin(briefest, u->is_wave ? sqrt(u->inertia / rate) : cabs(u->kappa) / rate);
}

/* *change = how far the boundary data of unknown k move it. A flux g acts over the `depth` to which
 * it diffuses, and gives g / (1 / depth + |robin|). */
static steklov_status boundary_change(const problem_model *m, size_t k, const time_samples *times,
                                      double depth, double *change, steklov_error *error)
{
    formula_store *store = m->spec->store;
    steklov_function *sides = side_functions(m);
    unsigned uses = 0;
    for (size_t side = 0; side < m->spec->side_count; side++) {
        const side_rule *rule = &m->spec->unknowns[k].sides[side];
        const formula *value = rule->data;
        if (rule->condition != STEKLOV_DIRICHLET)
            value = formula_from_rule(store, "a/(b + abs(da))", value,
                                      formula_number(store, 1 / depth), rule->robin, NULL);
        sides[side] = formula_as_function(store, m->spec->reals, value);
        uses |= value->uses;
    }
    *change = 0;
    if (!(uses & USES(SYMBOL_T)))
        return STEKLOV_OK;
    const size_t faces = m->spec->reals * steklov_mesh_interior_count(m->mesh);
    double *first = model_scratch_field(m), *later = model_scratch_field(m);
    for (size_t n = 0; n < times->count; n++) {
        const steklov_status status = steklov_operator_load(m->operators[k], NULL, sides,
                                                            times->t[n], n ? later : first, NULL);
        if (status == STEKLOV_CALLBACK_FAILED)
            return out_of_memory(error);
        if (status != STEKLOV_OK) /* the stepper will say where they are not finite */
            break;
        if (n > 0)
            *change =
                fmax(*change, finite_distance(m->length - faces, first + faces, later + faces));
    }
    return STEKLOV_OK;
}

/* The initial data at some nodes, and room for f + h there. */
typedef struct {
    steklov_points at;
    size_t length;
    double *initial[MOST_UNKNOWNS], *moved[MOST_UNKNOWNS];
    const double *flat[MOST_UNKNOWNS];
    double *first, *later;
} initial_state;

/* *change = how far f + h of unknown k gets from its first value: in time, and as the other
 * unknowns move by their least ranges. */
static steklov_status source_change(const problem_model *m, size_t k, const time_samples *times,
                                    const formula_program *source, initial_state *s, double *change,
                                    steklov_error *error)
{
    for (size_t j = 0; j < m->spec->names.count; j++)
        for (size_t i = 0; i < s->length; i++)
            s->moved[j][i] = s->initial[j][i] + (j == k ? 0 : m->least_range[j]);
    *change = 0;
    for (size_t n = 0; n < times->count; n++) {
        s->at.t = times->t[n];
        const steklov_state state = {&s->at, (const double *const *)(n ? s->moved : s->initial),
                                     s->flat, s->flat, .ut = s->flat};
        if (program_run(source, &state, n ? &s->later : &s->first))
            return out_of_memory(error);
        if (n > 0)
            *change = fmax(*change, finite_distance(s->length, s->first, s->later));
    }
    return STEKLOV_OK;
}

/* The state at the start. Its gradient and its velocities are taken as zero. */
static initial_state sample_initial_state(const problem_model *m)
{
    memory_pool *scratch = m->spec->store->scratch;
    initial_state s = {.at = some_nodes(m)};
    s.length = m->spec->reals * s.at.count;
    s.first = pool_array(scratch, s.length, sizeof(double));
    s.later = pool_array(scratch, s.length, sizeof(double));
    const double *zeros = pool_array(scratch, s.length, sizeof(double));
    for (size_t k = 0; k < m->spec->names.count; k++) {
        s.initial[k] = values_at(m, m->spec->unknowns[k].initial, &s.at);
        s.moved[k] = pool_array(scratch, s.length, sizeof(double));
        s.flat[k] = zeros;
    }
    return s;
}

steklov_status find_least_ranges(problem_model *m, steklov_error *error)
{
    const problem_spec *spec = m->spec;
    formula_store *store = spec->store;
    const size_t count = spec->names.count;
    const pool_mark mark = pool_here(store->scratch);
    const time_samples times = choose_times(m);
    initial_state state = sample_initial_state(m);
    const formula_program *sources[MOST_UNKNOWNS];
    double reach[MOST_UNKNOWNS]; /* of a source of size 1, in the time tau */
    for (size_t k = 0; k < count; k++) {
        const unknown_spec *u = &spec->unknowns[k];
        const formula *source = formula_from_rule(store, "a + b + da", u->forcing,
                                                  u->manufactured_forcing, u->rest, NULL);
        sources[k] = program_compile(store, spec->reals, 1, &source);
        const double tau = relaxation_time(m, u, &state.at, times.briefest);
        reach[k] = reach_in(u, tau);
        const double depth = sqrt(reach[k] * moduli_at(m, u->factors[SYMBOL_UXX], &state.at).low);
        TRY(boundary_change(m, k, &times, depth, &m->least_range[k], error));
        if (u->is_wave) {
            const double *velocity = values_at(m, u->velocity, &state.at);
            const double speed = finite_distance(state.length, velocity, state.flat[k]);
            m->least_range[k] = fmax(m->least_range[k], speed * reach[k] / tau * u->inertia);
        }
    }
    for (size_t link = 0; link < count && link < LONGEST_CHAIN; link++)
        for (size_t k = 0; k < count; k++) {
            double change = 0;
            TRY(source_change(m, k, &times, sources[k], &state, &change, error));
            if (m->least_range[k] == 0 || link == 0) /* a loop of unknowns must not feed itself */
                m->least_range[k] = fmax(m->least_range[k], fmin(change * reach[k], 1e100));
        }
    pool_rewind(store->scratch, mark);
    return STEKLOV_OK;
}

/* Euler steps close in on each steep stretch, so that none takes a pulse for a lasting source. */
void try_least_ranges(problem_model *m, steklov_stepper_options options)
{
    const problem_spec *spec = m->spec;
    const stretch_list *steep = &m->survey->in_time;
    bool starts_from_rest = false;
    for (const unknown_spec *u = spec->unknowns; u < spec->unknowns + spec->names.count; u++)
        starts_from_rest |= u->initial && !(u->initial->uses & (USES(SYMBOL_X) | USES(SYMBOL_Y)));
    if (!starts_from_rest || spec->tolerance == 0 || steep->count > STEEP_TIMES)
        return;
    double times[3 * STEEP_TIMES], last = -INFINITY;
    for (size_t n = 0; n < 3 * steep->count; n++) {
        const steep_stretch *s = &steep->items[n / 3];
        last = times[n] =
            fmax(last, s->scale > 0 ? s->at + 3 * s->scale * ((double)(n % 3) - 1) : s->at);
    }
    options.switches = times;
    options.switch_count = 3 * steep->count;
    options.method = STEKLOV_RADAU;
    options.order = options.stages = 1;
    options.dt = (spec->end - spec->start) / EVEN_TIMES;
    options.tolerance = options.first_step = 0;
    options.estimate_steps = 0;
    options.monitor = NULL;
    steklov_stepper *pilot = NULL;
    if (steklov_stepper_create(&options, &pilot, NULL) == STEKLOV_OK &&
        steklov_stepper_advance(pilot, spec->end, m->u, NULL) == STEKLOV_OK)
        for (size_t k = 0; k < spec->names.count; k++) {
            steklov_unknown_statistics seen = {.size = sizeof seen};
            steklov_stepper_get_unknown_statistics(pilot, k, &seen);
            m->least_range[k] = PILOT_SHARE * seen.range;
        }
    steklov_stepper_destroy(pilot);
}
