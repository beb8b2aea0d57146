/* One step, as collocation.h writes it. Start reading at sk_collocation_step. */
#include "stepper/collocation.h"

#include "algebra/vector.h"
#include "stepper/collocation_table.h"
#include "stepper/field_sum.h"
#include "stepper/iterate.h"

#include <string.h>

/* Each array has one field per unknown, unless it says otherwise. */
struct collocation {
    stage_modes table;
    double *source[MAX_MODES]; /* S_j inside the leaves, and the data of d_j on the faces */
    double *mode[MAX_MODES];   /* a right-hand side, and then w_m */
    double *first_source;      /* S at the start of the step, for the estimate */

    /* Only with an h: */
    double *increments;       /* d_j: a whole state per stage */
    double *slope[MAX_MODES]; /* dt h / kappa, as last evaluated */
};

steklov_status sk_choose_collocation(steklov_method family, size_t stages, memory_pool *pool,
                                     time_scheme *scheme, steklov_error *error)
{
    scheme->collocation = NEW(pool, struct collocation, 1);
    REQUIRE_MEMORY(pool);
    sk_collocation_table(family, stages, scheme->system->reals, &scheme->method,
                         &scheme->collocation->table);
    return STEKLOV_OK;
}

steklov_status sk_create_collocation(time_scheme *scheme, memory_pool *pool, steklov_error *error)
{
    const pde_system *system = scheme->system;
    struct collocation *c = scheme->collocation;
    const size_t stages = scheme->method.stages, doubles = system->unknowns * system->field;
    scheme->solver.shift_count = c->table.count;
    for (size_t m = 0; m < c->table.count; m++) {
        scheme->solver.shifts[m] = c->table.lambda[m];
        c->mode[m] = sk_doubles(pool, doubles / system->reals * sk_shift_reals(&scheme->solver, m));
    }
    for (size_t j = 0; j < stages; j++) {
        c->source[j] = sk_doubles(pool, doubles);
        c->slope[j] = system->h ? sk_doubles(pool, doubles) : NULL;
    }
    if (scheme->estimates && scheme->has_source)
        c->first_source = sk_doubles(pool, doubles);
    if (!system->h)
        return sk_pool_status(pool, error);
    c->increments = sk_doubles(pool, sk_times(stages, sk_state_doubles(system)));
    return sk_create_iteration(system, stages, pool, &scheme->iteration, error);
}

/* ---- Fields ---- */

/* Field k of an array of the system's own scalars. */
static field_view field_of(const pde_system *system, const double *fields, size_t k)
{
    return (field_view){system->reals, fields + k * system->field};
}

/* Where mode m of unknown k lies. */
static double *mode_values(const time_scheme *scheme, size_t m, size_t k)
{
    const size_t reals = sk_shift_reals(&scheme->solver, m);
    return scheme->collocation->mode[m] + k * reals * scheme->system->mesh->nodes;
}

/* Mode m of unknown k = sum, on those nodes. */
static void write_mode_sum(const time_scheme *scheme, const field_sum *sum, node_run nodes,
                           size_t m, size_t k)
{
    sk_write_sum(sum, nodes, sk_shift_reals(&scheme->solver, m), mode_values(scheme, m, k));
}

/* The chunk's nodes. */
static node_run nodes_of(const leaf_chunk *chunk)
{
    return (node_run){chunk->first_node, chunk->node_count};
}

/* The nodes on all faces. */
static node_run face_nodes(const steklov_mesh *mesh)
{
    return (node_run){mesh->interior_nodes, mesh->nodes - mesh->interior_nodes};
}

/* sum += the share of the modes in these weights, for one field of the state. */
static void add_modes(const time_step *step, field_sum *sum, const stage_weights *weights,
                      size_t field)
{
    const time_scheme *scheme = step->scheme;
    const stage_modes *table = &scheme->collocation->table;
    const size_t k = scheme->system->unknown_of[field];
    const bool is_displacement = field == k && scheme->system->velocity_of[k] != NONE;
    for (size_t m = 0; m < table->count; m++) {
        const double complex tau = is_displacement ? table->lambda[m] * step->dt : 1;
        const field_view w = {sk_shift_reals(&scheme->solver, m), mode_values(scheme, m, k)};
        sk_add_field(sum, weights->on_modes[m] * tau, w);
    }
}

