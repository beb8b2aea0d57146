/* Start reading at sk_implicit_step. */
#include "stepper/implicit.h"

#include "algebra/vector.h"
#include "base/threads.h"
#include "stepper/field_sum.h"
#include "stepper/iterate.h"
#include "system/posed.h"
#include "system/stand_in.h"

#include <float.h>
#include <string.h>

/* ---- Setting up ---- */

/* s->inverse = inv(A). */
static steklov_status invert_table(const runge_kutta *method, implicit_steps *s,
                                   steklov_error *error)
{
    const size_t n = method->stages;
    double entries[MAX_MODES * MAX_MODES], sizes[MAX_MODES], amplification = 0;
    for (size_t k = 0; k < n * n; k++) {
        entries[k] = method->implicit[k % n][k / n];
        sizes[k % n] = 1;
    }
    TRY(sk_invert((dense_matrix){1, n, n, entries}, sizes, &amplification, error));
    for (size_t k = 0; k < n * n; k++)
        s->inverse[k % n][k / n] = entries[k];
    return STEKLOV_OK;
}

/* Fills a struct that is zero but for its pool, and makes the iteration. */
static steklov_status build(const time_scheme *scheme, implicit_steps *s,
                            struct stage_iteration **iteration, steklov_error *error)
{
    const steklov_system *system = s->system = scheme->system->general;
    const size_t stages = scheme->method.stages, unknowns = scheme->system->unknowns;
    runge_kutta method;
    sk_collocation_table(scheme->method.family, stages, 1, &method, &s->table);
    s->euler = sk_newton_solver(system, &s->pool);
    s->memory = sk_allocate(&s->pool, sk_memory_words(scheme), sizeof(double));
    s->threads = system->options.concurrent ? (int)sk_min((size_t)system->threads, stages) : 1;
    s->works = NEW(&s->pool, stage_work, (size_t)s->threads);
    for (int k = 0; s->works && k < s->threads; k++) {
        s->works[k].jacobian = sk_system_jacobian(system, &s->pool);
        s->works[k].u = sk_doubles(&s->pool, system->doubles);
        s->works[k].ut = sk_doubles(&s->pool, system->doubles);
        s->works[k].utt = sk_doubles(&s->pool, system->doubles);
    }
    s->increments = sk_doubles(&s->pool, sk_times(stages, sk_state_doubles(scheme->system)));
    for (size_t j = 0; j < stages; j++) {
        s->rows[j] = sk_doubles(&s->pool, system->length);
        s->conductivity[j] = sk_doubles(&s->pool, sk_has_stand_in(system) ? system->length : 0);
    }
    for (size_t m = 0; m < s->table.count; m++)
        s->mode[m] = sk_doubles(&s->pool, 2 * system->length);
    s->imbalance = sk_doubles(&s->pool, unknowns);
    s->speed = sk_doubles(&s->pool, unknowns);
    TRY(sk_create_iteration(scheme->system, stages, &s->pool, iteration, error));
    s->memory->has_stand_in = sk_has_stand_in(system);
    return invert_table(&method, s, error);
}

steklov_status sk_create_implicit(time_scheme *scheme, steklov_error *error)
{
    void *handle = NULL;
    struct stage_iteration *iteration = NULL;
    TRY(sk_new_handle(sizeof(implicit_steps), &handle, error));
    const steklov_status status = build(scheme, handle, &iteration, error);
    if (status != STEKLOV_OK) {
        sk_destroy_implicit(handle);
        return status;
    }
    scheme->implicit = handle;
    scheme->iteration = iteration;
    return STEKLOV_OK;
}

void sk_destroy_implicit(implicit_steps *s)
{
    if (!s)
        return;
    sk_release_factors(&s->euler.factors);
    sk_release_factors(&s->whole);
    sk_release_factors(&s->landing);
    sk_release(&s->pool);
}

/* ---- The stages ---- */

/* out = the sum of weights[j] d_j, on `length` doubles from `first` on. */
static void combine_stages(const time_step *step, const double *weights, const double *increments,
                           size_t first, size_t length, double *out)
{
    const double *stages[MAX_MODES];
    for (size_t j = 0; j < step->scheme->method.stages; j++)
        stages[j] = increments + j * sk_state_doubles(step->scheme->system) + first;
    sk_combine(length, step->scheme->method.stages, weights, stages, out);
}

