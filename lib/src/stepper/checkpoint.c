/* A stepper's state on disk; docs/stepping.md gives the format. */
#include "base/word_file.h"
#include "stepper/implicit.h"
#include "stepper/stepper.h"

#include <math.h>
#include <string.h>

static const uint64_t MAGIC = 0x0a564f4c4b455453U; /* "STEKLOV\n" */
static const uint64_t FORMAT_VERSION = 2;

enum { TRAITS = 13, TRAIT_DT = 8, TRAIT_TOLERANCE = 9 };

typedef struct {
    uint64_t count, calm, patience;
    uint64_t steps, rejections, landings, solves, factorizations, evictions;
} file_counts;

/* What format 2 adds after the state. The unknowns' extents follow it, and then the memory of
 * Newton's steps, if there is one. */
typedef struct {
    uint64_t by_range, data_changed;
    double cut, method;
    uint64_t unknowns, stalls, memory_words;
} file_addition;

enum { EXTENT_WORDS = sizeof(unknown_extent) / sizeof(double) };

/* A number that tells this problem from others. Sums of samples differ in their last digits from
 * one processor to the next, so they agree only to within a share of `size`. */
typedef struct {
    const char *name;
    double value, size;
} trait;

/* The TRAITS numbers by which a file knows its problem, in the order of the file. */
static void describe(const steklov_stepper *s, trait *traits)
{
    const steklov_mesh *mesh = s->system.mesh;
    const steklov_stepper_options *o = &s->options;
    fingerprint nodes = {0}, operators = {0}, kappas = {0};
    sk_extend_fingerprint(&nodes, mesh->nodes, mesh->x);
    sk_extend_fingerprint(&nodes, mesh->nodes, mesh->y);
    for (size_t k = 0; k < s->system.unknowns; k++) {
        const steklov_equation *e = &s->system.equations[k];
        if (e->op)
            sk_extend_fingerprint(&operators, 2, (double[]){e->op->print.sum, e->op->print.size});
        sk_extend_fingerprint(&kappas, 2, (double[]){e->kappa.real, e->kappa.imag});
        if (sk_is_wave(e))
            sk_extend_fingerprint(&kappas, 1, &e->inertia);
        if (s->system.damping[k])
            sk_extend_fingerprint(&kappas, s->system.first_face, s->system.damping[k]);
    }
    const trait all[TRAITS] = {{"number of unknowns", (double)s->system.unknowns, 0},
                               {"number of nodes", (double)mesh->nodes, 0},
                               {"number of doubles in a value", (double)s->system.reals, 0},
                               {"p", (double)mesh->basis.p, 0},
                               {"order", s->scheme.method.order, 0},
                               {"formulation", o->formulation, 0},
                               {"treatment of h", s->scheme.h, 0},
                               {"no_penalty", o->no_penalty != 0, 0},
                               {"dt", o->dt, 0},
                               {"tolerance", o->tolerance, 0},
                               {"mesh", nodes.sum, nodes.size},
                               {"operator", operators.sum, operators.size},
                               {"kappa", kappas.sum, kappas.size}};
    memcpy(traits, all, sizeof all);
}

/* 0 for Kennedy and Carpenter's pairs, which their order tells apart. Any other method is known by
 * a sum over its tables. */
static double method_print(const steklov_stepper *s)
{
    const runge_kutta *method = &s->scheme.method;
    fingerprint print = {0};
    if (method->family == STEKLOV_ARK && !s->options.tableau)
        return 0;
    for (size_t i = 0; i < method->stages; i++) {
        sk_extend_fingerprint(&print, method->stages, method->implicit[i]);
        sk_extend_fingerprint(&print, method->stages, method->explicit[i]);
        sk_extend_fingerprint(&print, 3,
                              (double[]){method->b[i], method->explicit_b[i], method->embedded[i]});
    }
    return print.size;
}

steklov_status steklov_stepper_save(const steklov_stepper *stepper, const char *path,
                                    steklov_error *error)
{
    REQUIRE_GIVEN(stepper);
    REQUIRE_GIVEN(path);
    trait traits[TRAITS];
    describe(stepper, traits);
    const step_clock *clock = &stepper->control.clock;
    const stage_solver *solver = &stepper->scheme.solver;
    const implicit_steps *implicit = stepper->scheme.implicit;
    word_file file;
    TRY(sk_begin_writing(path, &file, error));
    sk_write_words(&file, 3,
                   (uint64_t[]){MAGIC, FORMAT_VERSION, sk_state_doubles(&stepper->system)});
    for (size_t k = 0; k < TRAITS; k++)
        sk_write_words(&file, 1, &traits[k].value);
    sk_write_words(&file, 2, (double[]){clock->origin, clock->dt});
    sk_write_words(&file, sizeof(file_counts) / sizeof(uint64_t),
                   &(file_counts){clock->count, clock->calm, clock->patience, stepper->steps,
                                  stepper->rejections, stepper->landings, solver->solves,
                                  solver->factorizations, solver->evictions});
    sk_write_words(&file, sk_state_doubles(&stepper->system), stepper->u);
    sk_write_words(&file, sizeof(file_addition) / sizeof(uint64_t),
                   &(file_addition){stepper->options.by_range != 0, stepper->data_changed,
                                    clock->cut, method_print(stepper), stepper->system.unknowns,
                                    stepper->scheme.stalls,
                                    implicit ? sk_memory_words(&stepper->scheme) : 0});
    sk_write_words(&file, EXTENT_WORDS * stepper->system.unknowns, stepper->extents);
    if (implicit)
        sk_write_words(&file, sk_memory_words(&stepper->scheme), implicit->memory);
    return sk_finish_writing(&file, error);
}

