/* Sets up the parts and the memory of step.h. */
#include "field/function.h"
#include "stepper/iterate.h"

/* Whether any unknown has a forcing. */
static bool is_forced(const pde_system *system)
{
    for (size_t k = 0; k < system->unknowns; k++)
        if (!sk_is_zero(&system->equations[k].forcing))
            return true;
    return false;
}

/* Allocates those fields that this scheme uses. */
static steklov_status allocate_fields(imex_scheme *scheme, memory_pool *pool, steklov_error *error)
{
    const pde_system *system = scheme->system;
    const steklov_operator *op = system->equations[0].op;
    const size_t doubles = sk_state_doubles(system);
    step_fields *fields = &scheme->fields;
    fields->linear_part = sk_doubles(pool, doubles);
    fields->known = sk_doubles(pool, doubles);
    fields->rhs = sk_doubles(pool, doubles);
    fields->increment = sk_doubles(pool, doubles);
    for (size_t j = 0; j < scheme->pair->stages; j++) {
        if (j > 0 || scheme->has_source)
            fields->implicit_slope[j] = sk_doubles(pool, doubles);
        if (scheme->h == H_EXPLICIT)
            fields->explicit_slope[j] = sk_doubles(pool, doubles);
    }
    if (scheme->h == H_ITERATED)
        fields->iterated_slope = sk_doubles(pool, doubles);
    fields->face_rows = sk_doubles(pool, sk_times(system->unknowns, sk_face_doubles(op)));
    fields->fluxes = sk_doubles(pool, sk_times(system->unknowns, sk_flux_doubles(op)));
    scheme->thread_norms =
        NEW(pool, step_norms, sk_times((size_t)system->threads, system->unknowns));
    scheme->norms = NEW(pool, step_norms, system->unknowns);
    return sk_pool_status(pool, error);
}

steklov_status sk_create_scheme(const pde_system *system, const steklov_stepper_options *options,
                                memory_pool *pool, imex_scheme *scheme, steklov_error *error)
{
    const butcher_pair *pair = sk_butcher_pair(options->order);
    *scheme = (imex_scheme){.system = system,
                            .pair = pair,
                            .estimates = options->tolerance > 0 || options->estimate_steps,
                            .by_range = options->by_range,
                            .tolerance = options->tolerance};
    if (system->h)
        scheme->h = options->iterated ? H_ITERATED : H_EXPLICIT;
    scheme->has_source = scheme->h == H_ITERATED || is_forced(system);
    scheme->solver =
        (stage_solver){system, pair->gamma, options->dense, .budget = options->cache_bytes};
    scheme->faces = (face_data){system, pair, options->formulation, options->no_penalty,
                                .ends_on_g = options->tolerance > 0};
    TRY(allocate_fields(scheme, pool, error));
    TRY(sk_create_stage_solver(&scheme->solver, pool, error));
    TRY(sk_create_chunks(system, options->concurrent, pool, &scheme->chunks, error));
    TRY(sk_create_face_data(&scheme->faces, pool, error));
    if (scheme->h == H_ITERATED)
        TRY(sk_create_iteration(system, pool, &scheme->iteration, error));
    return STEKLOV_OK;
}

void sk_destroy_scheme(imex_scheme *scheme)
{
    sk_destroy_stage_solver(&scheme->solver);
}