/* out = the sum of weights[j] (V_j - v), for unknown k, which is a wave. */
static void combine_velocities(const time_step *step, const double *weights,
                               const double *increments, size_t k, double *out)
{
    const pde_system *system = step->scheme->system;
    double on_stages[MAX_MODES] = {0}, total = 0;
    for (size_t j = 0; j < step->scheme->method.stages; j++) {
        total += weights[j];
        for (size_t l = 0; l < step->scheme->method.stages; l++)
            on_stages[l] += weights[j] * step->scheme->implicit->inverse[j][l] / step->dt;
    }
    combine_stages(step, on_stages, increments, k * system->field, system->field, out);
    sk_axpy(1, system->field, -total, step->u + system->velocity_of[k] * system->field, out);
}

/* w->ut and w->utt = the derivatives of the stages' polynomials that have these weights, in units
 * of the step. */
static void find_rates(const time_step *step, const double *slope, const double *increments,
                       const stage_work *w)
{
    const pde_system *system = step->scheme->system;
    double weights[MAX_MODES] = {0};
    for (size_t j = 0; j < step->scheme->method.stages; j++)
        weights[j] = slope[j] / step->dt;
    combine_stages(step, weights, increments, 0, system->unknowns * system->field, w->ut);
    for (size_t k = 0; k < system->unknowns; k++)
        if (system->velocity_of[k] != NONE)
            combine_velocities(step, weights, increments, k, w->utt + k * system->field);
}

/* The state at stage j. */
static system_state stage_state(const time_step *step, size_t j, const double *increments,
                                const stage_work *w)
{
    const implicit_steps *s = step->scheme->implicit;
    sk_combine_two(s->system->doubles, 1, step->u, 1,
                   increments + j * sk_state_doubles(step->scheme->system), w->u);
    find_rates(step, s->inverse[j], increments, w);
    return (system_state){sk_stage_time(step, j), w->u, w->ut, w->utt};
}

/* The factors of this step. A landing step has its own, so that it leaves no trace. */
static system_factors *factors_of(const time_step *step)
{
    implicit_steps *s = step->scheme->implicit;
    return step->landing ? &s->landing : &s->whole;
}

/* rows[j] = the residual at this state, as the step's solves take it. */
static steklov_status find_rows(const time_step *step, stage_work *w, system_state state, size_t j,
                                steklov_error *error)
{
    const implicit_steps *s = step->scheme->implicit;
    if (!factors_of(step)->stand_in)
        return sk_residual(&w->jacobian.work, state, s->rows[j], error);
    TRY(sk_linearise(&w->jacobian, state, s->rows[j], error));
    sk_scale_rows(&w->jacobian, s->rows[j], s->conductivity[j]);
    return STEKLOV_OK;
}

typedef struct {
    const time_step *step;
    const double *increments;
    first_failure failure;
} stage_pass;

/* One thread's share of the stages' residuals. */
static void find_residuals(team_member *self, void *context)
{
    stage_pass *pass = context;
    const implicit_steps *s = pass->step->scheme->implicit;
    stage_work *w = &s->works[self->index];
    for (size_t j = 0; sk_next_item(self, pass->step->scheme->method.stages, &j);) {
        steklov_error error = {{0}};
        const steklov_status status =
            find_rows(pass->step, w, stage_state(pass->step, j, pass->increments, w), j, &error);
        sk_note_failure(self, &pass->failure, j, status, &error);
    }
}

/* Sets the scheme's noise, for the state after these increments of the last stage. */
static void measure_noise(const time_step *step, const double *last)
{
    time_scheme *scheme = step->scheme;
    const implicit_steps *s = scheme->implicit;
    const newton_solver *room = &s->euler;
    sk_combine_two(s->system->doubles, 1, step->u, 1, last, room->u);
    for (size_t k = 0; k < scheme->system->unknowns; k++)
        room->extents[k] = sk_unknown_extent(s->system, room->u, k);
    sk_rounding_response(factors_of(step), room->extents, room->response);
    scheme->solver.solves++;
    for (size_t k = 0; k < scheme->system->unknowns; k++)
        scheme->noise[k] = sk_unknown_extent(s->system, room->response, k).size +
                           4 * DBL_EPSILON * room->extents[k].size;
}