/* sum += what the velocity at the start adds to those, if the field is a wave's u. */
static void add_drift(const time_step *step, field_sum *sum, const stage_weights *weights,
                      size_t field)
{
    const pde_system *system = step->scheme->system;
    if (field < system->unknowns && system->velocity_of[field] != NONE)
        sk_add_field(sum, weights->on_line * step->dt,
                     field_of(system, step->u, system->velocity_of[field]));
}

/* The weighted increments of one field: from the stages if those were iterated, else the modes. */
static field_sum weighted_increments(const time_step *step, const stage_weights *weights,
                                     size_t field)
{
    const pde_system *system = step->scheme->system;
    const double *increments = step->scheme->collocation->increments;
    field_sum sum = {0};
    if (increments) {
        for (size_t j = 0; j < step->scheme->method.stages; j++)
            sk_add_field(&sum, weights->on_stages[j],
                         field_of(system, increments, j * system->fields + field));
    } else {
        add_modes(step, &sum, weights, field);
        add_drift(step, &sum, weights, field);
    }
    return sum;
}

/* ---- The right-hand sides ---- */

/* source = S at time t and the state u; `slope` keeps the share of h, if there is one. */
static steklov_status find_source(const time_step *step, const leaf_chunk *chunk, double t,
                                  double *source, double *slope, steklov_error *error)
{
    const pde_system *system = chunk->system;
    if (system->h)
        TRY(sk_evaluate_h(chunk, t, step->dt, step->u, NULL, slope, error));
    for (size_t k = 0; k < system->unknowns; k++) {
        const size_t at = sk_offset(chunk, k);
        if (system->h)
            memmove(source + at, slope + at, chunk->length * sizeof *source);
        else
            memset(source + at, 0, chunk->length * sizeof *source);
        TRY(sk_add_forcing(chunk, k, t, step->dt, source + at, error));
    }
    return STEKLOV_OK;
}

/* first_source = S at the start, for the estimate. No stage of a Gauss step sees the data at its
 * end. So this also takes in S there, which makes the defect the mean of those at both ends. */
static steklov_status find_first_source(const time_step *step, const leaf_chunk *chunk,
                                        steklov_error *error)
{
    const runge_kutta *method = &step->scheme->method;
    const struct collocation *c = step->scheme->collocation;
    const pde_system *system = chunk->system;
    const double start = sk_within(step->window, step->t);
    const double end = sk_within(step->window, step->t + step->dt);
    TRY(find_source(step, chunk, start, c->first_source, c->first_source, error));
    if (method->stiffly_accurate)
        return STEKLOV_OK;
    double *last_source = step->next; /* which is not written yet */
    TRY(find_source(step, chunk, end, last_source, last_source, error));
    const double sign = method->stages % 2 ? -1 : 1;
    for (size_t k = 0; k < system->unknowns; k++) {
        field_sum sum = {0};
        sk_add_field(&sum, 0.5, field_of(system, c->first_source, k));
        sk_add_field(&sum, sign / 2, field_of(system, last_source, k));
        for (size_t j = 0; j < method->stages; j++) {
            const double weight =
                c->table.first_slope.on_stages[j] - sign * c->table.end.on_stages[j];
            sk_add_field(&sum, weight * method->c[j] / 2, field_of(system, c->source[j], k));
        }
        sk_write_sum(&sum, nodes_of(chunk), system->reals, c->first_source + k * system->field);
    }
    return STEKLOV_OK;
}

/* factor (inv(T) source)_m, for unknown k. */
static field_sum source_mode(const time_scheme *scheme, double complex factor, size_t m, size_t k)
{
    const struct collocation *c = scheme->collocation;
    field_sum sum = {0};
    for (size_t j = 0; j < scheme->method.stages; j++)
        sk_add_field(&sum, factor * c->table.of_stages[m][j],
                     field_of(scheme->system, c->source[j], k));
    return sum;
}