typedef struct {
    uint64_t magic, version, doubles;
    double traits[TRAITS], origin, dt;
    file_counts counts;
} file_header;

typedef struct {
    file_header header;
    file_addition addition;
    unknown_extent *extents; /* room for those of the stepper's unknowns */
    double *memory;          /* and for as many words as its Newton steps would have */
    size_t memory_words;
} file_contents;

/* Reads what follows the state in format 2. Format 1 has no extents, which then stay empty. */
static void read_addition(const steklov_stepper *s, word_file *file, file_contents *contents)
{
    contents->addition = (file_addition){s->options.by_range != 0, .cut = NAN};
    for (size_t k = 0; k < s->system.unknowns; k++)
        contents->extents[k] = sk_empty_extent();
    if (contents->header.version == 2)
        sk_read_words(file, sizeof(file_addition) / sizeof(uint64_t), &contents->addition);
    for (uint64_t k = 0; k < contents->addition.unknowns && !file->failed; k++)
        sk_read_words(file, EXTENT_WORDS, &contents->extents[k < s->system.unknowns ? k : 0]);
    for (uint64_t k = 0; k < contents->addition.memory_words && !file->failed; k++)
        sk_read_words(file, 1, &contents->memory[sk_min(k, contents->memory_words)]);
}

/* The fields go to stepper->candidate. Those of a larger problem are read all the same, for the
 * checksum. */
static steklov_status read_file(steklov_stepper *s, const char *path, file_contents *contents,
                                steklov_error *error)
{
    file_header *header = &contents->header;
    word_file file;
    TRY(sk_begin_reading(path, &file, error));
    sk_read_words(&file, sizeof *header / sizeof(uint64_t), header);
    const bool readable =
        header->magic == MAGIC && header->version >= 1 && header->version <= FORMAT_VERSION;
    for (uint64_t left = readable ? header->doubles : 0; left > 0 && !file.failed;) {
        const size_t count = (size_t)sk_min(left, sk_state_doubles(&s->system));
        sk_read_words(&file, count, s->candidate);
        left -= count;
    }
    read_addition(s, &file, contents);
    const bool whole = sk_finish_reading(&file);
    REQUIRE_OF(STEKLOV_CAUSE_DAMAGED, header->magic == MAGIC, "'%s' is not a Steklov checkpoint",
               path);
    REQUIRE_OF(STEKLOV_CAUSE_NEWER_FORMAT, header->version <= FORMAT_VERSION,
               "the checkpoint '%s' has format %llu, which is newer than Steklov %s", path,
               (unsigned long long)header->version, steklov_version());
    REQUIRE_OF(STEKLOV_CAUSE_DAMAGED, whole && readable,
               "the checkpoint '%s' is cut short or damaged", path);
    return STEKLOV_OK;
}

/* Fails unless the header's traits are the stepper's. */
static steklov_status check_same_problem(const steklov_stepper *s, const char *path,
                                         const file_contents *contents, steklov_error *error)
{
    const file_header *header = &contents->header;
    trait ours[TRAITS];
    describe(s, ours);
    REQUIRE_OF(STEKLOV_CAUSE_OTHER_PROBLEM,
               fabs(contents->addition.method - method_print(s)) <= 1e-11 * method_print(s),
               "the checkpoint '%s' belongs to another problem: its method is not %s", path,
               s->scheme.method.name);
    for (size_t k = 0; k < TRAITS; k++) {
        const double theirs = header->traits[k];
        REQUIRE_OF(STEKLOV_CAUSE_OTHER_PROBLEM, ours[k].size > 0 || theirs == ours[k].value,
                   "the checkpoint '%s' belongs to another problem: its %s is %.15g, not %.15g",
                   path, ours[k].name, theirs, ours[k].value);
        REQUIRE_OF(
            STEKLOV_CAUSE_OTHER_PROBLEM, fabs(theirs - ours[k].value) <= 1e-11 * ours[k].size,
            "the checkpoint '%s' belongs to another problem: its %s differs", path, ours[k].name);
    }
    REQUIRE_OF(STEKLOV_CAUSE_OTHER_PROBLEM,
               contents->addition.by_range == (s->options.by_range != 0),
               "the checkpoint '%s' belongs to another problem: its by_range differs", path);
    const uint64_t words = contents->addition.memory_words;
    REQUIRE_OF(STEKLOV_CAUSE_OTHER_PROBLEM,
               words == contents->memory_words || (words == 0 && s->system.group_count > 0),
               "the checkpoint '%s' belongs to another problem: its system differs", path);
    REQUIRE_OF(STEKLOV_CAUSE_DAMAGED,
               header->doubles == sk_state_doubles(&s->system) && isfinite(header->origin) &&
                   isfinite(header->dt) && header->dt >= 0,
               "the checkpoint '%s' contradicts itself", path);
    return STEKLOV_OK;
}

