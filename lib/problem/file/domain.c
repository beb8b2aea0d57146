/* The keys of [mesh] that give a domain of blocks: disc, polygon and file. */
#include "problem/file/reader.h"

#include <math.h>

enum { MOST_MESH_BYTES = 1 << 28 };

/* A domain must be at least this share of its distance from the origin across, or its nodes would
 * have few digits to tell them apart. */
static const double SMALLEST = 1e-8;

static const char *const SHAPES[] = {"disc", "polygon", "file"};

const document_entry *domain_entry(const document *doc)
{
    const document_entry *entry = NULL;
    for (size_t k = 0; k < sizeof SHAPES / sizeof *SHAPES && !entry; k++)
        entry = document_find(doc, MESH, SHAPES[k]);
    return entry;
}

/* A physical surface of a mesh file, as a function. */
typedef struct {
    function_rule rule;
    const block_domain *domain;
    size_t surface;
} surface_function;

/* Its region_share. */
static interval share_of(const void *region, interval x, interval y)
{
    const surface_function *f = region;
    return surface_share(f->domain, f->surface, (plane_box){{x, y}});
}

/* Lets formulas use the name of each physical surface, unless it has another meaning. */
static void define_surfaces(problem_reader *r, const block_domain *domain)
{
    for (size_t k = 0; k < domain->surfaces.count; k++) {
        const char *name = domain->surfaces.words[k];
        const document_entry *parameter = document_find(r->doc, PARAMETERS, name);
        if ((parameter && same_text(parameter->key, name)) ||
            words_find(&r->scope.names, name) < r->scope.names.count) {
            words_add(r->pool, &r->scope.notes,
                      "'%s' has another meaning here, so it does not stand for the mesh's surface",
                      name);
            continue;
        }
        surface_function *f = pool_array(r->pool, 1, sizeof *f);
        *f = (surface_function){
            {name, 2, .gives_real = true, .derivative = "0", .region_share = share_of, .region = f},
            domain,
            k};
        scope_define(&r->scope, name,
                     formula_call(r->store, &f->rule, formula_symbol(r->store, SYMBOL_X, 0),
                                  formula_symbol(r->store, SYMBOL_Y, 0)));
    }
}

/* r->mesh_file = the mesh that the entry names. */
static steklov_status load_mesh(problem_reader *r, const document_entry *entry,
                                steklov_error *error)
{
    const char *path = path_in(r, entry), *shown = text_printable(r->pool, path);
    if (!is_plain_file(path))
        return fail_at(entry->value, STEKLOV_CAUSE_FILE, error, "there is no file '%.200s'", shown);
    memory_pool *scratch = r->store->scratch;
    const pool_mark mark = pool_here(scratch);
    char *bytes = NULL;
    size_t length = 0;
    block_domain *domain = NULL;
    TRY(bytes_read(scratch, path, MOST_MESH_BYTES, &bytes, &length, error));
    const steklov_status status =
        domain_of_gmsh(r->pool, scratch, shown, bytes, length, &domain, error);
    if (scratch != r->pool)
        pool_rewind(scratch, mark);
    r->mesh_file = status == STEKLOV_OK ? domain : NULL;
    return status;
}

steklov_status read_mesh_file(problem_reader *r, steklov_error *error)
{
    const document_entry *entry = document_find(r->doc, MESH, "file");
    if (entry && !r->mesh_file)
        TRY(load_mesh(r, entry, error));
    if (r->mesh_file)
        define_surfaces(r, r->mesh_file);
    return STEKLOV_OK;
}

/* Fails if [mesh] has a key that does not go with this one. */
static steklov_status refuse_rivals(const problem_reader *r, const document_entry *entry,
                                    steklov_error *error)
{
    static const char *const rivals[] = {"x", "y", "remove", "map", "polygon", "file"};
    for (size_t k = 0; k < sizeof rivals / sizeof *rivals; k++) {
        const document_entry *rival = document_find(r->doc, MESH, rivals[k]);
        if (rival && rival != entry)
            return fail_at(rival->start, STEKLOV_CAUSE_CONFLICT, error,
                           "%s gives the whole domain, so it does not go with %s", entry->key,
                           rival->key);
    }
    return STEKLOV_OK;
}

/* *domain = that of the entry `disc` or `polygon`. */
static steklov_status read_shape(problem_reader *r, const document_entry *entry,
                                 block_domain **domain, steklov_error *error)
{
    formula_list list;
    TRY(read_constants(r, entry->value, &list, error));
    double *numbers = pool_array(r->pool, list.count, sizeof *numbers);
    for (size_t k = 0; k < list.count; k++)
        numbers[k] = creal(list.items[k]->number);
    if (same_text(entry->key, "disc")) {
        if (list.count != 3)
            return fail_at(entry->value, STEKLOV_CAUSE_SYNTAX, error,
                           "disc takes X, Y, RADIUS, but has %zu numbers", list.count);
        if (!(numbers[2] > 0))
            return fail_at(list.places[2], STEKLOV_CAUSE_VALUE, error,
                           "the radius must be positive");
        *domain = domain_of_disc(r->pool, numbers[0], numbers[1], numbers[2]);
        return STEKLOV_OK;
    }
    if (list.count % 2 != 0)
        return fail_at(entry->value, STEKLOV_CAUSE_SYNTAX, error,
                       "polygon takes X, Y for each vertex, but has %zu numbers", list.count);
    const steklov_status status =
        domain_of_polygon(r->pool, list.count / 2, numbers, domain, error);
    if (status != STEKLOV_OK)
        add_marked_place(entry->value, error);
    return status;
}

steklov_status read_domain(problem_reader *r, steklov_error *error)
{
    const document_entry *entry = domain_entry(r->doc);
    problem_spec *spec = r->spec;
    block_domain *shape = NULL;
    TRY(refuse_rivals(r, entry, error));
    if (!r->mesh_file)
        TRY(read_shape(r, entry, &shape, error));
    spec->domain = shape ? shape : r->mesh_file;
    spec->mesh.blocks = &spec->domain->blocks;
    spec->side_count = spec->domain->side_count;
    for (size_t d = 0; d < 2; d++) {
        const interval span = spec->domain->bounds.along[d];
        const double width = width_of(span);
        if (!(width > SMALLEST * fabs(span.low) && width > 1e-100 && width < 1e100))
            return fail_at(entry->value, STEKLOV_CAUSE_VALUE, error,
                           "the domain is %g across in %s, at %g: too %s for double precision",
                           width, symbol_names[d], span.low, width < 1e100 ? "small" : "large");
        *(d ? &spec->mesh.y : &spec->mesh.x) =
            (steklov_axis){.from = span.low, .to = span.high, .leaves = 1};
    }
    return STEKLOV_OK;
}