/* The right-hand side of mode m of unknown k, inside the leaves. */
static field_sum inner_rhs(const time_step *step, size_t m, size_t k)
{
    const time_scheme *scheme = step->scheme;
    const pde_system *system = scheme->system;
    const double complex lambda = scheme->collocation->table.lambda[m], tau = lambda * step->dt;
    const size_t v = system->velocity_of[k];
    field_sum sum = source_mode(scheme, scheme->has_source ? lambda : 0, m, k);
    sk_add_field(&sum, lambda, field_of(system, scheme->linear_part, k));
    if (v != NONE)
        sk_add_field(&sum, lambda * tau, field_of(system, scheme->linear_part, v));
    return sum;
}

/* linear_part -= dt mu v, for each wave. */
static void subtract_damping(const time_step *step, const leaf_chunk *chunk)
{
    const pde_system *system = chunk->system;
    const size_t reals = system->reals, count = chunk->node_count;
    for (size_t field = system->unknowns; field < system->fields; field++) {
        const size_t k = system->unknown_of[field];
        const steklov_equation *equation = &system->equations[k];
        const double *v = step->u + sk_offset(chunk, field);
        double *out = step->scheme->linear_part + sk_offset(chunk, k);
        sk_axpy(reals, count, -step->dt * sk_damping(equation), v, out);
        if (system->damping[k]) {
            sk_multiply(reals, count, system->damping[k] + chunk->start, v, chunk->scratch->spare);
            sk_axpy(reals, count, -step->dt / equation->inertia, chunk->scratch->spare, out);
        }
    }
}

/* Sets the right-hand sides of all modes on a chunk, with h taken at the state. */
static steklov_status load_leaves(void *context, const leaf_chunk *chunk, steklov_error *error)
{
    const time_step *step = context;
    const time_scheme *scheme = step->scheme;
    const struct collocation *c = scheme->collocation;
    sk_apply_operator(step, chunk);
    subtract_damping(step, chunk);

    if (scheme->has_source)
        for (size_t j = 0; j < scheme->method.stages; j++)
            TRY(find_source(step, chunk, sk_stage_time(step, j), c->source[j], c->slope[j], error));
    if (c->first_source)
        TRY(find_first_source(step, chunk, error));
    for (size_t k = 0; k < scheme->system->unknowns; k++)
        for (size_t m = 0; m < c->table.count; m++) {
            const field_sum rhs = inner_rhs(step, m, k);
            write_mode_sum(scheme, &rhs, nodes_of(chunk), m, k);
        }
    return STEKLOV_OK;
}

/* Sets them on the faces. There the rows of a wave's w_m are those of u's mode over tau, less v's.
 */
static void load_faces(const time_step *step)
{
    const time_scheme *scheme = step->scheme;
    const pde_system *system = scheme->system;
    const struct collocation *c = scheme->collocation;
    const node_run faces = face_nodes(system->mesh);
    for (size_t j = 0; j < scheme->method.stages; j++)
        sk_fill_face_rhs(&scheme->faces, j, scheme->face_rows, c->source[j]);
    for (size_t k = 0; k < system->unknowns; k++) {
        const size_t v = system->velocity_of[k], length = system->reals * faces.count;
        if (v != NONE)
            memcpy(scheme->linear_part + v * system->field + system->first_face,
                   scheme->face_rows + v * length, length * sizeof(double));
        for (size_t m = 0; m < c->table.count; m++) {
            const double complex tau = c->table.lambda[m] * step->dt;
            field_sum rhs = source_mode(scheme, v != NONE ? 1 / tau : 1, m, k);
            if (v != NONE)
                sk_add_field(&rhs, -1, field_of(system, scheme->linear_part, v));
            write_mode_sum(scheme, &rhs, faces, m, k);
        }
    }
}

/* Mode m = 0 on the faces, for all unknowns. */
static void clear_faces(const time_scheme *scheme, size_t m)
{
    for (size_t k = 0; k < scheme->system->unknowns; k++)
        write_mode_sum(scheme, &(field_sum){0}, face_nodes(scheme->system->mesh), m, k);
}

/* Each mode goes from its right-hand side to w_m. */
static void solve_modes(time_scheme *scheme)
{
    const struct collocation *c = scheme->collocation;
    for (size_t m = 0; m < c->table.count; m++)
        sk_solve_stage(&scheme->solver, m, c->mode[m], c->mode[m]);
}