/* G(d) = d - T inv(the modes' matrices) inv(T) (the stages' residuals). */
static steklov_status correct_stages(time_step *step, const double *guess, const double *last_image,
                                     double *image, steklov_error *error)
{
    time_scheme *scheme = step->scheme;
    const implicit_steps *s = scheme->implicit;
    const system_factor *factor = factors_of(step)->of;
    const size_t stages = scheme->method.stages, state = sk_state_doubles(scheme->system);
    stage_pass pass = {step, .increments = guess};
    sk_run_team(s->threads, find_residuals, &pass);
    TRY(sk_report_failure(&pass.failure, error));
    for (size_t m = 0; m < s->table.count; m++) {
        field_sum sum = {0};
        for (size_t j = 0; j < stages; j++)
            sk_add_field(&sum, -s->table.of_stages[m][j], (field_view){1, s->rows[j]});
        sk_write_sum(&sum, (node_run){0, s->system->length}, factor[m].reals, s->mode[m]);
        sk_solve_system(&factor[m], s->mode[m]);
        scheme->solver.solves++;
    }
    for (size_t j = 0; j < stages; j++) {
        field_sum sum = {0};
        for (size_t m = 0; m < s->table.count; m++)
            sk_add_field(&sum, s->table.stage[j].on_modes[m],
                         (field_view){factor[m].reals, s->mode[m]});
        sk_write_sum(&sum, (node_run){0, s->system->doubles}, 1, image + j * state);
        for (size_t i = 0; i < s->system->doubles && factors_of(step)->stand_in; i++)
            image[j * state + i] /= s->conductivity[j][i];
        sk_add_to(s->system->doubles, guess + j * state, image + j * state);
    }
    for (size_t k = 0; k < scheme->system->unknowns; k++)
        s->imbalance[k] = sk_imbalance(factors_of(step), s->table.stage[stages - 1].on_modes, NULL,
                                       k, sk_range(&step->extents[k]));
    if (last_image == guess) /* the first round has shown how large the unknowns get */
        measure_noise(step, image + (stages - 1) * state);
    return STEKLOV_OK;
}

/* ---- The Jacobian ---- */

/* The step's factors = those of the Jacobian at this state. */
static steklov_status factor_at(const time_step *step, system_state state, steklov_error *error)
{
    implicit_steps *s = step->scheme->implicit;
    matrix_choice choice = {.count = s->table.count};
    for (size_t m = 0; m < choice.count; m++)
        choice.rates[m] = 1 / (s->table.lambda[m] * step->dt);
    sk_release_factors(factors_of(step));
    TRY(sk_linearise(&s->euler.jacobian, state, s->rows[0], error));
    TRY(sk_check_posed(&s->euler.jacobian, error));
    step->scheme->solver.factorizations += choice.count;
    return (s->memory->has_stand_in != 0 ? sk_factor_stand_in : sk_factor_system)(
        &s->euler.jacobian, &choice, factors_of(step), error);
}

/* Takes a new Jacobian, at the middle stage of the guess. */
static steklov_status renew_jacobian(const time_step *step, steklov_error *error)
{
    const implicit_steps *s = step->scheme->implicit;
    const system_state state =
        stage_state(step, step->scheme->method.stages / 2, s->increments, s->works);
    if (step->landing)
        return factor_at(step, state, error);
    s->memory->jacobian_dt = 0;
    TRY(factor_at(step, state, error));
    const double *fields[] = {state.u, state.ut, state.utt};
    for (size_t k = 0; k < 3; k++)
        memcpy(sk_jacobian_state(s) + k * s->system->doubles, fields[k],
               s->system->doubles * sizeof(double));
    s->memory->jacobian_t = state.t;
    s->memory->jacobian_dt = step->dt;
    s->memory->fresh_rounds = s->memory->extra_rounds = 0;
    s->memory->jacobians++;
    return STEKLOV_OK;
}

/* Makes sure of the factors for the Jacobian that the memory holds, which a checkpoint does not. */
static steklov_status recall_jacobian(const time_step *step, steklov_error *error)
{
    const implicit_steps *s = step->scheme->implicit;
    const double *u = sk_jacobian_state(s);
    const size_t n = s->system->doubles;
    if (s->whole.count > 0)
        return STEKLOV_OK;
    return factor_at(step, (system_state){s->memory->jacobian_t, u, u + n, u + 2 * n}, error);
}