/* Lets Newton's method take the steps if it did, with its memory. The factors follow from that. */
static steklov_status restore_memory(time_scheme *scheme, const file_contents *contents,
                                     steklov_error *error)
{
    if (contents->addition.memory_words == 0)
        return STEKLOV_OK;
    if (!scheme->implicit)
        TRY(sk_create_implicit(scheme, error));
    memcpy(scheme->implicit->memory, contents->memory, contents->memory_words * sizeof(double));
    sk_release_factors(&scheme->implicit->whole);
    return STEKLOV_OK;
}

/* Makes the candidate the state, with all else that the file holds. */
static void restore(steklov_stepper *s, const file_contents *contents)
{
    const file_header *header = &contents->header;
    const file_counts *n = &header->counts;
    memcpy(s->u, s->candidate, sk_state_doubles(&s->system) * sizeof *s->u);
    memcpy(s->extents, contents->extents, s->system.unknowns * sizeof *s->extents);
    sk_note_state(s);
    s->control.clock = (step_clock){header->origin, header->dt,  n->count,
                                    n->calm,        n->patience, contents->addition.cut};
    s->data_changed = contents->addition.data_changed;
    s->scheme.stalls = contents->addition.stalls;
    s->steps = n->steps;
    s->rejections = n->rejections;
    s->landings = n->landings;
    s->scheme.solver.solves = n->solves;
    s->scheme.solver.factorizations = n->factorizations;
    s->scheme.solver.evictions = n->evictions;
}

/* Goes on from the restored time with the stepper's own steps, in place of those of this length. */
static void change_steps(steklov_stepper *s, double old_dt, double old_tolerance)
{
    step_control *control = &s->control;
    const double dt = control->clock.dt;
    if (old_dt != s->options.dt || old_tolerance != s->options.tolerance) {
        sk_start_clock(control, sk_now(control));
        if (dt > 0)
            sk_join_clock(control, s->options.start, dt);
    }
    s->data_changed |= s->steps > 0 && sk_is_in_jump(control);
}

/* steklov_stepper_load, or with `may_change_steps` steklov_stepper_extend. */
static steklov_status load(steklov_stepper *stepper, const char *path, bool may_change_steps,
                           steklov_error *error)
{
    REQUIRE_GIVEN(stepper);
    REQUIRE_GIVEN(path);
    memory_pool scratch = {0};
    file_contents contents = {.extents = NEW(&scratch, unknown_extent, stepper->system.unknowns)};
    contents.memory_words = stepper->system.general ? sk_memory_words(&stepper->scheme) : 0;
    contents.memory = sk_doubles(&scratch, contents.memory_words + 1);
    TRY(sk_release_if_refused(&scratch, error));
    steklov_status status = read_file(stepper, path, &contents, error);
    double *traits = contents.header.traits;
    const double old_dt = traits[TRAIT_DT], old_tolerance = traits[TRAIT_TOLERANCE];
    if (may_change_steps) {
        traits[TRAIT_DT] = stepper->options.dt;
        traits[TRAIT_TOLERANCE] = stepper->options.tolerance;
    }
    if (status == STEKLOV_OK)
        status = check_same_problem(stepper, path, &contents, error);
    if (status == STEKLOV_OK)
        status = restore_memory(&stepper->scheme, &contents, error);
    if (status == STEKLOV_OK)
        restore(stepper, &contents);
    if (status == STEKLOV_OK && may_change_steps)
        change_steps(stepper, old_dt, old_tolerance);
    sk_release(&scratch);
    return status;
}

steklov_status steklov_stepper_load(steklov_stepper *stepper, const char *path,
                                    steklov_error *error)
{
    return load(stepper, path, false, error);
}

steklov_status steklov_stepper_extend(steklov_stepper *stepper, const char *path,
                                      steklov_error *error)
{
    return load(stepper, path, true, error);
}