/* ---- The iteration for h ----
 *
 * Each round solves only for what the change of h changes. So the rounding errors, which T
 * amplifies, fall with the residual. */

typedef struct {
    const time_step *step;
    const double *guess, *last_image; /* NULL before the first round */
    double *image;
} iteration_round;

/* image = last_image + T w, on those nodes. */
static void write_stages(const iteration_round *round, node_run nodes)
{
    const time_step *step = round->step;
    const pde_system *system = step->scheme->system;
    for (size_t n = 0; n < step->scheme->method.stages * system->fields; n++) {
        const stage_weights *weights = &step->scheme->collocation->table.stage[n / system->fields];
        field_sum sum = {0};
        add_modes(step, &sum, weights, n % system->fields);
        if (round->last_image)
            sk_add_field(&sum, 1, field_of(system, round->last_image, n));
        else
            add_drift(step, &sum, weights, n % system->fields);
        sk_write_sum(&sum, nodes, system->reals, round->image + n * system->field);
    }
}

/* The same on a chunk. */
static steklov_status write_leaf_stages(void *round, const leaf_chunk *chunk, steklov_error *error)
{
    (void)error;
    write_stages(round, nodes_of(chunk));
    return STEKLOV_OK;
}

/* Solves for the modes, and writes the round's image at all nodes. */
static steklov_status find_image(time_scheme *scheme, iteration_round *round, steklov_error *error)
{
    solve_modes(scheme);
    write_stages(round, face_nodes(scheme->system->mesh));
    return sk_for_chunks(&scheme->chunks, write_leaf_stages, round, error);
}

/* slope = that at the guess, and the right-hand sides = those for its change, on a chunk. */
static steklov_status load_change(void *context, const leaf_chunk *chunk, steklov_error *error)
{
    const iteration_round *round = context;
    const time_step *step = round->step;
    const pde_system *system = chunk->system;
    const struct collocation *c = step->scheme->collocation;
    for (size_t j = 0; j < step->scheme->method.stages; j++) {
        TRY(sk_evaluate_h(chunk, sk_stage_time(step, j), step->dt, step->u,
                          round->guess + j * sk_state_doubles(system), c->source[j], error));
        for (size_t k = 0; k < system->unknowns; k++) {
            double *change = c->source[j] + sk_offset(chunk, k);
            double *slope = c->slope[j] + sk_offset(chunk, k);
            sk_subtract_from(chunk->length, slope, change);
            sk_add_to(chunk->length, change, slope);
        }
    }
    for (size_t k = 0; k < system->unknowns; k++)
        for (size_t m = 0; m < c->table.count; m++) {
            const field_sum rhs = source_mode(step->scheme, c->table.lambda[m], m, k);
            write_mode_sum(step->scheme, &rhs, nodes_of(chunk), m, k);
        }
    return STEKLOV_OK;
}

/* G(d) = the increments of all stages, with h taken at u + d. */
static steklov_status map_stages(time_step *step, const double *guess, const double *last_image,
                                 double *image, steklov_error *error)
{
    time_scheme *scheme = step->scheme;
    iteration_round round = {step, guess, last_image, image};
    TRY(sk_for_chunks(&scheme->chunks, load_change, &round, error));
    for (size_t m = 0; m < scheme->collocation->table.count; m++)
        clear_faces(scheme, m);
    return find_image(scheme, &round, error);
}

/* ---- The new state, and its error ----
 *
 * The collocation polynomial misses the equation at the start of the step by a *defect*. As in
 * Hairer and Wanner's RADAU5, the estimate is the response of the first mode's system to |lambda|
 * times that.
 */

/* next = u + P(1), on those nodes. */
static void write_next(const time_step *step, node_run nodes)
{
    const pde_system *system = step->scheme->system;
    for (size_t field = 0; field < system->fields; field++) {
        field_sum sum = weighted_increments(step, &step->scheme->collocation->table.end, field);
        sk_add_field(&sum, 1, field_of(system, step->u, field));
        sk_write_sum(&sum, nodes, system->reals, step->next + field * system->field);
    }
}

/* linear_part = P'(0) - dt (the time derivative that the equation gives), for unknown k and its
 * velocity. */