/* Gives up the Jacobian once the rounds that it has cost, beyond those of a new one, would have
 * paid for that. In 2D a leaf's factorization takes about as long as a round per 8 of its unknowns.
 */
static void count_rounds(const implicit_steps *s, size_t rounds)
{
    step_memory *memory = s->memory;
    const double price = 2 + (double)(s->system->components * s->system->mesh->leaf_nodes) / 8;
    if (memory->fresh_rounds == 0 || (double)rounds < memory->fresh_rounds)
        memory->fresh_rounds = (double)rounds;
    memory->extra_rounds += (double)rounds - memory->fresh_rounds;
    if (memory->extra_rounds > price)
        memory->jacobian_dt = 0;
}

/* ---- The iteration ---- */

/* increments = the last step's polynomial, carried on. No correction reaches the values that hang
 * on others, so carried on from step to step they would grow without bound. */
static void predict(const time_step *step)
{
    const pde_system *system = step->scheme->system;
    const implicit_steps *s = step->scheme->implicit;
    const runge_kutta *method = &step->scheme->method;
    const double *last[MAX_MODES];
    for (size_t l = 0; l < method->stages; l++)
        last[l] = sk_last_increments(s) + l * s->system->doubles;
    for (size_t j = 0; j < method->stages; j++) {
        const double x = 1 + method->c[j] * step->dt / s->memory->last_dt;
        double weights[MAX_MODES];
        for (size_t l = 0; l < method->stages; l++) {
            weights[l] = x / method->c[l];
            for (size_t k = 0; k < method->stages; k++)
                weights[l] *= k == l ? 1 : (x - method->c[k]) / (method->c[l] - method->c[k]);
            weights[l] -= s->table.end.on_stages[l];
        }
        double *increment = s->increments + j * sk_state_doubles(system);
        sk_combine(s->system->doubles, method->stages, weights, last, increment);
        sk_fill_hanging_faces(system->mesh, system->reals, system->unknowns, increment);
    }
}

typedef enum { PREDICTED, UNCHANGED, BY_EULER } first_guess;

/* Iterates from that guess, with a new Jacobian unless the old one is to be kept. */
static steklov_status iterate_from(time_step *step, first_guess guess, bool keeps,
                                   steklov_error *error)
{
    const time_scheme *scheme = step->scheme;
    const implicit_steps *s = scheme->implicit;
    memset(s->increments, 0,
           scheme->method.stages * sk_state_doubles(scheme->system) * sizeof(double));
    if (guess == PREDICTED)
        predict(step);
    if (guess == BY_EULER)
        TRY(sk_guess_by_euler(step, error));
    TRY(keeps ? recall_jacobian(step, error) : renew_jacobian(step, error));
    step->is_rough = factors_of(step)->stand_in != NULL;
    TRY(sk_iterate(step, correct_stages, s->increments, error));
    if (!step->landing)
        count_rounds(s, step->rounds);
    return STEKLOV_OK;
}

/* Finds the increments, with ever more care. A wild prediction may even look ill posed. Under a
 * tolerance the last resort is a shorter step. */
static steklov_status find_increments(time_step *step, steklov_error *error)
{
    step_memory *memory = step->scheme->implicit->memory;
    const bool keeps = !step->landing && memory->jacobian_dt == step->dt;
    const bool predicts = step->dt <= 2 * memory->last_dt;
    steklov_status status = iterate_from(step, predicts ? PREDICTED : UNCHANGED, keeps, error);
    if ((keeps || predicts) && (sk_has_stalled(status) || status == STEKLOV_BAD_INPUT))
        status = iterate_from(step, UNCHANGED, false, error);
    if (sk_has_stalled(status) && memory->has_stand_in != 0) {
        memory->has_stand_in = memory->jacobian_dt = 0;
        return find_increments(step, error);
    }
    if (!sk_has_stalled(status) || !step->is_final)
        return status;
    return iterate_from(step, BY_EULER, false, NULL) == STEKLOV_OK ? STEKLOV_OK : status;
}

/* ---- The new state, and its error ---- */

