/* The formulas that a stepper calls at every stage, pinned to the nodes at which it does. */
#include "problem/model/model.h"

pinned_program *model_pin(problem_model *m, size_t reals, size_t count,
                          const formula *const *formulas, steklov_points nodes)
{
    formula_store *store = m->spec->store;
    m->pinned = pool_extend(store->pool, m->pinned, m->pinned_count, sizeof(pinned_program *));
    m->pinned[m->pinned_count] = pinned_compile(store, reals, count, formulas, nodes);
    return m->pinned[m->pinned_count++];
}

/* A steklov_callback that runs such a program of one formula. */
static int sample(const steklov_points *at, double *values, void *program)
{
    return pinned_run(program, &(steklov_state){.at = at}, &values);
}

/* A steklov_term that runs one of a formula per unknown. */
static int evaluate_rest(const steklov_state *state, double *const *h, void *program)
{
    return pinned_run(program, state, h);
}

/* The formula as the solver library takes it, for these nodes. */
static steklov_function function_at(problem_model *m, const formula *f, steklov_points nodes)
{
    if (f->kind == NUMBER || nodes.count == 0)
        return formula_as_function(m->spec->store, m->spec->reals, f);
    return (steklov_function){.callback = sample,
                              .user = model_pin(m, m->spec->reals, 1, &f, nodes)};
}

/* The mesh's interior nodes. */
static steklov_points interior_nodes(const problem_model *m)
{
    return (steklov_points){.count = steklov_mesh_interior_count(m->mesh),
                            .x = steklov_mesh_x(m->mesh),
                            .y = steklov_mesh_y(m->mesh)};
}

typedef struct {
    size_t reals;
    steklov_points nodes;
} side_nodes;

/* A steklov_callback that gives zeros, and notes the nodes of a side. They come in runs, one after
 * the other in arrays of the mesh. */
static int note_nodes(const steklov_points *at, double *values, void *user)
{
    side_nodes *side = user;
    if (side->nodes.count == 0)
        side->nodes = (steklov_points){.x = at->x, .y = at->y};
    side->nodes.count += at->count;
    memset(values, 0, side->reals * at->count * sizeof *values);
    return 0;
}

steklov_status set_stepped_data(problem_model *m, size_t k, steklov_equation *equation,
                                steklov_error *error)
{
    const unknown_spec *u = &m->spec->unknowns[k];
    formula_store *store = m->spec->store;
    const formula *forcing = whole_forcing(store, u);
    equation->forcing = function_at(m, forcing, interior_nodes(m));

    side_nodes *sides = pool_array(store->pool, m->spec->side_count, sizeof *sides);
    steklov_function *notes = side_functions(m), *data = side_functions(m);
    for (size_t side = 0; side < m->spec->side_count; side++) {
        sides[side] = (side_nodes){.reals = m->spec->reals};
        notes[side] = (steklov_function){.callback = note_nodes, .user = &sides[side]};
    }
    const pool_mark mark = pool_here(store->scratch);
    TRY(steklov_operator_load(equation->op, NULL, notes, 0, model_scratch_field(m), error));
    pool_rewind(store->scratch, mark);
    for (size_t side = 0; side < m->spec->side_count; side++) /* without g_t, steps end on g */
        data[side] = function_at(m, u->sides[side].data, sides[side].nodes);
    equation->boundaries = data;
    return STEKLOV_OK;
}

void set_rest(problem_model *m, steklov_stepper_options *options)
{
    const formula *rests[MOST_UNKNOWNS];
    unsigned uses = 0;
    for (size_t k = 0; k < m->spec->names.count; k++) {
        rests[k] = m->spec->unknowns[k].rest;
        uses |= rests[k]->uses;
    }
    if (!uses)
        return;
    if (!m->rest)
        m->rest = model_pin(m, m->spec->reals, m->spec->names.count, rests, interior_nodes(m));
    options->h = evaluate_rest;
    options->h_user = m->rest;
    options->h_ignores_gradient = !(uses & (USES(SYMBOL_UX) | USES(SYMBOL_UY)));
}