static void find_defect(const time_step *step, node_run nodes, size_t k)
{
    const time_scheme *scheme = step->scheme;
    const pde_system *system = scheme->system;
    const struct collocation *c = scheme->collocation;
    const size_t v = system->velocity_of[k], driven = v != NONE ? v : k;
    field_sum sum = weighted_increments(step, &c->table.first_slope, driven);
    sk_add_field(&sum, -1, field_of(system, scheme->linear_part, k));
    if (c->first_source)
        sk_add_field(&sum, -1, field_of(system, c->first_source, k));

    sk_write_sum(&sum, nodes, system->reals, scheme->linear_part + driven * system->field);
    if (v == NONE)
        return;
    sum = weighted_increments(step, &c->table.first_slope, k);
    sk_add_field(&sum, -step->dt, field_of(system, step->u, v));
    sk_write_sum(&sum, nodes, system->reals, scheme->linear_part + k * system->field);
}

/* The first mode of unknown k = the right-hand side of its estimate. */
static void load_defect(const time_step *step, node_run nodes, size_t k)
{
    const time_scheme *scheme = step->scheme;
    const pde_system *system = scheme->system;
    const double complex lambda = scheme->collocation->table.lambda[0], tau = lambda * step->dt;
    const size_t v = system->velocity_of[k];
    find_defect(step, nodes, k);
    field_sum rhs = {0};
    sk_add_field(&rhs, cabs(lambda) * (1 + tau * sk_damping(&system->equations[k])),
                 field_of(system, scheme->linear_part, k));
    if (v != NONE)
        sk_add_field(&rhs, cabs(lambda) * tau, field_of(system, scheme->linear_part, v));
    write_mode_sum(scheme, &rhs, nodes, 0, k);
}

/* The new state on a chunk, its size, and the right-hand side of the estimate. */
static steklov_status finish_leaves(void *context, const leaf_chunk *chunk, steklov_error *error)
{
    (void)error;
    const time_step *step = context;
    const pde_system *system = chunk->system;
    write_next(step, nodes_of(chunk));
    for (size_t k = 0; k < system->unknowns; k++) {
        const double *next = step->next + sk_offset(chunk, k);
        sk_note_norms(step->scheme, chunk, k,
                      (step_norms){.largest = sk_max_norm(system->reals, chunk->node_count, next)});
        if (step->scheme->estimates)
            load_defect(step, nodes_of(chunk), k);
    }
    return STEKLOV_OK;
}

/* Notes the size of the solved estimate on a chunk. */
static steklov_status note_estimate(void *context, const leaf_chunk *chunk, steklov_error *error)
{
    (void)error;
    const time_scheme *scheme = context;
    const size_t reals = sk_shift_reals(&scheme->solver, 0);
    for (size_t k = 0; k < scheme->system->unknowns; k++) {
        const double *response = mode_values(scheme, 0, k) + reals * chunk->first_node;
        sk_note_norms(scheme, chunk, k,
                      (step_norms){.estimate = sk_error_norm(scheme, reals, 1, chunk->first_leaf,
                                                             chunk->leaf_count, response)});
    }
    return STEKLOV_OK;
}

/* ---- The step ---- */

steklov_status sk_collocation_step(time_step *step, steklov_error *error)
{
    time_scheme *scheme = step->scheme;
    const struct collocation *c = scheme->collocation;
    TRY(sk_for_chunks(&scheme->chunks, load_leaves, step, error));
    TRY(sk_prepare_faces(step, error));
    load_faces(step);

    if (scheme->h == H_ITERATED) {
        TRY(find_image(scheme, &(iteration_round){step, .image = c->increments}, error));
        TRY(sk_iterate(step, map_stages, c->increments, error));
    } else {
        solve_modes(scheme);
    }

    write_next(step, face_nodes(scheme->system->mesh));
    TRY(sk_for_chunks(&scheme->chunks, finish_leaves, step, error));
    if (!scheme->estimates)
        return STEKLOV_OK;
    clear_faces(scheme, 0);
    sk_solve_stage(&scheme->solver, 0, c->mode[0], c->mode[0]);
    return sk_for_chunks(&scheme->chunks, note_estimate, scheme, error);
}