/* Clears the rows that hold no derivative in t. What is left in those is no error of this step. */
static void keep_rows_with_rates(const steklov_system *system, double *rows)
{
    for (size_t c = 0; c < system->components; c++) {
        for (size_t node = 0; node < system->mesh->nodes; node++)
            if (!system->traits[c].has_rate[node >= system->mesh->interior_nodes])
                rows[sk_position(system, c, node)] = 0;
        rows[system->doubles + c] = 0;
    }
}

/* Notes the estimate of collocation.c: the first mode's answer to the rows at the start of the
 * step, with the polynomials' slopes there. A wave's u has a defect too, u_t - v, which enters as
 * sigma times that in u_tt. */
static steklov_status estimate_error(const time_step *step, steklov_error *error)
{
    time_scheme *scheme = step->scheme;
    const pde_system *system = scheme->system;
    const implicit_steps *s = scheme->implicit;
    const system_factor *factor = &factors_of(step)->of[0];
    stage_work *w = s->works;
    const double sigma = 1 / cabs(s->table.lambda[0] * step->dt);
    find_rates(step, s->table.first_slope.on_stages, s->increments, w);
    for (size_t field = system->unknowns; field < system->fields; field++) {
        const size_t first = system->unknown_of[field] * system->field;
        sk_axpy(1, system->field, sigma, w->ut + first, w->utt + first);
        sk_axpy(1, system->field, -sigma, step->u + field * system->field, w->utt + first);
    }
    const system_state start = {sk_within(step->window, step->t), step->u, w->ut, w->utt};
    TRY(find_rows(step, w, start, 0, error));
    keep_rows_with_rates(s->system, s->rows[0]);
    field_sum sum = {0};
    sk_add_field(&sum, 1, (field_view){1, s->rows[0]});
    sk_write_sum(&sum, (node_run){0, s->system->length}, factor->reals, s->mode[0]);
    sk_solve_system(factor, s->mode[0]);
    scheme->solver.solves++;
    for (size_t i = 0; i < factor->reals * system->first_face && factors_of(step)->stand_in; i++)
        s->mode[0][i] /= s->conductivity[0][i / factor->reals];
    for (size_t k = 0; k < system->unknowns; k++)
        scheme->thread_norms[k].estimate =
            sk_error_norm(scheme, factor->reals, system->reals, 0, system->mesh->leaf_count,
                          s->mode[0] + factor->reals * k * system->field);
    return STEKLOV_OK;
}

/* next = u + P(1), and the same for the velocities. */
static void write_next(const time_step *step)
{
    const pde_system *system = step->scheme->system;
    const implicit_steps *s = step->scheme->implicit;
    const double *weights = s->table.end.on_stages;
    combine_stages(step, weights, s->increments, 0, s->system->doubles, step->next);
    for (size_t field = system->unknowns; field < system->fields; field++)
        combine_velocities(step, weights, s->increments, system->unknown_of[field],
                           step->next + field * system->field);
    sk_add_to(sk_state_doubles(system), step->u, step->next);
    sk_fill_hanging_faces(system->mesh, system->reals, system->fields, step->next);
}

steklov_status sk_implicit_step(time_step *step, steklov_error *error)
{
    time_scheme *scheme = step->scheme;
    const pde_system *system = scheme->system;
    steklov_status status = find_increments(step, error);
    if (status == STEKLOV_OK && scheme->estimates)
        status = estimate_error(step, error);
    sk_release_factors(&scheme->implicit->landing);
    TRY(status);
    write_next(step);
    if (!scheme->method.stiffly_accurate)
        TRY(sk_settle_end(step, error));
    for (size_t k = 0; k < system->unknowns; k++)
        scheme->thread_norms[k].largest = sk_max_norm(system->reals, system->mesh->interior_nodes,
                                                      step->next + k * system->field);
    return STEKLOV_OK;
}

void sk_keep_implicit_step(const time_scheme *scheme, double dt)
{
    const implicit_steps *s = scheme->implicit;
    for (size_t j = 0; j < scheme->method.stages; j++)
        memcpy(sk_last_increments(s) + j * s->system->doubles,
               s->increments + j * sk_state_doubles(scheme->system),
               s->system->doubles * sizeof(double));
    memcpy(s->memory->arrays, s->imbalance, scheme->system->unknowns * sizeof(double));
    s->memory->last_dt = dt;
}
